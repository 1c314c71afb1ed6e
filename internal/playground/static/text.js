// Places in a text. The server counts lines and code points; a range here is {start, end} in
// UTF-16 units, as in a textarea.

/** Returns a function that gives the range of one of the server's spans in text. */
export function locator(text) {
  const starts = [text.startsWith("\uFEFF") ? 1 : 0]; // the server drops a byte-order mark
  for (let i = text.indexOf("\n"); i >= 0; i = text.indexOf("\n", i + 1)) starts.push(i + 1);
  const offset = (line, column) => {
    let at = starts[line - 1] ?? text.length;
    for (; column > 1 && at < text.length; column--) at += text.codePointAt(at) > 0xffff ? 2 : 1;
    return at;
  };
  return (span) => ({ start: offset(span.line, span.column), end: offset(span.endLine, span.endColumn) });
}

export const lineStart = (text, offset) => (offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1);

/** Returns the line and the column of an offset, as the server would count them. */
export function position(text, offset) {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length, column: [...lines.at(-1)].length + 1 };
}

/** Returns how many items two strings or arrays share at their start, and then at their end. */
export function common(a, b) {
  const most = Math.min(a.length, b.length);
  let head = 0;
  let tail = 0;
  while (head < most && a[head] === b[head]) head++;
  while (tail < most - head && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  return { head, tail };
}

/** Returns a function that moves a range from one text to the next, or gives null if it was edited. */
export function carrier(before, after) {
  const { head, tail } = common(before, after);
  const shift = after.length - before.length;
  return (range) => {
    if (range.end <= head) return range;
    return range.start >= before.length - tail ? { ...range, start: range.start + shift, end: range.end + shift } : null;
  };
}

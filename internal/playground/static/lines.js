// Draws the coloured and marked copy of the text that shows through the textarea.

import { html } from "./dom.js";
import { coloured, runs, styles } from "./highlight.js";
import { common } from "./text.js";

/** The tones of marks, each of which is drawn over those before it. */
export const tones = ["good", "note", "open", "bad", "spot"];

/** Lines keeps one element for each line, and rebuilds only those that change. */
export class Lines {
  #element;
  #keys = [];

  constructor(element) {
    this.#element = element;
  }

  /** A mark is a range with a tone. A good one shows only in the margin. */
  draw(text, marks) {
    const style = styles(text);
    const { inText, inMargin } = paint(text, marks);
    let start = 0;
    const lines = text.split("\n").map((line) => {
      const from = start;
      const end = from + line.length;
      start = end + 1;
      const pieces = runs(inText, from, end);
      if (inText[end]) pieces.push({ label: inText[end], start: end, end });
      const margin = inMargin.slice(from, end + 1).reduce((a, b) => (tones.indexOf(b) > tones.indexOf(a) ? b : a));
      const shape = [pieces, runs(style, from, end)].map((list) => list.map((run) => run.label + (run.end - from)));
      return { pieces, margin, key: `${margin}|${shape}|${line}` };
    });

    const keys = lines.map((line) => line.key);
    const { head, tail } = common(this.#keys, keys);
    const old = [...this.#element.children];
    old.slice(head, old.length - tail).forEach((line) => line.remove());
    for (const { pieces, margin } of lines.slice(head, lines.length - tail)) {
      const nodes = pieces.map(({ label, start, end }) => {
        const content = coloured(text, start, end, style);
        return label ? html("mark", { class: label }, content) : content;
      });
      this.#element.insertBefore(html("div", { class: `line ${margin}` }, nodes), old[old.length - tail] ?? null);
    }
    this.#keys = keys;
  }

  /** Returns the element of a line, counting from 1. */
  at(line) {
    return this.#element.children[line - 1];
  }
}

/** Returns the tone of each unit of text, and of its end. A line's end has one only for an empty mark. */
function paint(text, marks) {
  const inText = new Array(text.length + 1).fill("");
  const inMargin = [...inText];
  for (const { start, end, tone } of marks.toSorted((a, b) => tones.indexOf(a.tone) - tones.indexOf(b.tone))) {
    if (tone !== "note" && tone !== "spot") inMargin[start] = tone;
    if (tone === "good") continue;
    if (start === end) inText.fill(tone, start, start + (text.codePointAt(start) > 0xffff ? 2 : 1));
    for (let i = start, indent = false; i < end; i++) {
      indent = text[i] === "\n" || (indent && /\s/.test(text[i]));
      if (!indent) inText[i] = tone;
    }
  }
  return { inText, inMargin };
}

// Colours program text. This is only a guess at its tokens: the server does the parsing.

import { html } from "./dom.js";

const keywords = new Set(
  ("skip var if then elif else fi while do od done end havoc function procedure returns int bool array map " +
    "and or not div mod").split(" "));
const annotations = new Set("invariant inv decreases variant requires ensures assert assume lemma forall exists old".split(" "));

const token = new RegExp([
  /(?<note>\/[/*]@)/,
  /(?<comment>\/\/.*|#.*|\/\*[^]*?(?:\*\/|$)|\(\*(?!\))[^]*?(?:\*\)|$))/,
  /(?<word>[\p{L}_][\p{L}\p{N}\p{M}_'′]*)/u,
  /(?<number>\d+)/,
  /[{}∀∃]/,
].map((part) => part.source).join("|"), "gu");

function styleOf({ note, comment, word, number }) {
  if (note) return "annotation";
  if (comment) return "comment";
  if (number || /^(true|false)$/i.test(word)) return "number";
  if (!word) return "brace";
  return keywords.has(word) ? "keyword" : annotations.has(word) ? "annotation" : "";
}

/** Returns the style of each UTF-16 unit of text. */
export function styles(text) {
  const all = new Array(text.length).fill("");
  for (const match of text.matchAll(token)) all.fill(styleOf(match.groups), match.index, match.index + match[0].length);
  return all;
}

/** Cuts start…end into the longest pieces on which labels is constant. */
export function runs(labels, start, end) {
  const pieces = [];
  for (let i = start; i < end; i++) {
    if (i === start || labels[i] !== labels[i - 1]) pieces.push({ label: labels[i], start: i });
    pieces.at(-1).end = i + 1;
  }
  return pieces;
}

/** Returns the nodes for start…end of text. */
export function coloured(text, start = 0, end = text.length, style = styles(text)) {
  return runs(style, start, end).map((run) => {
    const piece = text.slice(run.start, run.end);
    return run.label ? html("span", { class: run.label }, piece) : piece;
  });
}

export const code = (text, className) => html("code", { class: className }, coloured(text));

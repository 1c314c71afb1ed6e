// The view of the Hoare derivation: premises above a bar, and the conclusion below.
//
// The tree is set in a monospaced font, so its width can be counted in characters. Judgements
// are broken into lines, and a tree that is still too wide for the view is cut as in a book:
// from the leaves down, a premise is replaced by a name and drawn further on.

import { Question } from "./api.js";
import { byId, fill, html, phrase } from "./dom.js";
import { coloured } from "./highlight.js";

const gap = 2; // between premises
const nameWidth = 6;
const narrowest = 24; // that a judgement is squeezed to
const widest = 48; // that a long one insists on
const tallestPart = 6; // inferences

const arrow = / (?=⇒ )/;
const joint = / (?=[∧∨⇒⇔] |else )|(?<=;|·| do| then) /;
const breaks = [[joint, 0], [joint, 1], [joint, Infinity], [/ (?=[=≠<>≤≥] )/, Infinity], [" ", Infinity]]; // where, and in how many brackets

const key = JSON.stringify;

export class ProofView {
  #question;
  #trees = [];
  #columns;
  #wanted; // the program, while the view is open
  #drawn; // the key of the program that the trees are for
  #verdict; // the latest: the key of its program, and unless that is verified, the obstacle

  constructor() {
    this.#question = new Question("proof", {
      busy: (busy) => (byId("proof").ariaBusy = busy),
      answered: ({ trees }, request) => {
        this.#drawn = key(request);
        this.#trees = trees;
        this.#draw();
      },
      refused: (message) => this.#say(`There is no proof to draw: ${message}.`),
    });
    byId("tree-whole").addEventListener("input", () => this.#draw());
    new ResizeObserver(() => requestAnimationFrame(() => {
      if (!byId("proof").hidden && this.#columns !== columns()) this.#draw();
    })).observe(byId("proof"), { box: "border-box" });
  }

  open(program) {
    this.#wanted = program;
    this.#question.drop();
    const settled = this.#verdict?.key === key(program);
    byId("proof").ariaBusy = !settled;
    if (!settled || this.#drawn === key(program)) return;
    if (this.#verdict.obstacle) return this.#say(`There is no proof to draw: ${this.#verdict.obstacle}.`);
    if (this.#trees.length === 0) this.#say("Deriving the proof…");
    this.#question.ask(program);
  }

  close() {
    this.#wanted = undefined;
    this.#question.drop();
  }

  /** Takes note of a program's verdict. The view waits for it, since only a verified program has a proof. */
  judged(program, obstacle) {
    this.#verdict = { key: key(program), obstacle };
    if (this.#wanted) this.open(this.#wanted);
  }

  #say(message) {
    this.#drawn = undefined;
    this.#trees = [];
    byId("tree-options").hidden = true;
    fill(byId("trees"), html("p", { class: "empty" }, phrase(message)));
  }

  #draw() {
    if (this.#trees.length === 0) return;
    this.#columns = columns();
    const page = byId("tree-whole").checked ? Infinity : this.#columns;
    let names = 0;
    const figures = this.#trees.map(({ title, root }) => {
      const parts = [{ node: layOut(root, page) }]; // it grows as premises are named
      const name = (node) => {
        parts.push({ node, number: ++names });
        return names;
      };
      const drawn = [this.#trees.length > 1 && html("h3", {}, title)];
      for (const { node, number } of parts) drawn.push(partFigure(spread(node, this.#columns), number, name));
      return drawn;
    });
    byId("tree-options").hidden = false;
    fill(byId("trees"), figures);
    for (const part of byId("trees").querySelectorAll(".part")) part.scrollLeft = (part.scrollWidth - part.clientWidth) / 2;
  }
}

/** Returns how many characters fit across a part. */
function columns() {
  const pen = document.createElement("canvas").getContext("2d");
  const { fontSize, fontFamily } = getComputedStyle(byId("trees"));
  pen.font = `${fontSize} ${fontFamily}`;
  const margins = 72; // the paddings of the view and of a part, and a scroll bar
  return Math.max(Math.floor((byId("proof").offsetWidth - margins) / pen.measureText("0").width), 30);
}

const labelWidth = ({ rule }) => (rule ? rule.length + 1 : 1);

/** Returns a node with its size when it is set as narrowly as is readable, and cuts the premises that do not fit. */
function layOut({ rule, conclusion, premises = [] }, page) {
  const readable = Math.min(Math.max(narrowest, conclusion.length / 4), widest, page - 8);
  const own = Math.min(conclusion.length, page < Infinity ? readable : widest);
  const node = { rule, conclusion, premises: premises.map((premise) => layOut(premise, page)) };
  const measure = () => {
    node.across = node.premises.reduce((sum, p) => sum + gap + (p.cut ? nameWidth : p.width), -gap);
    node.width = Math.max(own, node.across) + labelWidth(node);
    node.height = 1 + Math.max(0, ...node.premises.map((p) => (p.cut ? 0 : p.height)));
  };
  for (measure(); node.width > page || (node.height > tallestPart && page < Infinity); measure()) {
    const size = node.width > page ? "width" : "height";
    const largest = node.premises.filter((p) => !p.cut && p.rule).sort((a, b) => b[size] - a[size])[0];
    if (!largest) break;
    largest.cut = true;
  }
  return node;
}

/** Breaks the judgements of a part into lines, and shares out among the premises what room is to spare. */
function spread(node, width) {
  const room = Math.max(width, node.width) - labelWidth(node);
  node.lines = breakLines(node.conclusion, room);
  const drawn = node.premises.filter((premise) => !premise.cut);
  let spare = room - node.across;
  for (const [i, premise] of drawn.sort((a, b) => a.conclusion.length - b.conclusion.length).entries()) {
    const share = spare / (drawn.length - i);
    const extra = premise.premises.length > 0 ? share : Math.min(share, premise.conclusion.length + labelWidth(premise) - premise.width);
    spread(premise, premise.width + extra);
    spare -= extra;
  }
  return node;
}

/** Splits a triple into its precondition, command and postcondition, and an implication at its arrow. */
function sections(judgement) {
  const triple = judgement.match(/^(\{[^{}]*\}) (.*) (\{[^{}]*\})$/);
  if (triple) return triple.slice(1).map((text, i) => ({ text, assertion: i !== 1 }));
  return splitOutside(judgement, arrow).map((text) => ({ text, assertion: false }));
}

/** Returns the lines of a judgement, each a list of sections with a length. */
function breakLines(judgement, width) {
  const all = sections(judgement);
  const line = (parts) => ({ parts, length: [...parts.map((part) => part.text).join(" ")].length });
  if (line(all).length <= width) return [line(all)];
  return all.flatMap((section) => wrap(section.text, width).map((text) => line([{ ...section, text }])));
}

/** Splits text at the spaces that match a pattern, and that are inside no more than so many brackets. */
function splitOutside(text, pattern, depth = 0) {
  const parts = [];
  let open = 0;
  for (const piece of text.split(pattern)) {
    if (open > depth) parts[parts.length - 1] += ` ${piece}`;
    else parts.push(piece);
    open += piece.split(/[([]/).length - piece.split(/[)\]]/).length;
  }
  return parts;
}

/** Splits text at the best of the breaks, and what is still too wide at the next best. */
function pieces(text, width, level = 0) {
  if (text.length <= width || level === breaks.length) return [text];
  return splitOutside(text, ...breaks[level]).flatMap((piece) => pieces(piece, width, level + 1));
}

function wrap(text, width) {
  const lines = [];
  for (const piece of pieces(text, width)) {
    if (lines.length > 0 && lines.at(-1).length + 1 + piece.length <= width) lines[lines.length - 1] += ` ${piece}`;
    else lines.push(piece);
  }
  return lines;
}

const partName = (number) => ["D", html("sub", {}, number)];

function partFigure(node, number, name) {
  return html("figure", { class: "part", id: number && `part-${number}`, tabindex: 0, "aria-label": number ? `Derivation D${number}` : "Derivation" },
    number && html("figcaption", { class: "part-name", "aria-hidden": true }, partName(number)),
    html("ul", {}, inference(node, name)));
}

/** Returns a node as a list item. A screen reader gets the conclusion first, then the rule and the premises. */
function inference({ rule, lines, premises }, name) {
  const section = ({ text, assertion }) => (assertion ? html("span", { class: "assertion" }, text) : coloured(text));
  const judgement = html("code", { class: "judgement" }, lines.map(({ parts }, i) => [i > 0 && "\n", parts.map((part, j) => [j > 0 && " ", section(part)])]));
  if (!rule) return html("li", { class: "condition" }, judgement);
  const fold = ({ currentTarget: button }) => (button.ariaExpanded = button.ariaExpanded === "false");
  const label = premises.length > 0
    ? html("button", { type: "button", class: "rule", "aria-expanded": true, click: fold }, rule)
    : html("span", { class: "rule" }, rule);
  return html("li", { class: "inference" }, judgement, label,
    premises.length > 0 && html("ul", {}, premises.map((premise) => (premise.cut ? reference(name(premise)) : inference(premise, name)))));
}

function reference(number) {
  const click = () => byId(`part-${number}`).focus();
  return html("li", {}, html("button", { type: "button", class: "part-name", "aria-label": `Go to derivation D${number}`, click }, html("span", {}, partName(number))));
}

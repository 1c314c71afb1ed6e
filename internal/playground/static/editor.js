// The editor: a plain textarea, which screen readers and input methods know, with keys for
// indenting, a history, and marks.

import { byId } from "./dom.js";
import { History } from "./history.js";
import { Lines, tones } from "./lines.js";
import { carrier, lineStart, position } from "./text.js";

const indent = "  ";

/** An Editor fires "change" after each change of its text, and "reveal" when it must be seen. */
export class Editor extends EventTarget {
  #area = byId("source");
  #lines = new Lines(byId("lines"));
  #history = new History();
  #text = ""; // as it was last drawn
  #before; // the snapshot before the input under way
  #marks = [];
  #spot = null;
  #tabIndents = false; // not until the user works in the editor, so that Tab can pass through it

  constructor(text) {
    super();
    const on = (name, listener) => this.#area.addEventListener(name, listener);
    on("beforeinput", (event) => this.#beforeInput(event));
    on("input", (event) => this.#input(event));
    on("keydown", (event) => this.#key(event));
    on("pointerdown", () => (this.#tabIndents = true));
    on("blur", () => (this.#tabIndents = false));
    on("scroll", () => (this.#area.scrollTop = 0)); // it is the sheet around it that scrolls
    document.addEventListener("selectionchange", () => this.#showCaret());
    byId("undo").addEventListener("click", () => this.#travel(this.#history.undo()));
    byId("redo").addEventListener("click", () => this.#travel(this.#history.redo()));
    this.reset(text);
  }

  /** Sets the text that the user starts from. */
  reset(text) {
    this.#restore({ text, start: 0, end: 0 });
  }

  get text() {
    return this.#text;
  }

  /** Replaces the whole text as one change. Undoing and redoing it also call effects.undo and effects.redo. */
  replace(text, caret = 0, effects = {}) {
    const before = this.#snapshot();
    this.#restore({ text, start: caret, end: caret });
    this.#history.record({ before, after: this.#snapshot(), ...effects });
    this.#draw();
    this.#scrollTo(caret);
  }

  /** Sets the marks: ranges with a tone, and perhaps a message. They follow the text through edits. */
  mark(marks) {
    this.#marks = marks;
    this.#draw();
  }

  /** Lights up one range, or none. */
  spotlight(range) {
    this.#spot = range && { ...range, tone: "spot" };
    this.#draw();
    if (range) this.#scrollTo(range.start);
  }

  /** Selects a range, and brings the keyboard to it. */
  select({ start, end }) {
    this.dispatchEvent(new Event("reveal"));
    this.#area.setSelectionRange(start, end);
    this.#area.focus({ preventScroll: true });
    this.#lineAt(start).scrollIntoView({ block: "nearest" });
    this.#showCaret();
  }

  #snapshot() {
    return { text: this.#area.value, start: this.#area.selectionStart, end: this.#area.selectionEnd };
  }

  #restore({ text, start, end }) {
    this.#area.value = text;
    this.#area.setSelectionRange(start, end);
    this.#changed();
  }

  #travel(snapshot) {
    if (!snapshot) return;
    this.#restore(snapshot);
    this.#scrollTo(snapshot.start);
  }

  #changed() {
    this.#marks = this.#marks.map(carrier(this.#text, this.#area.value)).filter(Boolean);
    this.#spot = null;
    this.#text = this.#area.value;
    this.#draw();
    this.dispatchEvent(new Event("change"));
  }

  #draw() {
    this.#lines.draw(this.#text, this.#spot ? [...this.#marks, this.#spot] : this.#marks);
    byId("undo").ariaDisabled = !this.#history.canUndo;
    byId("redo").ariaDisabled = !this.#history.canRedo;
    this.#showCaret();
  }

  #showCaret() {
    const at = this.#area.selectionStart;
    const { line, column } = position(this.#text, at);
    byId("caret").textContent = `Line ${line}, column ${column}`;
    const under = this.#marks.filter((mark) => mark.message && mark.start <= at && at <= mark.end);
    const top = under.sort((a, b) => tones.indexOf(b.tone) - tones.indexOf(a.tone))[0];
    const status = byId("under-caret");
    status.className = top?.tone ?? "";
    if (status.textContent !== (top?.message ?? "")) status.textContent = top?.message ?? "";
  }

  #lineAt(offset) {
    return this.#lines.at(position(this.#text, offset).line);
  }

  /** Scrolls the editor, and not the page, until an offset shows. */
  #scrollTo(offset) {
    const view = byId("editor");
    const line = this.#lineAt(offset);
    const margin = 40;
    const least = line.offsetTop + line.offsetHeight + margin - view.clientHeight;
    view.scrollTop = Math.min(Math.max(view.scrollTop, least), line.offsetTop - margin);
  }

  #beforeInput(event) {
    this.#before = this.#snapshot();
    const { inputType, data } = event;
    if (inputType === "historyUndo") this.#travel(this.#history.undo());
    else if (inputType === "historyRedo") this.#travel(this.#history.redo());
    else if (inputType === "insertLineBreak") this.#newLine();
    else if (inputType === "insertText" && data?.includes("\n")) this.#edit(this.#before.start, this.#before.end, data); // at once, not line by line
    else return;
    event.preventDefault();
  }

  #input(event) {
    const after = this.#snapshot();
    const before = this.#before?.text === this.#text ? this.#before : { ...after, text: this.#text };
    const group = /^(insertText|insertCompositionText|deleteContent)/.test(event.inputType) ? event.inputType : undefined;
    this.#history.record({ before, after, group });
    if (/\s$/.test(event.data ?? "")) this.#history.seal();
    this.#tabIndents = true;
    this.#changed();
    if (after.text.split("\n").length !== before.text.split("\n").length) this.#scrollTo(after.end);
  }

  #key(event) {
    if (event.isComposing) return;
    const command = (event.ctrlKey || event.metaKey) && !event.altKey;
    const key = event.key.toLowerCase();
    if (key === "escape") this.#tabIndents = false;
    if (key.startsWith("arrow")) this.#tabIndents = true;

    if (command && key === "z" && !event.shiftKey) this.#travel(this.#history.undo());
    else if (command && (key === "z" || (key === "y" && event.ctrlKey))) this.#travel(this.#history.redo());
    else if (command || event.altKey) return;
    else if (key === "tab" && this.#tabIndents) this.#tab(event.shiftKey);
    else return;
    event.preventDefault();
  }

  /** Replaces start…end as one change, and leaves the caret after it or, with mode "select", selects it. */
  #edit(start, end, text, mode = "end") {
    const before = this.#snapshot();
    this.#area.setRangeText(text, start, end, mode);
    if (this.#area.value === before.text) return;
    this.#history.record({ before, after: this.#snapshot() });
    this.#tabIndents = true;
    this.#changed();
    this.#scrollTo(this.#area.selectionEnd);
  }

  #tab(outdent) {
    const { text, start, end } = this.#snapshot();
    if (start === end && !outdent) return this.#edit(start, end, indent);
    const from = lineStart(text, start);
    const to = start === end ? Math.max(end, from + text.slice(from).match(/^[ \t]*/)[0].length) : end;
    const lines = text.slice(from, to);
    const shifted = outdent ? lines.replace(/^( {1,2}|\t)/gm, "") : lines.replace(/^(?=.)/gm, indent);
    this.#edit(from, to, shifted, start === end ? "end" : "select");
  }

  #newLine() {
    const { text, start, end } = this.#snapshot();
    const line = text.slice(lineStart(text, start), start);
    const deeper = /(\b(do|then|else)|[{(])\s*$/.test(line) ? indent : "";
    this.#edit(start, end, "\n" + line.match(/^[ \t]*/)[0] + deeper);
  }
}

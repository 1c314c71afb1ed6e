// The view that steps through the small-step trace of a run.

import { Question } from "./api.js";
import { byId, facts, fill, html, phrase, sentence } from "./dom.js";
import { code, coloured } from "./highlight.js";
import { common, locator } from "./text.js";

const endings = {
  "finished": { tone: "note", title: "Finished." },
  "stuck": { tone: "bad", title: "Stuck." },
  "excluded": { tone: "idle", title: "This run does not count." },
  "stopped": { tone: "open", title: "Stopped." },
  "out-of-steps": { tone: "open", title: "Stopped." },
  "bad-input": { tone: "bad", title: "Bad input." },
};

const freeChoice = /\bhavoc\b|\b(?:if|elif|while)[\s(]*\*/i;

/** Matches each item of a list of literals or bindings, in which brackets may hold commas. */
const item = /(?:\[[^\]]*\]?|\{[^}]*\}?|[^,])+/g;
const items = (list) => (list.match(item) ?? []).map((text) => text.trim()).filter(Boolean);

export class Stepper {
  #editor;
  #question;
  #program; // undefined while the view is closed
  #run = { procedure: "", input: {}, choices: "" }; // what the user has chosen; the server makes up the rest
  #trace;
  #at = 0;
  #asked; // the last request, as text
  #fields; // the names that the form was built for

  constructor(editor) {
    this.#editor = editor;
    this.#question = new Question("trace", {
      busy: (busy) => (byId("steps").ariaBusy = busy),
      answered: (reply, request) => this.#answered(reply, request),
      refused: (message) => this.#refused(message),
    });
    const moves = { first: () => 0, back: () => this.#at - 1, next: () => this.#at + 1, last: () => Infinity };
    for (const [name, move] of Object.entries(moves)) byId(`step-${name}`).addEventListener("click", () => this.#go(move()));
    byId("step-slider").addEventListener("input", (event) => this.#go(event.target.valueAsNumber));
    byId("transport").addEventListener("keydown", (event) => {
      const move = moves[{ Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last" }[event.key]];
      if (!move || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.#go(move());
    });
    byId("run").addEventListener("submit", (event) => event.preventDefault());
  }

  open(program, delay) {
    this.#program = program;
    this.#ask(delay);
  }

  close() {
    this.#program = undefined;
    this.#question.drop();
    this.#editor.spotlight(null);
  }

  /** Chooses one of the verifier's runs or, with no argument, forgets what was chosen. */
  choose({ procedure = "", input = [], choices = [] } = {}) {
    this.#run = { procedure, input: Object.fromEntries(input.map((b) => [b.name, b.value])), choices: choices.join(", ") };
    this.#fields = undefined;
  }

  #ask(delay) {
    this.#question.ask({ ...this.#program, ...this.#run, choices: items(this.#run.choices) }, delay);
  }

  #refused(message) {
    if (this.#run.procedure) { // it may be gone
      this.choose();
      return this.#ask();
    }
    this.#trace = undefined;
    byId("run").hidden = byId("transport").hidden = true;
    fill(byId("transition"), html("p", { class: "empty" }, "There is no run to show: ", phrase(message)));
    fill(byId("definitions"));
  }

  #answered(reply, request) {
    if (this.#asked !== JSON.stringify(request)) this.#at = 0;
    this.#asked = JSON.stringify(request);
    this.#trace = { steps: [], ...reply, source: request.source, locate: locator(request.source) };
    this.#buildForm(reply, request.choices.length > 0 || request.options.uninit === "junk" || freeChoice.test(request.source));
    byId("run").hidden = false;
    byId("transport").hidden = !reply.steps;
    this.#go(this.#at);
  }

  /** Builds the form if it needs other fields, and otherwise leaves the user's typing alone. */
  #buildForm({ procedures = [], input = [] }, chooses) {
    const form = byId("run");
    const edit = (change) => (event) => {
      change(event.target.value);
      this.#ask(200);
    };
    const field = (label, name, value, change) =>
      html("label", {}, label, html("input", { type: "text", name, value, spellcheck: false, autocomplete: "off", autocapitalize: "off", input: edit(change) }));
    const fields = JSON.stringify([procedures, input.map((b) => b.name), chooses]);
    if (this.#fields !== fields) {
      const focused = form.contains(document.activeElement);
      const option = (name) => html("option", { value: name, selected: name === this.#run.procedure ? "" : undefined }, name || "main program");
      fill(form,
        procedures.length > 0 && html("select", { "aria-label": "What to run", input: edit((procedure) => this.choose({ procedure })) }, ["", ...procedures].map(option)),
        input.map(({ name }) => field(html("code", {}, `${name} =`), `input-${name}`, "", (value) => (this.#run.input = { ...this.#run.input, [name]: value.trim() }))),
        chooses && field(html("span", { class: "aside", title: "Values for havoc and *, as in 1, 0, 5" }, "choices"), "choices", this.#run.choices, (value) => (this.#run.choices = value)));
      if (focused) (form.elements[0] ?? byId("steps")).focus();
      this.#fields = fields;
    }
    for (const { name, value } of input) {
      const control = form.elements[`input-${name}`];
      control.placeholder = value;
      if (control !== document.activeElement) control.value = value;
    }
  }

  #go(wanted) {
    if (!this.#trace) return;
    const { steps, ending, source, locate } = this.#trace;
    const last = Math.max(steps.length - 1, 0);
    const at = (this.#at = Math.min(Math.max(wanted, 0), last));
    const counted = (n) => steps.slice(1, n + 1).filter((step) => !step.structural).length;
    byId("step-count").textContent = byId("step-slider").ariaValueText = `${counted(at)} of ${counted(last)}`;
    Object.assign(byId("step-slider"), { max: last, value: at });
    byId("step-first").ariaDisabled = byId("step-back").ariaDisabled = at === 0;
    byId("step-next").ariaDisabled = byId("step-last").ariaDisabled = at === last;

    const [before, now] = [steps[at - 1], steps[at]];
    fill(byId("transition"),
      before && [configuration(before, now, false), rules(now)],
      now && configuration(now, before ?? now, true),
      at === last && endingNote(ending));
    const definitions = steps.slice(0, at + 1).flatMap((step) => step.where ?? []);
    fill(byId("definitions"), facts(definitions.map(({ name, value }, i) => [i ? "and" : "where", code(`${name} = ${value}`)])));
    const span = (at === last && ending.span) || now?.span;
    if (source === this.#editor.text) this.#editor.spotlight(span && locate(span));
  }
}

const words = (text) => text.match(/[\p{L}\p{N}_']+|:=|[<>=!]=|./gsu) ?? [];
const bindings = ({ store }) => (store === "∅" ? [] : items(store.slice(1, -1)));

/** Returns a configuration, in which what differs from the other is marked. */
function configuration(step, other, current) {
  const own = words(step.program);
  const { head, tail } = common(own, words(other.program));
  const [start, end] = [own.slice(0, head), own.slice(0, own.length - tail)].map((part) => part.join("").length);
  const program = html("code", {}, coloured(step.program, 0, start),
    start < end && html("mark", {}, coloured(step.program, start, end)), coloured(step.program, end));
  const same = new Set(bindings(other));
  const store = bindings(step).map((binding) => code(binding, current && !same.has(binding) ? "chip strong note" : "chip"));
  return html("div", { class: `configuration ${current ? "current" : ""}`, "aria-hidden": !current },
    facts([["Program", program], ["Store", store.length > 0 ? store : code("∅")]]));
}

function rules({ rules: [axiom, ...around] = [], structural }) {
  return html("p", { class: "rules" },
    html("span", { class: "arrow", "aria-hidden": true }, structural ? "⇀" : "→"),
    html("span", {}, "by ", html("strong", {}, axiom), around.length > 0 && `, inside ${around.slice(0, 12).join(", ")}${around.length > 12 ? ", …" : ""}`));
}

function endingNote({ status, reason, span }) {
  const { tone, title } = endings[status];
  return html("p", { class: `ending ${tone}` }, html("strong", {}, title), " ",
    reason ? sentence(reason) : "Invariants and the postcondition play no part in a trace.", span && ` (line ${span.line})`);
}

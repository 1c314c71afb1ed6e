// The verdict, and the report under it: findings, inferred invariants and obligations.

import { byId, count, facts, fill, html, icon, sentence } from "./dom.js";
import { code } from "./highlight.js";
import { loopFigure } from "./loop.js";
import { locator } from "./text.js";

const findingKinds = {
  "counterexample": { tone: "bad", name: "counterexample" },
  "annotation-false": { tone: "open", name: "false annotation" },
  "annotation-weak": { tone: "open", name: "weak annotation" },
  "termination": { tone: "open", name: "termination" },
  "solver-unknown": { tone: "open", name: "solver gave up" },
  "timeout": { tone: "open", name: "out of time" },
  "error": { tone: "bad", name: "error" },
  "warning": { tone: "open", name: "warning" },
};

const claims = {
  "postcondition": "Postcondition",
  "assert": "Assertion",
  "step": "Proof step",
  "invariant-entry": "Invariant on entry",
  "invariant-preserved": "Invariant preserved",
  "decreases": "Termination",
  "division": "Divisor not zero",
  "index": "Index in range",
  "overflow": "No overflow",
  "uninitialised": "Variable assigned",
  "call-precondition": "Precondition of call",
};

const mostFindings = 12;
const longestQuote = 200;

const obligationTone = (o) => (o.status === "proved" ? "good" : o.cause ? "open" : "bad");

/** Returns the marks for the editor. */
export function marksOf({ obligations = [], findings = [] }, source) {
  const locate = locator(source);
  const mark = ({ span }, tone, message) => (span ? [{ ...locate(span), tone, message: message.replaceAll("`", "") }] : []);
  return [
    ...obligations.filter((o) => o.status === "proved").flatMap((o) => mark(o, "good", `${claims[o.kind]}: proved`)),
    ...findings.flatMap((f) => mark(f, findingKinds[f.kind].tone, f.message)),
    ...findings.flatMap((f) => f.related ?? []).flatMap((r) => mark(r, "note", r.message)),
  ];
}

/** Sets the banner. It is left alone if it says the same, so that a screen reader does not repeat it. */
function announce(verdict, tone, symbol, title, detail) {
  const banner = byId("verdict");
  const text = html("p", {}, html("strong", {}, title), " ", detail);
  banner.className = tone;
  banner.dataset.verdict = verdict;
  if (banner.textContent !== text.textContent) fill(banner, icon(symbol), text);
}

export function showWaiting() {
  announce("none", "idle", "idle", "Verifying", "The solver is at work.");
}

export function showRefusal(message) {
  announce("none", "idle", "alert", "Not checked", sentence(message));
  fill(byId("report"));
}

function showVerdict({ verdict, obligations = [], findings = [] }, options) {
  const all = count(obligations.length, "obligation");
  if (verdict === "verified" && obligations.length === 0) {
    announce(verdict, "idle", "idle", "Nothing to prove", sentence("the program claims nothing. End it with `{ postcondition }`."));
  } else if (verdict === "verified") {
    const warnings = findings.length > 0 && ` There ${findings.length > 1 ? "are warnings" : "is a warning"}.`;
    announce(verdict, "good", "good", "Verified", [`The solver proved ${all}${options.total ? ", termination included" : ""}.`, warnings]);
  } else if (verdict === "refuted") {
    const { input = [] } = findings[0].run;
    const values = input.map(({ name, value }) => `${name} = ${value}`).join(", ");
    const run = values && values.length <= 48 ? ["The run with ", html("code", {}, values)] : "A real run";
    announce(verdict, "bad", "bad", "Refuted", [run, " breaks the specification."]);
  } else if (verdict === "unproved") {
    const open = obligations.filter((o) => o.status !== "proved").length;
    const detail = open ? `${open} of ${all} ${open === 1 ? "is" : "are"} open.` : "There is no proof.";
    announce(verdict, "open", "open", "Unproved", `${detail} No run was found to refute it.`);
  } else {
    const errors = findings.filter((f) => f.kind === "error");
    const where = errors[0]?.span ? `${errors.length > 1 ? ", the first" : ""} on line ${errors[0].span.line}` : "";
    announce(verdict, "bad", "alert", "Error", `The program has ${count(errors.length, "error")}${where}.`);
  }
}

/**
 * Shows the reply to a request. The actions are stepThrough(run), amend(source), and
 * select(range) for a range of the request's source.
 */
export function showReport(reply, { source, options }, actions) {
  const { obligations = [], findings = [] } = reply;
  const view = { ...actions, source, locate: locator(source) };
  showVerdict(reply, options);
  fill(byId("report"),
    reply.suggested && inferenceSection(reply, view),
    findings.slice(0, mostFindings).map((finding, i) => findingSection(finding, i === 0, view)),
    findings.length > mostFindings && html("p", { class: "aside" }, `${findings.length - mostFindings} more are marked in the editor.`),
    !reply.suggested && inferenceSection(reply, view),
    obligations.length > 0 && obligationsSection(obligations, view));
  for (const rows of byId("report").querySelectorAll(".rows")) rows.scrollTop = rows.scrollHeight; // the end is nearest the fault
}

/** Returns a button that leads to a span. */
function place(span, className, view, ...content) {
  const click = () => span && view.select(view.locate(span));
  return html("button", { type: "button", class: `place ${className}`, click }, content,
    span && html("span", { class: "where" }, `line ${span.line}`));
}

function quote(span, tone, label, view) {
  return place(span, `quote ${tone}`, view, html("span", { class: "body" }, code(excerpt(span, view)), label && html("span", { class: "label" }, label.replaceAll("`", ""))));
}

/** Returns the text of a span on one line, or for an empty span its whole line. */
function excerpt(span, { source, locate }) {
  const { start, end } = locate(span);
  const letters = [...(source.slice(start, end) || (source.split("\n")[span.line - 1] ?? "")).trim().replace(/\s+/g, " ")];
  return letters.slice(0, longestQuote).join("") + (letters.length > longestQuote ? " …" : "");
}

function chips(bindings = [], className = "") {
  const verb = ({ name, value }) => (/^(true|false)$/.test(value) && name.includes(" ") ? "is" : "=");
  return bindings.map((b) => code(`${b.name} ${verb(b)} ${b.value}`, `chip ${className}`));
}

/** Returns a finding. Only the first has its run unfolded, since the others often follow from it. */
function findingSection(finding, first, view) {
  const { tone, name } = findingKinds[finding.kind];
  const { span, label, related = [], gaps = [], run, help } = finding;
  const advice = help?.replace(/([,;])\n/g, "$1 ").split("\n").map((line) => html("p", { class: "help" }, sentence(line)));
  return html("section", { class: `finding ${tone}` },
    html("h3", {}, html("span", {}, sentence(finding.message)), " ", html("small", {}, name)),
    span && quote(span, tone, label, view),
    related.map((r) => r.span && quote(r.span, "note", r.message, view)),
    gaps.slice(0, 2).map(({ known, through, needed }) => facts([["Known", code(known)], ["Across", through && code(through)], ["Needed", code(needed)]])),
    run && advice,
    run && (first ? runEvidence(finding, view) : html("details", { class: "evidence" }, html("summary", {}, "The run"), runEvidence(finding, view))),
    !run && facts([["State", chips(finding.state, "strong")], ["Then for", chips(finding.instance)], ["Then", chips(finding.values)]]),
    !run && advice);
}

function runEvidence({ run, state = [], instance, values = [] }, view) {
  const said = [...values, ...(run.calls ? [] : run.input ?? [])];
  const news = state.some((b) => !said.some(({ name, value }) => name === b.name && value === b.value));
  return [
    facts([
      ["Procedure", run.procedure && code(run.procedure)],
      ["Input", chips(run.input, "strong")],
      ["Choices", run.choices && code(run.choices.slice(0, 100).join(", ") + (run.choices.length > 100 ? ", …" : ""), "chip strong")],
      ["Inside", run.calls?.toReversed().map((call) => html("code", { class: "chip" }, `${call.name}, from line ${call.line}`))],
      ["Instance", chips(instance)],
      ["Values", !(news && values.every((v) => state.some((b) => b.name === v.name))) && chips(values)],
      ["State", news && chips(state)],
    ]),
    run.loops?.map(loopFigure),
    html("div", { class: "actions" },
      html("button", { type: "button", class: "step-through", click: () => view.stepThrough(run) }, "Step through this run", icon("next")),
      run.replay.length < 500 && html("code", {}, run.replay)),
  ];
}

/** Returns what inference found, if that could help, and the button that writes it into the program. */
function inferenceSection({ verdict, inferred, suggested, amended }, view) {
  if (!amended || verdict === "refuted") return false;
  const [title, remark] = suggested ? ["With these changes it verifies"]
    : ["Inferred invariants", verdict === "verified" ? "The proof rests on them." : "They hold, but they are not enough."];
  const loop = ({ span, invariants = [], decreases, without = [] }) => place(span, "quote", view, html("span", { class: "clauses" },
    without.map((text) => html("del", {}, html("span", { class: "unseen" }, "remove "), code(text))),
    invariants.map((text) => code(`invariant ${text}`)),
    decreases && code(`decreases ${decreases}`)));
  const action = suggested?.some(({ without }) => without) ? "Change the program" : "Add to the program";
  return html("section", { id: "inference", class: "note" },
    html("h3", {}, title),
    (suggested ?? inferred).map(loop),
    html("div", { class: "actions" },
      html("button", { id: "amend", type: "button", class: "primary", click: () => view.amend(amended) }, action),
      remark && html("span", { class: "aside" }, remark)));
}

function obligationsSection(obligations, view) {
  const proved = obligations.filter((o) => o.status === "proved");
  const open = obligations.filter((o) => o.status !== "proved");
  const item = (o) => html("li", {}, place(o.span, obligationTone(o), view,
    icon(obligationTone(o)),
    html("span", { class: "unseen" }, `${o.status}: `),
    html("span", { class: "body" },
      html("span", { class: "kind" }, claims[o.kind]),
      code(o.measure && o.kind === "decreases" ? `decreases ${o.measure}` : o.text))));
  return html("section", {},
    html("h3", {}, "Obligations ", html("small", {}, `${proved.length} of ${obligations.length} proved`)),
    html("ul", { class: "obligations" }, [...open, ...proved].map(item)),
    proved.length > 0 && open.length > 0 && html("p", { class: "aside" }, "A proof assumes the claims that a run passes on its way there."));
}

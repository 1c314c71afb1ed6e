// Ties the page together: whenever the program or an option changes, it is saved and verified.

import { examples, Question } from "./api.js";
import { byId, fill, html } from "./dom.js";
import { Editor } from "./editor.js";
import * as options from "./options.js";
import { marksOf, showRefusal, showReport, showWaiting } from "./report.js";
import { fromFragment, keep, kept, toFragment } from "./saved.js";
import { Stepper } from "./stepper.js";
import { carrier, common } from "./text.js";
import { ProofView } from "./tree.js";

const typingPause = 200;
const staleAfter = 1500; // an old verdict is taken down, lest it pass for that of the new text
const firstExample = "basics/factorial.imp";

const linked = fromFragment(location.hash);
const saved = typeof kept("program")?.source === "string" ? kept("program") : undefined;
const editor = new Editor((saved ?? linked)?.source ?? "");
const views = { steps: new Stepper(editor), proof: new ProofView() };
const tabs = [...document.querySelectorAll("[role=tab]")];
let view = "report";
let noticeTimer;
let staleTimer;

const program = () => ({ source: editor.text, options: options.read() });

const verification = new Question("verify", {
  busy(busy) {
    byId("verdict").ariaBusy = byId("report").ariaBusy = busy;
    if (!busy) clearTimeout(staleTimer);
    staleTimer = busy ? staleTimer ?? setTimeout(showWaiting, staleAfter) : undefined;
  },
  refused(message, request) {
    views.proof.judged(request, "the program is not checked");
    editor.mark([]);
    showRefusal(message);
  },
  answered(reply, request) {
    views.proof.judged(request, reply.verdict !== "verified" && `the program ${reply.verdict === "error" ? "has errors" : `is ${reply.verdict}`}`);
    editor.mark(marksOf(reply, request.source));
    byId("dialect").textContent = reply.dialect ?? "";
    showReport(reply, request, {
      select(range) {
        const moved = carrier(request.source, editor.text)(range);
        if (moved) editor.select(moved);
      },
      stepThrough(run) {
        views.steps.choose(run);
        openView("steps");
      },
      amend: (source) => request.source === editor.text && amend(source),
    });
  },
});

function changed(delay = 0) {
  if (location.hash && location.hash !== toFragment(program())) history.replaceState(null, "", location.pathname);
  if (!keep("program", program())) notify("This browser keeps nothing across a reload. Share makes a link that does.");
  verification.ask(program(), delay);
  views[view]?.open(program(), delay);
}

function notify(message) {
  byId("notice").textContent = message;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => fill(byId("notice")), 6000);
}

/** Replaces the program and its options, in a way that can be undone. */
function load(next) {
  const previous = options.read();
  options.write(next.options ?? {});
  views.steps.choose();
  editor.replace(next.source, 0, { undo: () => options.write(previous), redo: () => options.write(next.options ?? {}) });
  changed();
}

/** Takes the source that inference has amended, and leaves the caret after the last change. */
function amend(source) {
  const caret = source.slice(0, source.length - common(editor.text, source).tail).trimEnd().length;
  editor.replace(source, caret);
  editor.select({ start: caret, end: caret });
  changed();
}

/** Loads the program of a link, unless it is the one in the editor. */
function follow(link) {
  if (!link || toFragment(link) === toFragment(program())) return;
  load(link);
  notify("Loaded from the link. Undo brings back what you had.");
}

function openView(name) {
  views[view]?.close();
  view = name;
  for (const tab of tabs) {
    const panel = byId(tab.getAttribute("aria-controls"));
    panel.hidden = panel.id !== name;
    tab.ariaSelected = !panel.hidden;
    tab.tabIndex = panel.hidden ? -1 : 0;
  }
  byId(`tab-${name}`).focus();
  views[view]?.open(program());
}

function setUpViews() {
  for (const [i, tab] of tabs.entries()) {
    tab.addEventListener("click", () => openView(tab.getAttribute("aria-controls")));
    tab.addEventListener("keydown", (event) => {
      const next = { ArrowLeft: i - 1, ArrowRight: (i + 1) % tabs.length, Home: 0, End: -1 }[event.key];
      if (next === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      tabs.at(next).click();
    });
  }
  const widen = (wide) => (byId("widen").ariaPressed = document.querySelector("main").classList.toggle("wide", wide));
  byId("widen").addEventListener("click", () => widen(byId("widen").ariaPressed === "false"));
  editor.addEventListener("reveal", () => widen(false));
}

function setUpTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const set = (theme) => {
    document.documentElement.dataset.theme = theme;
    byId("theme").ariaPressed = theme === "dark" || (theme !== "light" && system.matches);
  };
  byId("theme").addEventListener("click", () => {
    const dark = byId("theme").ariaPressed === "false";
    const theme = dark === system.matches ? "system" : dark ? "dark" : "light";
    keep("theme", theme);
    set(theme);
  });
  system.addEventListener("change", () => set(document.documentElement.dataset.theme));
  set(kept("theme") ?? "system");
}

async function share() {
  history.replaceState(null, "", toFragment(program()));
  try {
    await navigator.clipboard.writeText(location.href);
    notify("The link is copied. It holds the program and its options.");
  } catch {
    notify("The link is in the address bar. It holds the program and its options.");
  }
}

async function setUpExamples() {
  const all = await examples();
  const menu = byId("examples");
  for (const [folder, members] of Map.groupBy(all, ({ path }) => path.split("/")[0])) {
    const title = (path) => path.slice(folder.length + 1).replace(/\.imp$/, "").replaceAll("-", " ");
    menu.append(html("optgroup", { label: folder }, members.map(({ path }) => html("option", { value: path }, title(path)))));
  }
  menu.addEventListener("change", () => menu.value && load(all.find(({ path }) => path === menu.value)));
  editor.addEventListener("change", () => {
    if (all.find(({ path }) => path === menu.value)?.source !== editor.text) menu.value = "";
  });
  menu.value = all.find(({ source }) => source === editor.text)?.path ?? "";
  return all.find(({ path }) => path === firstExample);
}

setUpTheme();
setUpViews();
showWaiting();
options.write((saved ?? linked)?.options ?? {});
options.watch(() => changed(typingPause));
editor.addEventListener("change", () => changed(typingPause));
byId("share").addEventListener("click", share);
addEventListener("hashchange", () => follow(fromFragment(location.hash)));

follow(linked);
if (saved || linked) changed();
const first = await setUpExamples();
if (!saved && !linked && editor.text === "") {
  editor.reset(first?.source ?? "");
  byId("examples").value = first?.path ?? "";
}

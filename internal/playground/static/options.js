// The form of options. Each control is named after its flag, as the server's options are.

import { byId } from "./dom.js";

const form = byId("options");
const menu = byId("more");
const controls = [...form.querySelectorAll("[name]")];

/** Returns the options that are not at their defaults. */
export function read() {
  const options = {};
  for (const control of controls) {
    if (control.disabled) continue;
    if (control.type === "checkbox") control.checked && (options[control.name] = true);
    else if (control.value) options[control.name] = control.type === "number" ? Math.trunc(control.value) : control.value;
  }
  return options;
}

/** Sets the controls. A value that a control does not offer leaves it at its default. */
export function write(options) {
  for (const control of controls) {
    const value = options[control.name];
    if (control.type === "checkbox") control.checked = Boolean(value) && value !== "false";
    else control.value = value ?? "";
    if (control.selectedIndex < 0) control.selectedIndex = 0;
  }
  refresh();
}

function refresh() {
  form.elements.overflow.disabled = !form.elements.bits.value;
  byId("more-count").textContent = Object.keys(read()).filter((name) => menu.contains(form.elements[name])).length || "";
}

/** Calls listener whenever the user changes an option. */
export function watch(listener) {
  form.addEventListener("input", () => {
    refresh();
    listener();
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  for (const name of ["pointerdown", "focusin"]) {
    document.addEventListener(name, (event) => menu.contains(event.target) || (menu.open = false));
  }
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary").focus();
  });
}

// Builds the page's elements. A string is always a text node: nothing is parsed as markup.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  return fill(element, children);
}

/** Returns an element. An attribute that is a function listens to the event of its name. */
export const html = (tag, attributes, ...children) => build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replaces an element's children. Arrays are flattened, and what is false or missing is left out. */
export function fill(element, ...children) {
  const fragment = document.createDocumentFragment();
  for (const child of present(children)) fragment.append(child);
  element.replaceChildren(fragment);
  return element;
}

export const icon = (name) => svg("svg", { class: "icon", "aria-hidden": true }, svg("use", { href: `#i-${name}` }));

/** Returns one of the server's messages, in which backquotes enclose code. */
export const phrase = (message) => message.split(/`([^`]+)`/).map((part, i) => (i % 2 ? html("code", {}, part) : part));

// Only these get a capital, since a message may also begin with the name of a variable.
const opener = /^(?:an?|the|this|there|these|no|it|in|under|write|give|add|leave|tried|division|expected|input|choice|close|every|only)(?= [^=<>≤≥])/;

export const sentence = (message) => phrase(message.replace(opener, (word) => word[0].toUpperCase() + word.slice(1)));

export const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

/** Returns a list of labelled rows, without those that are empty. */
export function facts(rows) {
  const filled = rows.filter(([, content]) => present([content]).length > 0);
  return filled.length > 0 &&
    html("dl", { class: "facts" }, filled.map(([label, content]) => [html("dt", {}, label), html("dd", {}, content)]));
}

// The run of a loop, as a table and as one small plot for each variable. Values are literals.

import { html, svg } from "./dom.js";

const box = { width: 230, height: 88, left: 44, right: 226, top: 19, bottom: 72 };
const mostPlots = 6;
const mostDots = 40;
const mostCells = 4000;

export function loopFigure({ line, columns, rows }) {
  const caption = `At the head of the loop on line ${line}`;
  const plots = rows.length < 2 ? [] : columns.map((name, i) => plot(name, rows.map((row) => ({ at: row.iteration, text: row.values[i] }))));
  return html("figure", { class: "loop" },
    html("figcaption", { class: "aside" }, caption),
    html("div", { class: "rows", tabindex: 0, role: "group", "aria-label": caption }, table(columns, rows)),
    plots.some(Boolean) && html("div", { class: "plots" }, plots.filter(Boolean).slice(0, mostPlots)));
}

function table(columns, rows) {
  const body = rows.map(({ iteration, values }, i) => html("tr", {},
    html("th", { scope: "row" }, iteration),
    values.map((value, j) => html("td", { class: value === rows[i - 1]?.values[j] ? "same" : undefined }, value))));
  return html("table", {},
    html("thead", {}, html("tr", {}, ["iteration", ...columns].map((name) => html("th", { scope: "col" }, name)))),
    html("tbody", {}, body));
}

/** Returns a plot of integers, booleans or arrays. A map, or a value that was shortened, has none. */
function plot(name, samples) {
  const first = samples[0].at;
  const last = samples.at(-1).at;
  const known = samples.filter(({ text }) => text !== "?");
  const all = (pattern) => known.length > 0 && known.every(({ text }) => pattern.test(text));
  const drawing = all(/^(-?\d+|true|false)$/) ? curve(known, first, last) : all(/^\[[-\d, ]+\]$/) && shades(known);
  const label = `${name}, from ${known[0]?.text} to ${known.at(-1)?.text} over iterations ${first} to ${last}`;
  return drawing && svg("svg", { class: "plot", viewBox: `0 0 ${box.width} ${box.height}`, role: "img", "aria-label": label },
    svg("text", { class: "name", x: box.left, y: 11 }, name),
    drawing,
    svg("text", { x: box.left, y: box.height - 3 }, first),
    svg("text", { x: box.right, y: box.height - 3, "text-anchor": "end" }, last));
}

/** Returns the extremes of some integers, and where each lies between them, from 0 to 1. */
function scale(values) {
  const least = values.reduce((a, b) => (b < a ? b : a));
  const most = values.reduce((a, b) => (b > a ? b : a));
  return { least, most, share: (value) => (least === most ? 0.5 : Number(((value - least) * 1000n) / (most - least)) / 1000) };
}

/** Returns a literal in at most six or seven characters. */
function short(text) {
  const [, sign, digits] = text.match(/^(-?)(.*)$/);
  return text.length <= 6 ? text : `${sign}${digits[0]}.${digits[1]}e${digits.length - 1}`;
}

const axisLabel = (y, text) => svg("text", { x: box.left - 6, y: y + 3, "text-anchor": "end" }, text);

function curve(samples, first, last) {
  const values = samples.map(({ text }) => BigInt({ true: 1, false: 0 }[text] ?? text));
  const { least, most, share } = scale(values);
  const y = (value) => box.bottom - share(value) * (box.bottom - box.top);
  const points = samples.map(({ at }, i) => [box.left + ((at - first) / (last - first)) * (box.right - box.left), y(values[i])]);
  return [
    [...new Set([least, most])].map((value) => [
      svg("line", { class: "grid", x1: box.left, x2: box.right, y1: y(value), y2: y(value) }),
      axisLabel(y(value), short(samples[values.indexOf(value)].text)),
    ]),
    least === 0n && svg("polygon", { class: "area", points: [[points[0][0], box.bottom], ...points, [points.at(-1)[0], box.bottom]].join(" ") }),
    svg("polyline", { class: "curve", points: points.join(" ") }),
    points.length <= mostDots && points.map(([cx, cy], i) =>
      svg("circle", { cx, cy, r: 2.6 }, svg("title", {}, `iteration ${samples[i].at}: ${samples[i].text}`))),
  ];
}

/** Draws an array as a column of cells for each iteration. The greater an element, the stronger its colour. */
function shades(samples) {
  const arrays = samples.map(({ text }) => text.match(/-?\d+/g).map(BigInt));
  const length = Math.max(...arrays.map((array) => array.length));
  if (length * arrays.length > mostCells) return false;
  const { share } = scale(arrays.flat());
  const width = (box.right - box.left) / arrays.length;
  const height = (box.bottom - box.top) / length;
  const gap = Math.min(width, height) > 6 ? 1.5 : 0;
  return [
    [...new Set([0, length - 1])].map((index) => axisLabel(box.top + (index + 0.5) * height, `[${index}]`)),
    arrays.map((array, i) => array.map((element, index) => {
      const [x, y, text] = [box.left + i * width, box.top + index * height, String(element)];
      const roomy = height >= 11 && width >= 7 * text.length + 4;
      return [
        svg("rect", { x, y, width: width - gap, height: height - gap, rx: gap, opacity: 0.12 + (roomy ? 0.33 : 0.8) * share(element) },
          svg("title", {}, `iteration ${samples[i].at}: [${index}] = ${text}`)),
        roomy && svg("text", { class: "element", x: x + (width - gap) / 2, y: y + (height - gap) / 2 }, text),
      ];
    })),
  ];
}

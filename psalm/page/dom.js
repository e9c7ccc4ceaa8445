"use strict";
// Small helpers. Text only ever enters the page as text nodes, so no name can become markup.

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Path data through [x, y] pairs, lifting the pen at each null. */
function pathThrough(corners, closed = false) {
  let down = false;
  const moves = corners.map(([x, y]) => {
    const command = down ? "L" : "M";
    down = x !== null && y !== null;
    return down ? `${command}${x} ${y}` : "";
  });
  return moves.join("") + (closed ? "Z" : "");
}

function formatted(value, figures = 5) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  const text = size && (size < 1e-3 || size >= 1e7) ? value.toExponential(Math.min(figures, 3) - 1) : String(Number(value.toPrecision(figures)));
  return text.replace(/\.?0+e/, "e").replace(/^-/, "−");
}

const withUnit = (text, unit) => (unit ? `${text} (${unit})` : text);

const keyEntry = (colour, ...children) => html("li", {}, html("span", { class: "swatch", style: `color:${colour}` }), ...children);

function fillTable(table, headings, rows) {
  const line = (tag, cells) => html("tr", cells[1] === "BROKEN" ? { class: "broken" } : {}, ...cells.map((cell) => html(tag, {}, cell)));
  table.replaceChildren(html("thead", {}, line("th", headings)), html("tbody", {}, ...rows.map((row) => line("td", row))));
}

/** The least of 1, 2 or 5 times a power of ten that is at least `size`. */
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= size);
}

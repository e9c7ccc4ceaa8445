// A chart's numbers as a CSV file, by the rules of output/data.py.

import { html } from "./dom.js";

/** @import {Plot} from "./charts.js" */
/** @import {Value} from "./types.js" */

/** @param {Value | string} value */
function cell(value) {
  if (typeof value !== "string") return String(value ?? "");
  // A leading apostrophe stops a spreadsheet from running a name as a formula.
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @param {Plot} plot */
export function download({ across, up, xs, series, parts, names }) {
  const headings = [...(names ? ["Design"] : []), across.title, ...parts.map((part) => (part ? `${up.title}: ${part}` : up.title))];
  const rows = xs.map((x, step) => [...(names ? [names[step]] : []), x, ...series.map((values) => values[step])]);
  const text = [headings, ...rows].map((row) => `${row.map(cell).join(",")}\r\n`).join("");
  const words = [document.title, up.title].flatMap((title) => title.slice(0, 50).match(/[\p{L}\p{N}]+/gu) ?? []);
  // Spreadsheets need the byte-order mark to read UTF-8, but some scripts trip on it: add it only if needed.
  handOver(`${words.join("-").toLowerCase() || "chart"}.csv`, [/\P{ASCII}/u.test(text) ? "\ufeff" : "", text], "text/csv");
}

/** @type {(name: string, texts: string[], type: string) => void} */
export function handOver(name, texts, type) {
  const href = URL.createObjectURL(new Blob(texts, { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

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
  // Spreadsheets need the byte-order mark to read UTF-8, but some scripts trip on it: add it only if needed.
  const href = URL.createObjectURL(new Blob([/\P{ASCII}/u.test(text) ? "\ufeff" : "", text], { type: "text/csv" }));
  const words = [document.title, up.title].flatMap((title) => title.slice(0, 50).match(/[\p{L}\p{N}]+/gu) ?? []);
  html("a", { href, download: `${words.join("-").toLowerCase() || "chart"}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

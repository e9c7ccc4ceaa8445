// Tables of text.

import { html } from "./dom.js";

/** @import {Design, Table} from "./types.js" */

/**
 * @param {HTMLElement} table
 * @param {string[]} headings
 * @param {(Node | string)[][]} rows
 */
export function fillTable(table, headings, rows) {
  /** @type {(tag: "th" | "td", cells: (Node | string)[]) => HTMLElement} */
  const line = (tag, cells) => html("tr", cells[1] === "BROKEN" ? { class: "broken" } : {}, ...cells.map((cell) => html(tag, {}, cell)));
  table.replaceChildren(html("thead", {}, line("th", headings)), html("tbody", {}, ...rows.map((row) => line("td", row))));
}

/** @param {Table} table */
export function captioned({ title = "", headings, rows }) {
  const table = html("table", { class: "figures" });
  fillTable(table, headings, rows);
  table.prepend(html("caption", {}, title));
  return html("div", { class: "scroll" }, table);
}

/** A design's objectives and the table of its requirements, in a section that hides when there are none. */
export class Requirements {
  /** @param {HTMLElement} section */
  constructor(section) {
    this.section = section;
    this.heading = html("h2");
    this.objectives = html("div", { id: "objectives" });
    this.table = html("table", { id: "requirements" });
    section.replaceChildren(this.heading, this.objectives, html("div", { class: "scroll" }, this.table));
  }

  /** @param {Pick<Design, "objectives" | "requirements">} design */
  load({ objectives, requirements: { headings, rows } }) {
    this.section.hidden = !objectives.length && !rows.length;
    this.heading.textContent = rows.length ? "Requirements" : "Objective";
    this.objectives.replaceChildren(...objectives.map(({ text }) => html("p", {}, "Objective: ", html("strong", {}, text))));
    this.table.hidden = !rows.length;
    fillTable(this.table, headings, rows);
  }
}

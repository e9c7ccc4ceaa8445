// How the design stands: what it lacks, its faults and warnings, and its requirements.

import { byId, found, html, keyEntry } from "../page/dom.js";
import { keyOf } from "../page/drawing.js";
import { captioned } from "../page/tables.js";
import { Fields } from "./fields.js";
import { button, sentence } from "./notices.js";

/** @import {Desk} from "./tools.js" */
/** @import {Message} from "./types.js" */
/** @import {YamlPane} from "./yaml.js" */

const SAMPLE = "Some free dimensions have no values yet, so this picture is only a sample within their bounds. Solve finds them.";

export class Checks {
  /** @type {Record<string, string>} What each part was last drawn from. */
  #drawn = {};

  /**
   * @param {Desk} desk
   * @param {YamlPane} pane
   */
  constructor(desk, pane) {
    this.desk = desk;
    this.pane = pane;
    const { work } = desk;
    const formulas = new Fields(byId("formulas"), work);
    const [key, text] = [found("formula-key", HTMLSelectElement), found("formula", HTMLInputElement)];
    byId("ask").addEventListener("submit", async (event) => {
      event.preventDefault();
      if (await work.edit({ do: "formula", key: key.value, text: text.value })) text.value = "";
    });
    work.on("view", () => formulas.load(work.view?.fields.filter(({ group }) => group === "Formulas") ?? []));
    work.on("findings stale", () => this.#show());
  }

  /** Buttons that stay put can be clicked while answers arrive. @type {(id: string, data: unknown, make: () => Node[]) => void} */
  #fill(id, data, make) {
    if (this.#drawn[id] !== (this.#drawn[id] = JSON.stringify(data))) byId(id).replaceChildren(...make());
  }

  /** @type {(style: string, message: Message) => HTMLElement} */
  #item(style, { text, line, label, edit, tool }) {
    const { desk } = this;
    const actions = [
      ...(line ? [button(`Line ${line}`, () => this.pane.goTo(line))] : []),
      ...(label && edit ? [button(label, () => desk.work.edit(edit))] : tool ? [button(`${tool[0].toUpperCase()}${tool.slice(1)} tool`, () => desk.take(tool))] : []),
    ];
    return html("li", { class: style }, html("span", {}, sentence(text)), ...actions);
  }

  #show() {
    const { view, unread, findings, hasFreshFindings, hasFreshView } = this.desk.work;
    const isBlank = view?.form === "none" && !view.asked.length && !view.asks && !unread;
    const told = (view?.faults ?? []).map(({ text }) => text);
    const later = hasFreshFindings ? (findings.faults ?? []).filter(({ text }) => !told.includes(text)) : [];
    const faults = unread ? [{ ...unread, text: `${sentence(unread.text)} The picture is of the last text that could be read.` }] : [...(view?.faults ?? []), ...later];
    const missing = unread || isBlank ? [] : [...(view?.missing ?? []), ...(view?.isSample ? [{ text: SAMPLE }] : [])];
    this.#fill("lacks", [faults, missing], () => [...faults.map((one) => this.#item("fault", one)), ...missing.map((one) => this.#item("missing", one))]);
    document.body.classList.toggle("stale", !hasFreshView);
    byId("side").classList.toggle("plain", !view?.isAssessed && !view?.asks && !view?.warnings?.length);
    byId("welcome").hidden = !isBlank || Boolean(this.desk.work.history.now.picture);
    const facts = view?.design?.facts ?? (view?.assembly ? "It does not move yet." : view?.asks ? "There is no linkage yet. Solve finds one." : "Nothing is drawn yet.");
    this.#fill("facts", facts, () => [document.createTextNode(facts)]);
    const key = view?.assembly ? keyOf(view.assembly) : [];
    this.#fill("legend", key, () => key.map(([colour, name]) => keyEntry(colour, name)));
    found("formula", HTMLInputElement).placeholder = `range(${key.length ? `${key.at(-1)?.[1]}.angle` : "P.x"}) >= 60`;
    const warnings = [...new Set([...(view?.warnings ?? []), ...((hasFreshFindings && findings.warnings) || [])])];
    this.#fill("warnings", warnings, () => warnings.map((text) => html("li", {}, sentence(text))));
    const rows = [...(findings.requirements?.rows ?? []), ...(findings.constraints ?? [])];
    const broken = rows.filter((row) => row[1] === "BROKEN").length;
    Object.assign(byId("count"), { textContent: broken || warnings.length || "", className: broken ? "broken" : "" });
    byId("standing").className = hasFreshFindings ? "" : this.desk.work.isDragging ? "following" : "outdated";
    this.#fill("standing", [findings.summary, findings.objectives, rows, findings.measuresTable, findings.studies?.map(({ tables, warnings: own }) => [tables, own])], () => this.#standing(rows));
  }

  /** @param {string[][]} rows */
  #standing(rows) {
    const { summary = [], measuresTable, studies = [] } = this.desk.work.findings;
    const figures = summary.slice(1).map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value)));
    const items = rows.map(([name, state, finding, margin]) => html("li", { class: state.toLowerCase() }, html("b", {}, state.toLowerCase()), html("span", {}, name), html("small", {}, finding + (margin ? ` · margin ${margin}` : ""))));
    return [
      html("dl", { class: "readout" }, ...figures),
      html("ul", { id: "demands" }, ...items),
      ...(measuresTable?.rows.length ? [captioned(measuresTable)] : []),
      ...studies.map(({ title, tables, warnings }) => html("details", {}, html("summary", {}, title), html("ul", { class: "warnings" }, ...warnings.map((text) => html("li", {}, text))), ...tables.map(captioned))),
    ];
  }
}

// Several designs side by side: their table, and the charts that place each by its figures.

import { Charts } from "./charts.js";
import { exists, html, svg } from "./dom.js";
import { Label, boxRound } from "./labels.js";
import { valueRange } from "./numbers.js";
import { fillTable } from "./tables.js";

/** @import {Plot} from "./charts.js" */
/** @import {Design, ReportData, Standing} from "./types.js" */

/** @param {Design[]} designs */
const namesOf = (designs) => designs.map(({ name }, index) => (name ? `${index + 1}. ${name}` : `Design ${index + 1}`));

/**
 * The first objective against the second. Each design's mark chooses it.
 * @type {(designs: Design[], chosen: number, choose: (index: number) => void) => Plot}
 */
function tradeOffPlot(designs, chosen, choose) {
  const [ups, xs] = [0, 1].map((rank) => designs.map((design) => design.objectives[rank].value));
  const [up, across] = [ups, xs].map((values, rank) => {
    const [low, high] = valueRange([values]);
    return { title: `${rank ? "" : "Trade-off: "}${designs[0].objectives[rank].title}`, range: [low - 0.05 * (high - low), high + 0.05 * (high - low)] };
  });
  /** @type {Plot["marks"]} */
  const marks = (places) =>
    places.flatMap((place, index) => {
      if (!exists(place)) return [];
      const { objectives, broken } = designs[index];
      const words = [namesOf(designs)[index], ...objectives.map((one) => one.text), ...(broken ? ["broken"] : [])];
      const attributes = { class: `mark${broken ? " broken" : ""}${index === chosen ? " chosen" : ""}`, transform: `translate(${place.join(" ")})` };
      const mark = svg("g", attributes, svg("title", {}, words.join("\n")), svg("circle", { r: 9 }), svg("text", { dy: 4 }, `${index + 1}`));
      mark.addEventListener("click", () => choose(index));
      return [mark];
    });
  return { across, up, xs, series: [ups], parts: [""], names: namesOf(designs), marks };
}

/**
 * Each design's number, placed by its error on a log scale and by one of its costs.
 * @type {(standings: Standing[], names: string[], cost: number) => Plot}
 */
function standingPlot(standings, names, cost) {
  const [xs, errors] = [standings.map((one) => one.costs[cost][1]), standings.map((one) => one.error ?? 1)];
  // Designs that press against one limit differ only by rounding, which must not fill the axis.
  const range = valueRange([xs, [0.97, 1.03].map((share) => xs[0] && share * xs[0])]);
  const powers = [Math.floor(Math.log10(Math.min(...errors)) - 0.1), Math.ceil(Math.log10(Math.max(...errors)) + 0.1)];
  /** @type {Plot["marks"]} */
  const marks = (places, frame) => {
    const taken = places.filter(exists).map((place) => boxRound(place, 5));
    return places.flatMap((place, index) => {
      if (!exists(place)) return [];
      const label = new Label(svg("text", { dy: 4 }, `${index + 1}`), "12px", [1, 0]);
      label.place(place, 12, taken, frame);
      return [svg("g", {}, svg("title", {}, names[index]), svg("circle", { cx: place[0], cy: place[1], r: 4 }), label.node)];
    });
  };
  const across = { title: standings[0].costs[cost][0], range, steps: cost ? [] : [2] };
  return { across, up: { title: standings[0].title, range: powers, logarithmic: true }, xs, series: [errors], parts: [""], names, marks };
}

export class Comparison {
  /** @type {ReportData} */
  #data = { designs: [] };

  /**
   * @param {{table: HTMLElement, tradeOff: HTMLElement, standings: HTMLElement}} elements
   * @param {(index: number) => void} choose
   */
  constructor({ table, tradeOff, standings }, choose) {
    this.table = table;
    this.tradeOff = new Charts(tradeOff);
    this.standings = new Charts(standings);
    this.choose = choose;
  }

  /** @param {ReportData} data */
  load(data) {
    const { designs, tradeOff, ofMotions } = (this.#data = data);
    const headings = [...new Set(designs.flatMap((design) => design.summary.map(([heading]) => heading)))];
    const rows = designs.map((design, index) => {
      const choice = html("input", { type: "radio", name: "design" });
      choice.addEventListener("change", () => this.choose(index));
      const figures = new Map(design.summary);
      const flag = design.broken ? [" ", html("span", { class: "broken" }, "broken")] : [];
      const name = designs.length > 1 ? html("label", {}, choice, ` ${index + 1}. `, design.name, ...flag, ...(design.file ? [html("small", {}, design.file)] : [])) : design.name || "Best";
      return [name, ...headings.map((heading) => figures.get(heading) ?? "–")];
    });
    fillTable(this.table, [ofMotions ? "Motion" : "Design", ...headings], rows);
    const standings = designs.flatMap(({ standing }) => (standing?.error ? [standing] : []));
    const comparable = !tradeOff && !ofMotions && designs.length > 3 && standings.length === designs.length;
    this.standings.load(comparable ? standings[0].costs.map((_, cost) => standingPlot(standings, namesOf(designs), cost)) : []);
  }

  /** @param {number} chosen */
  show(chosen) {
    this.table.querySelectorAll("input").forEach((choice, index) => (choice.checked = index === chosen));
    this.tradeOff.load(this.#data.tradeOff ? [tradeOffPlot(this.#data.designs, chosen, this.choose)] : []);
  }
}

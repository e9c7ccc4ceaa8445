// Joins the drawing, the charts and the controls, and follows the spec while `psalm view` serves it.

import { Charts } from "./charts.js";
import { Comparison } from "./comparison.js";
import { Transport, bindKeys, readout, zoomButtons } from "./controls.js";
import { byId, found, html, keyEntry, offer } from "./dom.js";
import { keyOf } from "./drawing.js";
import { Player } from "./player.js";
import { crossPlot, errorPlots, measurePlots, motionPlots, seriesOf, studyPlot, transmissionPlots } from "./plots.js";
import { Stage } from "./stage.js";
import { Requirements, captioned, fillTable } from "./tables.js";

/** @import {ReportData} from "./types.js" */

const POLL_MILLISECONDS = 300;

/** @type {(page: Document) => ReportData} */
const dataOf = (page) => JSON.parse(page.getElementById("data")?.textContent ?? "");

/** @param {string[]} warnings */
const listed = (warnings) => warnings.map((warning) => html("li", {}, warning));

/** @param {string} [message] */
function showError(message, source = "") {
  byId("error").hidden = !message;
  byId("error").replaceChildren(html("p", {}, message ?? ""), html("pre", {}, source));
}

class Report {
  /** @type {ReportData} */
  data = { designs: [] };
  /** @type {string | undefined} */
  version;
  chosen = 0;
  menus = { output: found("output", HTMLSelectElement), up: found("up", HTMLSelectElement), across: found("across", HTMLSelectElement) };
  other = found("other", HTMLInputElement);
  stage = new Stage(found("stage", SVGSVGElement));
  player = new Player(() => this.showStep());
  transport = new Transport(byId("transport"), this.player);
  requirements = new Requirements(byId("requirements-section"));
  comparison = new Comparison({ table: byId("designs"), tradeOff: byId("trade-off"), standings: byId("standings") }, (index) => this.choose(index));
  charts = { measures: this.chartsIn(byId("measure-charts")), motion: this.chartsIn(byId("charts")), cross: this.chartsIn(byId("cross")) };
  /** @type {Charts[]} */
  studies = [];

  constructor() {
    byId("zoom").append(...zoomButtons(this.stage));
    bindKeys(this.player, this.stage);
    this.stage.element.addEventListener("dblclick", () => this.stage.fit());
    this.other.addEventListener("change", () => this.showDesign());
    for (const menu of Object.values(this.menus)) menu.addEventListener("change", () => this.showCharts());
  }

  get design() {
    return this.data.designs[this.chosen];
  }

  get assembly() {
    const { assemblies } = this.design;
    return assemblies[this.other.checked ? assemblies.length - 1 : 0];
  }

  get output() {
    return this.assembly.outputs.find((output) => output.name === this.menus.output.value);
  }

  /** @param {HTMLElement} element */
  chartsIn(element) {
    return new Charts(element, (input) => this.player.stopAt(input));
  }

  /**
   * On an error the last good drawing stays, and so do the zoom, the cursor and the choices.
   * @param {ReportData} data
   */
  load(data) {
    this.version = data.version;
    showError(data.error, data.source);
    if (data.error) return;
    if (!this.data.designs.length) this.player.direction = data.designs[0].direction;
    this.data = data;
    byId("report").hidden = false;
    byId("comparison").hidden = data.designs.length < 2 && !data.designs[0].goals.length;
    this.comparison.load(data);
    this.choose(Math.min(this.chosen, data.designs.length - 1));
  }

  /** @param {number} index */
  choose(index) {
    this.chosen = index;
    this.comparison.show(index);
    this.showDesign();
  }

  showDesign() {
    const { design, assembly } = this;
    document.title = byId("title").textContent = design.title;
    byId("facts").textContent = design.facts;
    byId("warnings").replaceChildren(...listed(design.warnings));
    byId("other-label").hidden = design.assemblies.length < 2;
    byId("constraints-section").hidden = !design.constraints.length;
    fillTable(byId("constraints"), ["Constraint", "State", "Finding"], design.constraints);
    fillTable(byId("dimensions"), ["Link", "Dimension", "Value", "Tolerance", "Unit"], design.dimensions);
    const { measures, measuresTable } = assembly;
    byId("measures-section").hidden = !measures.length && !measuresTable.rows.length;
    byId("measures").hidden = !measuresTable.rows.length;
    fillTable(byId("measures"), measuresTable.headings, measuresTable.rows);
    this.requirements.load(design);

    const rivals = this.data.designs.filter((other) => other !== design).map((other) => other.assemblies[0]);
    const keys = [...keyOf(assembly), ...(rivals.length ? [["var(--rival)", `Other ${this.data.ofMotions ? "motions" : "designs"}' paths`]] : [])];
    byId("legend").replaceChildren(...keys.map(([colour, name]) => keyEntry(colour, name)));
    this.stage.load(assembly, design.units, rivals);
    this.fillMenus();
    this.showStudies();
    this.showCharts();
  }

  /** The choice of what to chart outlasts a change of design. At first it is a measure or a path. */
  fillMenus() {
    const { outputs, measures, points } = this.assembly;
    const { output, up, across } = this.menus;
    offer(output, outputs.filter((one) => one.moves).map((one) => one.name), [output.value, this.design.output]);
    const names = seriesOf(this.assembly).map((one) => one.name);
    const path = ["y", "x"].map((part) => `${points.find((point) => point.traced)?.name}.${part}`);
    offer(up, names, [up.value, measures[0]?.name, ...path, names.at(-1)]);
    offer(across, names, [across.value, ...[...path, "input"].filter((name) => name !== up.value), names.at(-1)]);
  }

  showStudies() {
    for (const charts of this.studies) charts.load([]);
    byId("studies").replaceChildren();
    this.studies = this.assembly.studies.map(({ title, warnings, charts, tables }) => {
      const drawn = this.chartsIn(html("div"));
      byId("studies").append(html("section", {}, html("h2", {}, title), html("ul", { class: "warnings" }, ...listed(warnings)), drawn.element, ...tables.map(captioned)));
      drawn.load(charts.map((chart) => studyPlot(this.assembly, chart)));
      return drawn;
    });
  }

  showCharts() {
    const { design, assembly, output, charts, menus } = this;
    const series = seriesOf(assembly);
    const [up, across] = [menus.up, menus.across].map((menu) => series[menu.selectedIndex]);
    charts.measures.load(measurePlots(assembly));
    charts.motion.load([...(output ? motionPlots(assembly, output) : []), ...transmissionPlots(design, assembly), ...errorPlots(design, assembly)]);
    charts.cross.load([crossPlot(assembly, up, across)]);
    this.player.load(assembly);
  }

  showStep() {
    const { step, direction } = this.player;
    byId("readout").replaceChildren(...readout(this.design, this.assembly, this.output, step));
    byId("open").hidden = Boolean(this.assembly.assembled[step]);
    this.transport.show();
    this.stage.show(step, direction);
    for (const charts of [...Object.values(this.charts), ...this.studies]) charts.show(step);
  }

  async follow() {
    try {
      const response = await fetch("/", { cache: "no-store", headers: { "If-None-Match": `"${this.version}"` } });
      if (response.status === 200) this.load(dataOf(new DOMParser().parseFromString(await response.text(), "text/html")));
    } catch {
      this.version = "lost";
      showError("psalm view is not answering, so this page no longer follows the spec.");
    }
    setTimeout(() => this.follow(), POLL_MILLISECONDS);
  }
}

const report = new Report();
report.load(dataOf(document));
if (report.version && location.protocol === "http:") report.follow();

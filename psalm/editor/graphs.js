// The charts under the drawing, a few at a time.

import { Charts } from "../page/charts.js";
import { byId, found, offer } from "../page/dom.js";
import { errorPlots, measurePlots, motionPlots, studyPlot, transmissionPlots } from "../page/plots.js";
import { least } from "./picking.js";

/** @import {Plot} from "../page/charts.js" */
/** @import {Player} from "../page/player.js" */
/** @import {Design} from "../page/types.js" */
/** @import {Work} from "./work.js" */

const [OVERVIEW, RATES, MEASURES, ERRORS] = ["Overview", "Velocity and acceleration", "Measures", "Errors"];

export class Graphs {
  #group = found("group", HTMLSelectElement);
  #output = found("output", HTMLSelectElement);
  /** @type {string | undefined} */
  #chosen;
  /** @type {string[]} */
  #studies = [];
  /** @type {number[]} The inputs of the charts' steps. */
  #inputs = [];
  #isFromFindings = false;

  /**
   * @param {Work} work
   * @param {Player} player
   */
  constructor(work, player) {
    this.work = work;
    this.player = player;
    this.charts = new Charts(byId("charts"), (input) => player.stopAt(input));
    this.#group.addEventListener("change", () => (this.#group.blur(), work.refresh()));
    this.#output.addEventListener("change", () => ((this.#chosen = this.#output.value), this.#output.blur(), work.refresh()));
    work.on("picture", () => this.#load());
    work.on("findings", () => this.#onFindings());
  }

  get needs() {
    return { output: this.#chosen, measures: [OVERVIEW, MEASURES, ""].includes(this.#group.value) };
  }

  #offer() {
    const { view, findings } = this.work;
    if (findings.studies || !view?.isAssessed) this.#studies = (findings.studies ?? []).filter(({ charts }) => charts.length).map(({ title }) => title);
    const names = [OVERVIEW, RATES, ...(view?.hasMeasures ? [MEASURES] : []), ...(findings.goals?.length ? [ERRORS] : []), ...this.#studies];
    offer(this.#group, names, [this.#group.value]);
  }

  #onFindings() {
    const before = this.#group.value;
    this.#offer();
    if (this.#isFromFindings || before !== this.#group.value) this.#load();
    byId("charts").classList.toggle("outdated", this.#isFromFindings && !(this.work.hasFreshFindings && (before === ERRORS || this.work.findings.studies)));
  }

  #load() {
    const { view, findings, isDragging } = this.work;
    const { assembly, design } = view ?? {};
    byId("graphs").classList.toggle("empty", !design);
    if (!assembly || !design) return this.charts.load([]);
    this.#offer();
    offer(this.#output, assembly.outputs.filter(({ moves }) => moves).map(({ name }) => name), [design.output]);
    const group = this.#group.value;
    const output = assembly.outputs.find(({ name }) => name === design.output);
    const motion = output ? motionPlots(assembly, output) : [];
    const study = findings.studies?.find(({ title }) => title === group);
    const travel = findings.travel ?? assembly;
    /** @type {Record<string, () => Plot[]>} */
    const plots = {
      [OVERVIEW]: () => [...measurePlots(assembly).slice(0, 2), ...motion.slice(0, 1), ...transmissionPlots(design, assembly), ...motion.slice(1)].slice(0, 3),
      [RATES]: () => motion,
      [MEASURES]: () => measurePlots(assembly),
      [ERRORS]: () => errorPlots(/** @type {Design} */ ({ ...design, ...findings }), travel),
    };
    this.#isFromFindings = ![OVERVIEW, RATES, MEASURES].includes(group);
    this.#output.hidden = ![OVERVIEW, RATES].includes(group);
    if (!plots[group] && !study) return; // the old charts stay, dimmed, until the study is made again
    this.#inputs = (this.#isFromFindings ? travel : assembly).input;
    this.charts.load(plots[group]?.() ?? study?.charts.map((chart) => studyPlot(travel, chart)), { steady: isDragging });
    this.follow();
  }

  follow() {
    this.charts.show(least([...this.#inputs.keys()], (step) => Math.abs(this.#inputs[step] - this.player.input)) ?? 0);
  }
}

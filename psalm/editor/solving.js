// Running synthesis or a search, and comparing and taking its answers.

import { byId, found, html, svg } from "../page/dom.js";
import { Stage } from "../page/stage.js";
import { hasSizes } from "./exporting.js";
import { Fields } from "./fields.js";
import { banner, button, complain, sentence, tell } from "./notices.js";
import { ask } from "./server.js";

/** @import {Answer, Job} from "./types.js" */
/** @import {Work} from "./work.js" */

const SWITCHES = ["full_rotation", "buildable"];

/** @param {string} id */
const input = (id) => found(id, HTMLInputElement);

export class Solving {
  /** @type {Answer[]} */
  answers = [];
  /** The text that they answer. */
  #asked = "";
  /** @type {string | undefined} The job whose end has been shown. */
  #ended;
  /** @type {string | undefined} The job that was started from this page. */
  #own;
  /** @type {Map<string, number>} How often each task has been run on this text, so that another run tries afresh. */
  #runs = new Map();
  #isRunning = false;

  /** @param {Work} work */
  constructor(work) {
    this.work = work;
    this.limits = new Fields(byId("limits"), work);
    const links = found("links", HTMLSelectElement);
    const seconds = found("seconds", HTMLSelectElement);
    byId("synthesize").addEventListener("click", () => this.start("synthesize", { local: input("local").checked, step: Number(input("step").value) || null }));
    byId("search").addEventListener("click", () => this.start("search", { links: Number(links.value), seconds: Number(seconds.value) || null }));
    byId("four-bars").addEventListener("click", () => this.start("four_bars"));
    byId("free-all").addEventListener("click", () => work.edit({ do: "free_all" }));
    byId("finish").addEventListener("click", () => this.#stop(true));
    byId("stop").addEventListener("click", () => this.#stop(false));
    links.addEventListener("change", () => work.view?.search.links && work.edit({ do: "value", place: ["search", "links"], text: links.value }));
    input("slides").addEventListener("change", () => work.edit({ do: "switch", place: ["search", "slides"], on: input("slides").checked }));
    for (const key of SWITCHES) input(key).addEventListener("change", () => this.#switch(key));
    work.on("view", () => work.isDragging || this.#showChoices());
    work.on("text", () => this.#showTrial());
  }

  /** @param {string} key */
  async #switch(key) {
    const on = input(key).checked || null;
    if (on && key === "buildable" && !(await hasSizes(this.work))) return this.#showChoices();
    await this.work.edit({ do: "switch", place: [...(this.work.view?.limits ?? []), key], on });
  }

  #showChoices() {
    const { view } = this.work;
    if (!view) return;
    const hasLinkage = view.form === "sketch" || view.form === "loops";
    const links = found("links", HTMLSelectElement);
    this.limits.load(view.fields.filter(({ group }) => group === "Limits"));
    for (const key of SWITCHES) input(key).checked = view.switches.includes(key);
    input("slides").checked = view.search.slides;
    if (view.search.links && [...links.options].some(({ value }) => Number(value) === view.search.links)) links.value = String(view.search.links);
    byId("unasked").hidden = view.asks;
    byId("choices").hidden = !view.asks || this.#isRunning;
    byId("of-dimensions").hidden = !hasLinkage;
    byId("of-linkages").hidden = view.form === "four_bar";
    byId("of-poses").hidden = view.form !== "four_bar";
    byId("freed").textContent = view.free ? `Keep this linkage, and choose its ${view.free} free dimension${view.free > 1 ? "s" : ""}.` : "Keep this linkage. No dimension is free yet: free some under Dimensions, or all at once.";
    found("synthesize", HTMLButtonElement).disabled = !view.free;
  }

  /** For a spec that has no linkage. */
  begin() {
    if (!this.#isRunning) byId(this.work.view?.form === "four_bar" ? "four-bars" : "search").click();
  }

  /** @type {(task: string, options?: object) => Promise<void>} */
  async start(task, options = {}) {
    const { work } = this;
    await work.settled();
    if (work.tried) work.tryOut(null);
    const { text } = work.history.now;
    const run = JSON.stringify([task, options, text]);
    const seed = this.#runs.get(run) ?? 0;
    const started = await ask("start", { task, text, seed, ...options }).catch(complain);
    if (!started) return;
    this.#runs.set(run, seed + 1);
    this.#own = started.job.name;
    this.show(started.job);
  }

  /** @param {boolean} keepsBest */
  #stop(keepsBest) {
    ask("stop", { keep_best: keepsBest }).then(({ job }) => this.show(job), complain);
  }

  /** @param {Job | null} job */
  show(job) {
    if (!job || job.name === this.#ended) return;
    this.#isRunning = ["running", "finishing"].includes(job.state);
    document.body.classList.toggle("solving", this.#isRunning);
    byId("running").hidden = !this.#isRunning;
    byId("working").hidden = !this.#isRunning;
    byId("outcome").hidden = this.#isRunning;
    this.#showChoices();
    byId("progress-text").textContent = `${job.state === "finishing" ? "Finishing. " : ""}${job.text} · ${job.seconds} s`;
    found("finish", HTMLButtonElement).disabled = job.state !== "running";
    if (job.share === undefined) byId("progress").removeAttribute("value");
    else found("progress", HTMLProgressElement).value = job.share;
    if (this.#isRunning) return;
    this.#ended = job.name;
    this.#list(job).catch(complain);
  }

  /** @param {Job} job */
  async #list({ state, name }) {
    const { asked, answers = [], error, notes = [] } = await ask("answers");
    [this.answers, this.#asked] = [answers, asked];
    const said = state === "stopped" ? ["It was stopped."] : error ? [error] : notes;
    byId("outcome-notes").replaceChildren(...said.map((/** @type {string} */ text) => html("li", { class: error ? "fault" : "" }, sentence(text))));
    byId("answers").replaceChildren(...this.answers.map((answer, rank) => this.#card(answer, rank)));
    byId("solve").scrollTop = 0;
    if (name === this.#own && this.answers.length && this.work.history.now.text === asked && !this.work.isDragging) this.work.tryOut(this.answers[0]);
    else if (name === this.#own && this.answers.length) tell("The answers are ready, under Solve.");
  }

  /** @type {(answer: Answer, rank: number) => HTMLElement} */
  #card(answer, rank) {
    const picture = svg("svg", { class: "thumbnail", "aria-hidden": "true" });
    new Stage(picture).load(answer.assembly);
    const figures = answer.figures.filter(([name], _, all) => name !== "Objective" || all.length < 4).map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value)));
    const warnings = answer.warnings.length ? [html("small", { title: answer.warnings.join("\n") }, `${answer.warnings.length} warning${answer.warnings.length > 1 ? "s" : ""}`)] : [];
    const card = button("", () => this.work.tryOut(answer), { class: "answer" });
    card.append(picture, html("div", {}, html("b", {}, `${rank + 1}. ${answer.name}`), ...warnings, html("dl", {}, ...figures)), ...answer.warnings.map((text) => html("p", {}, sentence(text))));
    return card;
  }

  /** The other answers, whose paths are drawn beside the one on trial. */
  get rivals() {
    const { tried } = this.work;
    return tried ? this.answers.flatMap((answer) => (answer !== tried && answer.assembly ? [answer.assembly] : [])) : [];
  }

  #showTrial() {
    const { work } = this;
    const { tried } = work;
    [...byId("answers").children].forEach((card, rank) => card.setAttribute("aria-pressed", String(this.answers[rank] === tried)));
    const isLate = work.history.now.text !== this.#asked && !this.answers.some(({ text }) => text === work.history.now.text);
    const said = tried && `Trying answer ${this.answers.indexOf(tried) + 1}: ${tried.name}.${isLate ? " It is for the spec as it was when the search began, so taking it drops your later changes." : ""}`;
    banner("trial", said, { "Take it": () => work.tried && work.replace({ text: work.tried.text }), "Back to mine": () => work.tryOut(null) });
  }
}

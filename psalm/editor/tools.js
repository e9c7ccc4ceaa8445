// The rail of tools, and the pointer and the keys that work whichever is in hand.

import { byId, html, svg } from "../page/dom.js";
import { formatted } from "../page/numbers.js";
import { button } from "./notices.js";
import { Placing } from "./placing.js";
import { bearing, distance, plus, polar, rounded } from "./plane.js";

/** @import {Player} from "../page/player.js" */
/** @import {Drag, Stage} from "../page/stage.js" */
/** @import {Point} from "../page/types.js" */
/** @import {Entry} from "./kit.js" */
/** @import {Picker} from "./picking.js" */
/** @import {Sheet, Trial} from "./sheet.js" */
/** @import {Work} from "./work.js" */
/**
 * @typedef {object} Tool
 * @property {() => string} hint
 * @property {(at: Point, event: PointerEvent) => void} hover
 * @property {(at: Point, event: PointerEvent) => Drag | null} press With null, the pointer pans.
 * @property {() => boolean} escape Whether it had anything to give up.
 * @property {() => HTMLElement[]} [options]
 * @property {() => void} [taken]
 */

/** @param {Event} event */
export const isTyping = ({ target }) => target instanceof Element && target.matches("textarea, select, dialog *, input:not([type=range], [type=checkbox])");

/** What the tools work with. */
export class Desk {
  /** @type {Entry[]} */
  #entries = [];
  /** @type {Entry | undefined} */
  inHand;
  /** @type {Point} */
  #pointer = [0, 0];

  /** @param {{work: Work, stage: Stage, picker: Picker, sheet: Sheet, player: Player}} parts */
  constructor({ work, stage, picker, sheet, player }) {
    this.work = work;
    this.stage = stage;
    this.picker = picker;
    this.sheet = sheet;
    this.player = player;
    stage.claim = (at, event) => {
      if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
      return event.button === 0 && work.view && this.inHand ? this.inHand.tool.press(at, event) : null;
    };
    stage.element.addEventListener("pointermove", (event) => {
      const tool = this.inHand?.tool;
      this.#pointer = stage.pointed(event);
      if (!event.buttons || (tool instanceof Placing && !tool.manner.isFreehand)) tool?.hover(this.#pointer, event);
    });
    stage.element.addEventListener("pointerleave", () => this.show({ ...sheet.trial, snap: undefined, hover: undefined }));
    stage.element.addEventListener("contextmenu", (event) => (event.preventDefault(), this.#escape()));
    document.addEventListener("keydown", (event) => this.#onKey(event), true);
    work.on("view selection", () => this.prompt());
  }

  /** @param {Entry[]} entries */
  furnish(entries) {
    this.#entries = entries;
    for (const { name, key, icon, startsGroup } of entries) {
      const node = button(name, () => this.take(name), { id: `tool-${name.toLowerCase()}`, title: `${name} (${key.toUpperCase()})`, class: startsGroup ? "first" : "" });
      node.prepend(svg("svg", { viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: icon })));
      byId("tools").append(node);
    }
    this.take("Select");
  }

  /** @param {string} name */
  take(name) {
    if (this.inHand?.name !== "Select") this.inHand?.tool.escape();
    this.inHand = this.#entries.find((entry) => entry.name.toLowerCase() === name.toLowerCase());
    for (const node of byId("tools").children) node.setAttribute("aria-pressed", String(node.textContent === this.inHand?.name));
    document.body.dataset.tool = this.inHand?.name;
    this.stage.element.style.cursor = "";
    if (this.inHand?.name !== "Select" && this.player.playing) this.player.toggle();
    this.inHand?.tool.taken?.();
    this.show({});
    this.prompt();
  }

  /** @param {Trial} trial */
  show(trial) {
    this.sheet.trial = trial;
    // In a drag it is drawn with the linkage, which spares a frame.
    if (!this.work.isDragging || !trial.snap) this.sheet.follow();
  }

  prompt() {
    const [tool, holder] = [this.inHand?.tool, byId("options")];
    const options = tool?.options?.() ?? [];
    const hint = tool?.hint() ?? "";
    if (byId("hint").textContent !== hint) byId("hint").textContent = hint;
    if (options.length !== holder.children.length || options.some((node, rank) => node !== holder.children[rank])) holder.replaceChildren(...options);
  }

  #escape() {
    if (!this.inHand?.tool.escape()) this.take("Select");
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (isTyping(event) || event.ctrlKey || event.metaKey || event.altKey || !event.key) return;
    const tool = this.inHand?.tool;
    const entry = this.#entries.find(({ key }) => key === event.key.toLowerCase());
    if (event.key === "Escape") this.#escape();
    else if (entry && !this.work.isDragging) this.take(entry.name);
    else if (event.key === "Enter" && tool instanceof Placing && tool.snaps.length) tool.finish();
    else if (/^[-\d.]$/.test(event.key) && tool instanceof Placing) this.#type(tool, event.key);
    else return;
    event.preventDefault();
  }

  /** Two boxes by the pointer: x and y for a first point, and after it a length and an angle. @type {(tool: Placing, key: string) => void} */
  #type(tool, key) {
    const { anchor } = tool;
    const at = this.sheet.trial.snap?.at ?? this.#pointer;
    const isPolar = anchor && tool.manner.shape?.() !== "box";
    const values = isPolar ? [distance(anchor, at) || 50 / this.stage.scale, rounded(bearing(anchor, at), 0.1)] : at;
    const labels = isPolar ? ["Length", "Angle"] : ["x", "y"];
    const inputs = values.map((value, rank) => html("input", { value: formatted(value, 6).replace("−", "-"), "aria-label": labels[rank], inputmode: "decimal", required: "", pattern: "\\s*-?(\\d+\\.?\\d*|\\.\\d+)\\s*" }));
    const [x, y] = this.stage.toScreen(at).map((part, axis) => Math.min(Math.max(part + 16, 0), [this.stage.width - 220, this.stage.height - 70][axis]));
    const form = html("form", { id: "typed", style: `left:${x}px;top:${y}px` }, ...inputs.map((input, rank) => html("label", {}, labels[rank], input)), html("button", { hidden: "" }));
    const close = () => form.contains(document.activeElement) && /** @type {HTMLElement} */ (document.activeElement).blur();
    form.addEventListener("focusout", ({ relatedTarget }) => relatedTarget instanceof Node && form.contains(relatedTarget) ? null : form.remove());
    form.addEventListener("keydown", (event) => {
      if (event.key === "Escape") close();
      if (event.key !== "Tab" && event.key !== ",") return;
      event.preventDefault();
      const other = inputs[event.target === inputs[0] ? 1 : 0];
      other.focus();
      other.select();
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const [first, second] = inputs.map((input) => Number(input.value));
      close();
      if (!tool.snaps.length && tool.manner.isReady?.() === false) return;
      const point = isPolar ? plus(anchor, polar(first, second)).map((part) => rounded(part, 1e-6)) : [first, second];
      const isInView = this.stage.toScreen(point).every((part, axis) => part > 0 && part < [this.stage.width, this.stage.height][axis]);
      if (!isInView) this.stage.fit(this.sheet.box([point, ...tool.snaps.map((snap) => snap.at)]));
      tool.place({ at: point, guides: [] }, 1e-9);
    });
    byId("stage-frame").append(form);
    const start = inputs[isPolar && ["Slide", "Pose"].includes(this.inHand?.name ?? "") ? 1 : 0];
    start.value = key;
    start.focus();
  }
}

// The window on a drawing: its view, the map between the model and the screen, and the pointers that move it.

import { svg } from "./dom.js";
import { Drawing } from "./drawing.js";
import { formatted, roundStep } from "./numbers.js";

/** @import {Assembly, Point} from "./types.js" */
/** @typedef {{x: number, y: number, scale: number}} View The model's point at the middle, and the pixels to its unit. */
/**
 * @typedef {object} Drag What becomes of a claimed pointer. `at` is in the model's coordinates.
 * @property {(at: Point, event: PointerEvent) => void} [move]
 * @property {(at: Point, event: PointerEvent) => void} [end]
 * @property {() => void} [cancel]
 */

/** Sends a "view" event whenever the map from the model to the screen may have changed. */
export class Stage extends EventTarget {
  /** The caller's own layer beneath the linkage, in the model's coordinates, with y upwards. */
  underlay = svg("g");
  /** The caller's own layer above the linkage, in pixels, for handles. */
  overlay = svg("g");
  /**
   * Asked about each pointer that goes down. One that it claims does not pan.
   * @type {(at: Point, event: PointerEvent) => Drag | null | undefined}
   */
  claim = () => null;
  /** @type {View | null} While this is null, the view fits `box`. */
  view = null;
  /** @type {Point[]} The lower left and upper right corners of all that there is to see. */
  box = [[-100, -100], [100, 100]];
  /** @type {Drawing | null} */
  drawing = null;
  /** @type {string | null} */
  units = null;
  /** @type {number | null} */
  step = null;
  direction = 1;
  width = 600;
  height = 400;
  #linkage = svg("g");
  #world = svg("g", {}, this.underlay, this.#linkage);
  #pins = svg("g");
  #ruler = svg("g");
  /** @type {Map<number, Point>} */
  #panning = new Map();
  /** @type {Map<number, Drag>} */
  #claimed = new Map();
  /** @type {View | null} */
  #beforePanning = null;

  /** @param {SVGSVGElement} element */
  constructor(element) {
    super();
    this.element = element;
    element.classList.add("stage");
    element.replaceChildren(this.#world, this.#ruler, this.#pins, this.overlay);
    element.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    element.addEventListener("pointerdown", (event) => this.#onDown(event));
    element.addEventListener("pointermove", (event) => this.#onMove(event));
    element.addEventListener("pointerup", (event) => this.#release(event)?.end?.(this.pointed(event), event));
    element.addEventListener("pointercancel", (event) => this.#onCancel(event));
    new ResizeObserver(() => this.#measure()).observe(element);
    this.#measure();
  }

  /**
   * Draw an assembly, or nothing. The step stays, and so does a view that has been moved or held.
   * @param {Assembly | null} assembly
   * @param {string | null} [units]
   * @param {Assembly[]} [rivals] Other designs, whose traced paths are drawn for comparison.
   */
  load(assembly, units = this.units, rivals = []) {
    this.units = units;
    this.drawing = assembly && new Drawing(assembly, rivals);
    this.box = assembly?.box ?? this.box;
    this.#linkage.replaceChildren(...(this.drawing?.inModel ?? []));
    this.#pins.replaceChildren(...(this.drawing?.onScreen ?? []));
    this.layOut();
  }

  /** @returns {View} */
  get camera() {
    const [[left, bottom], [right, top]] = this.box;
    return this.view ?? { x: (left + right) / 2, y: (bottom + top) / 2, scale: Math.min(this.width / (right - left), this.height / (top - bottom)) };
  }

  get scale() {
    return this.camera.scale;
  }

  /** @param {Point} point */
  toScreen([x, y]) {
    const { camera } = this;
    return [this.width / 2 + (x - camera.x) * camera.scale, this.height / 2 - (y - camera.y) * camera.scale];
  }

  /** @param {Point} pixel */
  toModel([x, y]) {
    const { camera } = this;
    return [camera.x + (x - this.width / 2) / camera.scale, camera.y - (y - this.height / 2) / camera.scale];
  }

  /**
   * The pixel of the stage under a pointer.
   * @param {MouseEvent} event
   */
  locate(event) {
    const { left, top } = this.element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /**
   * The point of the model under a pointer.
   * @param {MouseEvent} event
   */
  pointed(event) {
    return this.toModel(this.locate(event));
  }

  layOut() {
    const { scale, height } = this;
    this.#world.setAttribute("transform", `matrix(${scale} 0 0 ${-scale} ${this.toScreen([0, 0]).join(" ")})`);
    this.element.classList.toggle("fitted", !this.view);
    const length = roundStep(50 / scale);
    this.#ruler.replaceChildren(
      svg("path", { class: "ruler", d: `M12 ${height - 14}v4h${length * scale}v-4` }),
      svg("text", { class: "small scale", x: 18 + length * scale, y: height - 12 }, `${formatted(length)} ${this.units ?? ""}`),
    );
    this.drawing?.layOut((point) => this.toScreen(point));
    this.show(this.step);
    this.dispatchEvent(new Event("view"));
  }

  /** @param {number | null} step With null, the assembly's own first. */
  show(step, direction = this.direction) {
    [this.step, this.direction] = [step, direction];
    if (!this.drawing) return;
    const { input, start } = this.drawing.assembly;
    this.drawing.show(Math.min(step ?? start, input.length - 1), direction, this);
  }

  /** Keep the present view, whatever is loaded next. */
  hold() {
    this.view = this.camera;
  }

  fit(box = this.box) {
    [this.view, this.box] = [null, box];
    this.layOut();
  }

  /**
   * Zoom by `factor`, and move what was under the pixel `from` to `to`.
   * @param {number} factor
   */
  move(factor, from = [this.width / 2, this.height / 2], to = from) {
    const [[left, bottom], [right, top]] = this.box;
    const size = Math.hypot(right - left, top - bottom);
    const [x, y] = this.toModel(from);
    const scale = Math.min(Math.max(this.scale * factor, Math.min(this.scale, 3 / size)), Math.max(this.scale, 5e6 / size));
    this.view = { x: x - (to[0] - this.width / 2) / scale, y: y + (to[1] - this.height / 2) / scale, scale };
    this.layOut();
  }

  #measure() {
    const { width, height } = this.element.getBoundingClientRect();
    [this.width, this.height] = [width || this.width, height || this.height];
    this.element.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    this.layOut();
  }

  /** @param {WheelEvent} event */
  #onWheel(event) {
    // The plain wheel is the page's, if that can scroll. A pinch on a touchpad comes as small steps with Ctrl.
    const page = document.documentElement;
    if (!event.ctrlKey && !event.metaKey && page.scrollHeight > page.clientHeight) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 25 : 1);
    this.move(Math.exp(-0.01 * Math.max(-22, Math.min(22, pixels))), this.locate(event));
  }

  /** @param {PointerEvent} event */
  #onDown(event) {
    if (event.button === 2) return; // the menu would swallow the release
    const drag = this.claim(this.pointed(event), event);
    this.element.setPointerCapture(event.pointerId);
    if (!this.#panning.size) this.#beforePanning = this.view;
    if (!drag) return void this.#panning.set(event.pointerId, this.locate(event));
    // A view that fitted each new drawing would slide away under the pointer.
    this.hold();
    this.#claimed.set(event.pointerId, drag);
  }

  /** @param {PointerEvent} event */
  #onMove(event) {
    this.#claimed.get(event.pointerId)?.move?.(this.pointed(event), event);
    const from = this.#panning.get(event.pointerId);
    if (!from) return;
    const to = this.locate(event);
    const other = [...this.#panning].find(([id]) => id !== event.pointerId)?.[1];
    this.#panning.set(event.pointerId, to);
    if (!other) return this.move(1, from, to);
    const [before, after] = [from, to].map(([x, y]) => ({ apart: Math.hypot(x - other[0], y - other[1]) || 1, middle: [(x + other[0]) / 2, (y + other[1]) / 2] }));
    this.move(after.apart / before.apart, before.middle, after.middle);
  }

  /**
   * The browser has taken the finger to scroll the page, so its first few pixels were no pan.
   * @param {PointerEvent} event
   */
  #onCancel(event) {
    if (this.#panning.has(event.pointerId)) {
      this.view = this.#beforePanning;
      this.layOut();
    }
    this.#release(event)?.cancel?.();
  }

  /** @param {PointerEvent} event */
  #release({ pointerId }) {
    const drag = this.#claimed.get(pointerId);
    this.#claimed.delete(pointerId);
    this.#panning.delete(pointerId);
    return drag;
  }
}

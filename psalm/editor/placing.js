// The tools that place points: one, two or a string of them, by clicks, by a drag or by typing.

import { formatted, roundStep } from "../page/numbers.js";
import { bearing, distance, outlineOf, rounded } from "./plane.js";

/** @import {Point} from "../page/types.js" */
/** @import {Picker, Snap} from "./picking.js" */
/** @import {Desk, Tool} from "./tools.js" */
/** @import {Asked} from "./types.js" */
/**
 * @typedef {object} Manner
 * @property {(snaps: Snap[]) => string} hint For the point that comes next.
 * @property {(snaps: Snap[], isFreehand: boolean) => unknown} done
 * @property {() => number} count How many points it takes. With Infinity, the user says when they end.
 * @property {boolean} [chains] The last point starts the next.
 * @property {boolean} [isFreehand] A drag draws a line.
 * @property {() => Asked["shape"]} [shape]
 * @property {string} [style]
 * @property {(snaps: Snap[]) => Parameters<Picker["snap"]>[2]} [snapping]
 * @property {() => HTMLElement[]} [options]
 * @property {() => boolean} [isReady] Asked before the first point.
 */

/** In pixels. */
const [LEAST_DRAG, CLOSING] = [6, 12];

/** @implements {Tool} */
export class Placing {
  /** @type {Snap[]} */
  snaps = [];

  /**
   * @param {Desk} desk
   * @param {Manner} manner
   */
  constructor(desk, manner) {
    this.desk = desk;
    this.manner = manner;
  }

  hint() {
    return this.manner.hint(this.snaps);
  }

  options() {
    return this.manner.options?.() ?? [];
  }

  /** Where typed lengths are measured from. */
  get anchor() {
    return this.snaps.at(-1)?.at;
  }

  /** @type {(at: Point, event: MouseEvent) => Snap} */
  #snap(at, event) {
    const [first] = this.snaps;
    if (this.snaps.length > 2 && this.#isNear(at, first.at, CLOSING)) return first;
    return this.desk.picker.snap(at, event, { from: this.anchor, ...this.manner.snapping?.(this.snaps) });
  }

  /** @type {(first: Point, second: Point, pixels: number) => boolean} */
  #isNear(first, second, pixels) {
    return distance(first, second) * this.desk.stage.scale < pixels;
  }

  /** @type {(at: Point, event: MouseEvent) => void} */
  hover(at, event) {
    const [snap, { anchor }, shape] = [this.#snap(at, event), this, this.manner.shape?.() ?? "curve"];
    const points = [...this.snaps, snap].map((one) => one.at);
    const size = anchor && snap.at.map((part, axis) => formatted(Math.abs(part - anchor[axis]))).join(" × ");
    const span = anchor && (shape === "box" ? size : `${formatted(distance(anchor, snap.at), 4)} at ${formatted(rounded(bearing(anchor, snap.at), 0.1))}°`);
    const text = span ?? snap.joint ?? snap.at.map((part) => formatted(part)).join(", ");
    this.desk.show({ snap, text, style: this.manner.style, line: anchor && outlineOf({ shape, points }) });
  }

  /** @type {Tool["press"]} */
  press(from, event) {
    const isFirst = !this.snaps.length;
    if (isFirst && this.manner.isReady?.() === false) return {};
    this.place(this.#snap(from, event));
    if (!isFirst || !this.snaps.length) return {};
    /** @type {Point[]} */
    const trail = [from];
    let isDrag = false;
    return {
      move: (at) => {
        isDrag ||= !this.#isNear(at, from, LEAST_DRAG);
        trail.push(at);
        if (isDrag && this.manner.isFreehand && this.snaps.length) this.desk.show({ line: trail, style: this.manner.style });
      },
      end: (at, last) => {
        if (!isDrag || !this.snaps.length) return;
        if (this.manner.isFreehand) return this.#drawn(trail);
        this.place(this.#snap(at, last));
        if (this.manner.chains) this.escape();
      },
      cancel: () => this.escape(),
    };
  }

  /** A hand's tremor is smoothed out, and a line that ends near its start is closed. @param {Point[]} trail */
  #drawn(trail) {
    const step = roundStep(0.2 / this.desk.stage.scale);
    const isClosed = trail.some((point) => !this.#isNear(point, trail[0], 3 * CLOSING)) && this.#isNear(trail[0], trail[trail.length - 1], 2 * CLOSING);
    const smooth = trail.map((point, rank) => {
      const reach = Math.min(rank, trail.length - 1 - rank, 3);
      const near = trail.slice(rank - reach, rank + reach + 1).filter((other) => this.#isNear(other, point, 8));
      return point.map((_, axis) => rounded(near.reduce((sum, other) => sum + other[axis], 0) / near.length, step));
    });
    const spaced = smooth.filter((_, rank) => rank % Math.ceil(smooth.length / 4000) === 0);
    this.snaps = [...spaced, ...(isClosed ? [smooth[0]] : [])].map((at) => ({ at, guides: [] }));
    this.finish(true);
  }

  /** A point within `pixels` of the last ends the string. @param {Snap} snap */
  place(snap, pixels = 3) {
    const { anchor, manner } = this;
    const isOpenEnded = manner.count() === Infinity;
    if (anchor && this.#isNear(anchor, snap.at, pixels)) return void (isOpenEnded ? this.finish() : manner.chains && this.escape());
    const closes = this.snaps.length > 2 && distance(this.snaps[0].at, snap.at) === 0;
    this.snaps.push(snap);
    if (this.snaps.length >= manner.count() || closes) {
      this.finish();
      if (manner.chains && !snap.joint && !snap.link) this.snaps = [snap];
    }
    this.desk.prompt();
  }

  finish(isFreehand = false) {
    const { snaps } = this;
    this.escape();
    if (snaps.length >= Math.min(this.manner.count(), 2)) this.manner.done(snaps, isFreehand);
  }

  escape() {
    const had = this.snaps.length > 0;
    this.snaps = [];
    this.desk.show({});
    this.desk.prompt();
    return had;
  }
}

// What is under the pointer, and where a new point snaps to.

import { exists } from "../page/dom.js";
import { placeOf } from "../page/drawing.js";
import { roundStep } from "../page/numbers.js";
import { bearing, distance, distanceFrom, isInside, minus, nearestOn, outlineOf, over, plus, polar, rounded, times } from "./plane.js";

/** @import {Stage} from "../page/stage.js" */
/** @import {Body, Point} from "../page/types.js" */
/** @import {Asked, Spot} from "./types.js" */
/** @import {Work} from "./work.js" */
/** @typedef {{at: Point, joint?: string, link?: string, guides: Point[]}} Snap `guides` are the joints that it lines up with. */

/** In pixels. */
const REACH = { joint: 11, line: 7, align: 6, grid: 3 };
export const POSE_ARM = 34;

/** @type {(snap: Snap) => Spot} */
export const spotOf = ({ at: [x, y], joint, link }) => ({ x, y, joint, link });

/**
 * @template T
 * @param {T[]} things
 * @param {(thing: T) => number} cost
 * @param {number} most
 */
export function least(things, cost, most = Infinity) {
  return things.reduce((best, thing) => (cost(thing) < best.cost ? { thing, cost: cost(thing) } : best), { thing: /** @type {T | undefined} */ (undefined), cost: most }).thing;
}

export class Picker {
  snaps = true;
  /** @type {() => Point[]} Other points to snap to, such as the holes of a traced drawing. */
  landmarks = () => [];

  /**
   * @param {Work} work
   * @param {Stage} stage
   */
  constructor(work, stage) {
    this.work = work;
    this.stage = stage;
  }

  get assembly() {
    return this.stage.drawing?.assembly;
  }

  get step() {
    return Math.min(this.stage.step ?? 0, (this.assembly?.input.length ?? 1) - 1);
  }

  get gridStep() {
    return roundStep(22 / this.stage.scale);
  }

  /** Those that the spec names, where they are now. */
  get joints() {
    const { assembly } = this;
    return (this.work.view?.joints ?? []).flatMap((joint) => {
      const index = assembly?.points.findIndex(({ name }) => name === joint.name) ?? -1;
      const at = assembly && index >= 0 ? placeOf(assembly, index, this.step) : [null];
      return exists(at) ? [{ ...joint, at }] : [];
    });
  }

  /** Of points that coincide, a pin comes first. @type {(at: Point, except?: string) => Picker["joints"][0] | undefined} */
  joint(at, except) {
    const others = this.joints.filter(({ name }) => name !== except);
    return least(others, (joint) => distance(at, joint.at) * this.stage.scale - 0.1 * joint.links.length, REACH.joint);
  }

  /** A body's origin and x axis, or null where it has none. @type {(body: Body, step?: number) => Point[] | null} */
  pose(body, step = this.step) {
    const { assembly } = this;
    if (!assembly || body.origin === null) return null;
    const [origin, angle] = [placeOf(assembly, body.origin, step), assembly.outputs[body.angle].series[0][0][step]];
    return exists(origin) && angle !== null ? [origin, polar(1, angle)] : null;
  }

  /** The moving link under a point, or within `reach` pixels of it. An edge comes before an inside. @param {Point} at */
  body(at, reach = REACH.line) {
    /** @param {Body} body */
    const gap = (body) => {
      const pose = this.pose(body);
      if (!pose || !this.work.view?.links.some(({ name }) => name === body.name)) return Infinity;
      const local = over(minus(at, pose[0]), pose[1]);
      const gaps = body.shapes.filter(({ style }) => style !== "hatch").map(({ style, corners }) => {
        const [line, isOpen] = [corners.filter(exists), style === "bar"];
        const fromEdge = distanceFrom(local, isOpen ? line : [...line, line[0]]) * this.stage.scale;
        return isOpen || !isInside(local, line) ? fromEdge : Math.min(fromEdge, style === "block" ? 0 : REACH.line - 0.1);
      });
      return Math.min(...gaps);
    };
    return least(this.assembly?.bodies ?? [], gap, reach);
  }

  /** A target, or a corner of what is selected. "turn" is the tip of a pose's arrow. @param {Point} at */
  handle(at) {
    const handles = (this.work.view?.asked ?? []).flatMap((asked) => {
      const isChosen = this.work.selection?.name === String(asked.place);
      /** @type {{asked: Asked, handle: number | "turn", at: Point}[]} */
      const own = isChosen || asked.shape === "point" ? asked.points.map((point, handle) => ({ asked, handle, at: point })) : [];
      return asked.angle === null ? own : [...own, { asked, handle: /** @type {const} */ ("turn"), at: plus(asked.points[0], polar(POSE_ARM / this.stage.scale, asked.angle)) }];
    });
    return least(handles, (one) => distance(at, one.at) * this.stage.scale, REACH.joint - 2);
  }

  /** @param {Point} at */
  outline(at) {
    return least(this.work.view?.asked ?? [], (asked) => distanceFrom(at, outlineOf(asked)) * this.stage.scale, REACH.line);
  }

  /**
   * To a joint, a link, a line through another joint or a round number. Shift holds the angle `from` a point to 15° steps, and Alt snaps to nothing.
   * @param {Point} at
   * @param {{altKey: boolean, shiftKey: boolean}} keys
   * @param {{from?: Point, except?: string, onLinks?: boolean, onJoints?: boolean, isExact?: boolean, others?: Point[]}} [options]
   * @returns {Snap}
   */
  snap(at, { altKey, shiftKey }, { from, except, onLinks = true, onJoints = true, isExact = false, others = [] } = {}) {
    const { scale } = this.stage;
    if (isExact) return { at: least(this.landmarks(), (point) => distance(at, point) * scale, REACH.line) ?? at, guides: [] };
    const joint = onJoints && !altKey ? this.joint(at, except) : undefined;
    if (joint) return { at: joint.at, joint: joint.name, guides: [] };
    const [link, isFree] = [onLinks && !altKey ? this.body(at)?.name : undefined, altKey || !this.snaps];
    const [step, fine] = [roundStep((isFree ? 0.3 : 2.5) / scale), roundStep(1e-4 / scale)];
    if (from && shiftKey) return { at: plus(from, polar(rounded(distance(from, at), step), rounded(bearing(from, at), 15))).map((part) => rounded(part, fine)), link, guides: [] };
    if (isFree) return { at: at.map((part) => rounded(part, step)), link, guides: [] };
    const landmark = least(this.landmarks(), (point) => distance(at, point) * scale, REACH.line);
    if (landmark) return { at: landmark.map((part) => rounded(part, fine)), link, guides: [] };
    const joints = this.joints.filter(({ name }) => name !== except);
    const onBar = link ? this.#onBar(at, joints.filter(({ links }) => links.includes(link)), step) : undefined;
    if (onBar) return { at: onBar.map((part) => rounded(part, fine)), link, guides: [] };
    const lines = [...(from ? [from] : []), ...joints.map((one) => one.at), ...others];
    const guides = at.map((part, axis) => least(lines, (point) => Math.abs(point[axis] - part) * scale, REACH.align));
    const onGrid = at.map((part) => rounded(part, Math.abs(rounded(part, this.gridStep) - part) * scale < REACH.grid ? this.gridStep : step));
    return { at: onGrid.map((part, axis) => guides[axis]?.[axis] ?? part), link, guides: guides.filter((point) => point !== undefined) };
  }

  /** On the line between two of a link's joints, at a round distance from the first. @type {(at: Point, joints: {at: Point}[], step: number) => Point | undefined} */
  #onBar(at, joints, step) {
    const sides = joints.flatMap((first, rank) => joints.slice(rank + 1).map((second) => [first.at, second.at]));
    const side = least(sides, (ends) => (distance(ends[0], ends[1]) ? distanceFrom(at, ends) * this.stage.scale : Infinity), REACH.line);
    if (!side) return undefined;
    const [first, second] = side;
    return plus(first, times(minus(second, first), [rounded(distance(first, nearestOn(at, first, second)), step) / distance(first, second), 0]));
  }
}

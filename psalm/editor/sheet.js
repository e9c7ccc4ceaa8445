// What the editor draws round the linkage: the grid, what is asked, the selection and a tool's trial lines.

import { exists, filled, pathThrough, svg } from "../page/dom.js";
import { formatted } from "../page/numbers.js";
import { POSE_ARM } from "./picking.js";
import { bearing, boxOf, distance, outlineOf, plus, polar, times } from "./plane.js";

/** @import {Stage} from "../page/stage.js" */
/** @import {Point} from "../page/types.js" */
/** @import {Picker, Snap} from "./picking.js" */
/** @import {Asked, Selection} from "./types.js" */
/** @import {Work} from "./work.js" */
/** @typedef {{snap?: Snap, line?: Point[], style?: string, text?: string, hover?: Selection}} Trial What a tool would do. */

const STYLES = { target: "wanted", curve: "wanted-curve", zone: "forbidden", pivots: "allowed", envelope: "allowed" };
/** Regions that would make the view this many times larger are left partly out of it. */
const DWARFING = 2.5;
const MOST_NUMBERED = 40;
const MOST_LENGTHS = 6;
const MOST_HANDLES = 150;

/** @type {(at: Point, style: string, r: number) => SVGElement} */
const ring = ([cx, cy], style, r) => svg("circle", { class: style, cx, cy, r });
/** @type {(at: Point, style: string, half: number) => SVGElement} */
const square = ([x, y], style, half) => svg("rect", { class: style, x: x - half, y: y - half, width: 2 * half, height: 2 * half, rx: 1.5 });
/** @type {(corners: Point[], style: string) => SVGElement} */
const line = (corners, style) => svg("path", { class: style, d: pathThrough(corners) });

export class Sheet {
  /** For a traced picture. */
  backdrop = svg("g");
  /** @type {Trial} */
  trial = {};
  #grid = svg("g", { class: "grid" });
  #outlines = svg("g");
  #asked = svg("g");
  #moving = svg("g");
  #sight = "";
  #drawn = "";

  /**
   * @param {Work} work
   * @param {Stage} stage
   * @param {Picker} picker
   */
  constructor(work, stage, picker) {
    this.work = work;
    this.stage = stage;
    this.picker = picker;
    stage.underlay.append(this.#grid, this.backdrop, this.#outlines);
    stage.overlay.append(this.#asked, this.#moving);
    stage.addEventListener("view", () => (this.#drawGrid(), this.draw()));
    work.on("selection", () => this.draw());
    work.on("findings", () => work.isDragging || this.draw());
  }

  /** Two corners of all that there is to see, with room round it. @param {Point[]} more */
  box(more) {
    const { assembly, asked = [] } = this.work.view ?? {};
    const near = [...(assembly?.box ?? []), ...asked.flatMap(({ kind, points }) => (kind === "target" || kind === "curve" ? points : [])), ...more];
    const all = [...near, ...asked.flatMap(outlineOf)];
    /** @param {Point[]} some */
    const size = (some) => distance(boxOf(some)[0], boxOf(some)[1]);
    const points = assembly && size(all) > DWARFING * size(near) ? near : all;
    if (!points.length) return [[-70, -60], [230, 150]];
    const [low, high] = boxOf(points);
    const room = 0.05 * Math.max(high[0] - low[0], high[1] - low[1]) * (assembly || points.length > near.length ? 1 : 10) || 100;
    return [plus(low, [-room, -room / 2]), plus(high, [room, 1.5 * room])];
  }

  #drawGrid() {
    const { stage } = this;
    if (this.#sight === (this.#sight = JSON.stringify([stage.camera, stage.width, stage.height]))) return;
    const [[left, top], [right, bottom], step] = [stage.toModel([0, 0]), stage.toModel([stage.width, stage.height]), this.picker.gridStep];
    /** @type {(low: number, high: number) => number[]} */
    const counts = (low, high) => Array.from({ length: Math.min((high - low) / step + 1, 400) }, (_, rank) => Math.ceil(low / step) + rank);
    /** @param {(count: number) => boolean} isDrawn */
    const lines = (isDrawn) => [...counts(left, right).filter(isDrawn).map((count) => `M${count * step} ${bottom}V${top}`), ...counts(bottom, top).filter(isDrawn).map((count) => `M${left} ${count * step}H${right}`)].join("");
    const kinds = { minor: lines((count) => count % 5 !== 0), major: lines((count) => count % 5 === 0), axes: lines((count) => count === 0) };
    this.#grid.replaceChildren(...Object.entries(kinds).map(([style, d]) => svg("path", { class: style, d })));
  }

  draw() {
    const { view, selection, findings, hasFreshFindings } = this.work;
    const asked = view?.asked ?? [];
    /** @param {Asked} one */
    const isChosen = (one) => selection?.name === String(one.place);
    const marks = (hasFreshFindings && findings.marks) || [];
    this.follow();
    if (this.#drawn === (this.#drawn = JSON.stringify([asked, marks, selection, this.#sight]))) return;
    const outlined = asked.filter(({ shape }) => shape !== "point");
    this.#outlines.replaceChildren(...outlined.map((one) => line(outlineOf(one), `${STYLES[one.kind]} ${isChosen(one) ? "chosen" : ""}`)));
    const misses = marks.flatMap(({ at, number }) => {
      const ends = at.filter(exists).map((point) => this.stage.toScreen(point));
      return ends.length === 2 && number ? [line(ends, "miss"), ring(ends[1], "achieved", 1.5)] : [];
    });
    this.#asked.replaceChildren(...misses, ...asked.flatMap((one) => this.#marksOf(one, isChosen(one), asked.length <= MOST_NUMBERED)));
  }

  /** @type {(asked: Asked, isChosen: boolean, isNumbered: boolean) => SVGElement[]} */
  #marksOf(asked, isChosen, isNumbered) {
    const points = asked.points.map((point) => this.stage.toScreen(point));
    /** @type {(at: Point, style?: string) => SVGElement} */
    const label = ([x, y], style = "") => svg("text", { class: `small ${style}`, x, y }, asked.label);
    if (asked.shape !== "point") {
      const handles = isChosen && !asked.source && points.length <= MOST_HANDLES ? points.map((point) => square(point, "handle", 3.5)) : [];
      const corner = boxOf(outlineOf(asked).map((point) => this.stage.toScreen(point)))[0];
      return [asked.shape === "curve" ? ring(points[0], "wanted start", 3) : label(plus(corner, [2, -9]), "scale"), ...handles];
    }
    const [at] = points;
    const tip = plus(at, polar(POSE_ARM, -(asked.angle ?? 0)));
    const barbs = [150, -150].map((turn) => plus(tip, polar(8, turn - (asked.angle ?? 0))));
    return [
      ...(isChosen ? [ring(at, "halo", 11)] : []),
      ...(asked.angle === null ? [] : [line([at, tip, barbs[0], tip, barbs[1]], "pose")]),
      filled(ring(at, "wanted", 5), { "data-target": asked.label }),
      ...(isNumbered ? [label(plus(at, polar(-14, asked.angle === null ? 90 : -asked.angle)))] : []),
    ];
  }

  /** What goes with the linkage as it moves, or with the pointer. */
  follow() {
    const { stage, trial, work } = this;
    const joints = this.picker.joints.map((joint) => ({ ...joint, at: stage.toScreen(joint.at) }));
    const states = { chosen: work.selection, hovered: trial.hover ?? (trial.snap?.link ? { kind: "link", name: trial.snap.link } : null) };
    for (const group of stage.element.querySelectorAll("[data-link]")) {
      for (const [style, part] of Object.entries(states)) group.classList.toggle(style, part?.kind === "link" && part.name === group.getAttribute("data-link"));
    }
    const nodes = joints.flatMap(({ name, at, room }) => [
      ...(room ? [square(at, "free", 9)] : []),
      ...(room && work.selection?.name === name ? [line(outlineOf({ shape: "box", points: room }).map((point) => stage.toScreen(point)), "free")] : []),
      ...(name === work.view?.driven?.pin ? [this.#motor(at)] : []),
      ...Object.entries(states).flatMap(([style, part]) => (part?.kind === "joint" && part.name === name ? [ring(at, `halo ${style}`, 11)] : [])),
    ]);
    nodes.push(...this.#lengths());
    if (trial.line) nodes.push(line(trial.line.map((point) => stage.toScreen(point)), `trial ${trial.style ?? ""}`));
    if (trial.snap) {
      const at = stage.toScreen(trial.snap.at);
      nodes.push(...trial.snap.guides.map((point) => line([stage.toScreen(point), at], "aligned")), trial.snap.joint ? ring(at, "halo", 11) : ring(at, "cursor", 3.5));
      const isNearEdge = at[0] > stage.width - 150;
      if (trial.text) nodes.push(svg("text", { class: `small reading ${isNearEdge ? "before" : "scale"}`, x: at[0] + (isNearEdge ? -16 : 16), y: at[1] + 22 }, trial.text));
    }
    this.#moving.replaceChildren(...nodes);
  }

  /** Of the selected link, or from the selected joint. */
  #lengths() {
    const [{ selection }, { joints }] = [this.work, this.picker];
    const own = joints.filter(({ name, links }) => (selection?.kind === "link" ? links.includes(selection.name) : selection?.kind === "joint" && name === selection.name));
    const pairs = own.flatMap((first, rank) => {
      const others = selection?.kind === "link" ? own.slice(rank + 1) : joints.filter(({ links }) => links.some((link) => link !== "frame" && first.links.includes(link)));
      return others.map((second) => [first.at, second.at]).filter(([from, to]) => distance(from, to) * this.stage.scale > 60);
    });
    const middles = pairs.map(([from, to]) => this.stage.toScreen(times(plus(from, to), [0.5, 0])));
    return pairs.slice(0, MOST_LENGTHS).flatMap(([from, to], rank) => {
      if (middles.slice(0, rank).some((other) => distance(other, middles[rank]) < 36)) return [];
      const [x, y] = middles[rank];
      const turn = ((bearing(from, to) + 450) % 180) - 90;
      return svg("text", { class: "length", y: -13, transform: `translate(${x} ${y}) rotate(${-turn})` }, formatted(distance(from, to), 4));
    });
  }

  /** An arrow round the input's pin. @param {Point} at */
  #motor(at) {
    const way = this.work.view?.design?.direction ?? 1;
    const arc = Array.from({ length: 15 }, (_, rank) => plus(at, polar(12, -90 + way * (70 - 10 * rank))));
    const barbs = [-30, 40].map((turn) => plus(arc[14], polar(4.5, -90 + way * (20 + turn))));
    return line([...arc, barbs[0], arc[14], barbs[1]], "motor");
  }
}

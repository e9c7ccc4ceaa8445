// One assembly as SVG. Each link is a group in its own axes, moved to the origin and angle that Python computed.

import { exists, filled, pathThrough, svg } from "./dom.js";
import { Label, boxRound } from "./labels.js";

/** @import {Assembly, Body, Place, Point} from "./types.js" */
/** @typedef {{toScreen: (point: Point) => Point, scale: number, width: number, height: number}} Sight */

/** @type {Record<string, number>} */
const LAYERS = { hatch: 0, ground: 0, wheel: 0, plate: 1, bar: 1, guide: 2, block: 3 };
const CURVE_COLOURS = ["var(--allowed)", "var(--series-4)"];
const NOWHERE = [null, null];

/** @type {(style: string, corners: Place[], closed?: boolean) => SVGPathElement} */
const line = (style, corners, closed) => svg("path", { class: style, d: pathThrough(corners, closed) });

/** @param {Body} body */
const colourOf = ({ colour, origin }) => (origin === null ? "var(--ink)" : `color-mix(in oklab, ${colour}, white var(--lift))`);

/** @type {(node: SVGElement, shown: unknown) => void} */
const display = (node, shown) => void (node.style.display = shown ? "" : "none");

/**
 * Where the point of this index is at a step.
 * @type {(assembly: Assembly, point: number, step: number) => Place}
 */
export const placeOf = (assembly, point, step) => assembly.outputs[point].series[0].map((part) => part[step]);

/**
 * The colour and name of each thing that a drawing shows.
 * @param {Assembly} assembly
 */
export const keyOf = ({ bodies, curves, wantedCurves, marks }) => [
  ...bodies.slice(1).map((body) => [colourOf(body), body.name]),
  ...curves.map((curve, index) => [CURVE_COLOURS[index], curve.name]),
  ...(wantedCurves.length ? [["color-mix(in srgb, var(--wanted) 40%, var(--paper))", "Wanted curve"]] : []),
  ...(marks.length ? [["var(--wanted)", "Wanted"], ["var(--ink)", "Achieved"]] : []),
];

/** @type {(assembly: Assembly, style: (point: Assembly["points"][0]) => string | false) => SVGPathElement[]} */
const paths = (assembly, style) =>
  assembly.points.flatMap((point, index) => {
    const name = style(point);
    return name ? [line(name, assembly.assembled.map((closes, step) => (closes ? placeOf(assembly, index, step) : NOWHERE)))] : [];
  });

/** @param {Assembly} assembly */
const rays = ({ marks, unit }) =>
  marks.flatMap(({ at, ways }) =>
    (ways ?? []).map(([dx, dy], side) => {
      const from = at[side];
      return line(side ? "achieved" : "wanted", exists(from) ? [from, [from[0] + 2.8 * unit * dx, from[1] + 2.8 * unit * dy]] : []);
    }),
  );

export class Drawing {
  /**
   * @param {Assembly} assembly
   * @param {Assembly[]} rivals Other designs, whose traced paths are drawn for comparison.
   */
  constructor(assembly, rivals) {
    this.assembly = assembly;
    const layers = [0, 1, 2, 3].map(() => svg("g"));
    this.bodies = assembly.bodies.map((body) => {
      const used = [...new Set(body.shapes.map(({ style }) => LAYERS[style]))];
      const groups = used.map((layer) => layers[layer].appendChild(svg("g", { style: `color:${colourOf(body)}`, "data-link": body.name })));
      for (const { style, corners } of body.shapes) groups[used.indexOf(LAYERS[style])].append(line(style, corners, style !== "bar" && style !== "hatch"));
      return groups;
    });
    const { loads } = assembly.loads[0];
    this.glyphs = loads.map((load) => load.glyphs.map(({ style, corners }) => line(`load ${style}`, corners, style !== "wire")));
    this.loadNames = loads.map(({ name }) => new Label(svg("text", { class: "load-name" }, name ?? ""), "italic 12px", [0, 1]));
    for (const glyph of this.glyphs.flat()) layers[glyph.classList.contains("payload") ? 0 : 3].append(glyph);
    /** What is drawn in the model's coordinates. */
    this.inModel = [
      ...assembly.regions.map(({ kind, corners }) => line(kind, corners, true)),
      ...assembly.curves.map(({ corners }, index) => filled(line("curve", corners), { style: `color:${CURVE_COLOURS[index]}` })),
      ...assembly.wantedCurves.map((corners) => line("wanted-curve", corners)),
      ...rivals.flatMap((rival) => paths(rival, (point) => point.traced && "rival")),
      ...paths(assembly, (point) => point.moves && (point.traced ? "traced" : "path")),
      ...layers,
      ...rays(assembly),
    ];
    this.marks = svg("g");
    this.joints = assembly.points.map(({ name, pin }) => svg("circle", { class: pin ? "joint pin" : "joint dot", r: pin ? 4.5 : 2.2, "data-point": name }));
    this.labels = assembly.labels.map(({ text, side }) => new Label(svg("text", { class: "label" }, text), "600 14px", side));
    const numbered = assembly.marks.length <= 10 ? assembly.marks.filter(({ number }) => number) : [];
    this.numbers = numbered.map(({ number, at, ways }) => ({ at: at[0], label: new Label(svg("text", { class: "label small" }, `${number}`), "11px", ways?.[0].map((part) => -part) ?? [0, 1]) }));
    this.grounds = assembly.bodies[0].shapes.filter(({ style }) => style === "ground").map(({ corners }) => corners[0]).filter(exists);
    const pinsLast = [false, true].flatMap((pin) => this.joints.filter((_, index) => assembly.points[index].pin === pin));
    /** Pins and text keep their size, so they are drawn in the screen's coordinates. */
    this.onScreen = [this.marks, ...pinsLast, ...[...this.numbers.map(({ label }) => label), ...this.loadNames, ...this.labels].map(({ node }) => node)];
  }

  /** @param {(point: Point) => Point} toScreen */
  layOut(toScreen) {
    const dots = this.assembly.marks.flatMap(({ at }) => {
      const [wanted, achieved] = at.map((place) => (exists(place) ? toScreen(place) : null));
      return [
        wanted && svg("circle", { class: "wanted", cx: wanted[0], cy: wanted[1], r: 5 }),
        achieved && svg("circle", { class: "achieved", cx: achieved[0], cy: achieved[1], r: 1.2 }),
      ];
    });
    this.marks.replaceChildren(...dots.filter((node) => node !== null));
  }

  /**
   * @param {number} step
   * @param {number} direction The way that the input moves, with which loads may differ.
   * @param {Sight} view
   */
  show(step, direction, view) {
    const { assembly } = this;
    const { loads } = assembly.loads.find((way) => way.direction === direction) ?? assembly.loads[0];
    loads.forEach(({ glyphs }, index) => {
      glyphs.forEach(({ poses }, rank) => {
        const [node, pose] = [this.glyphs[index][rank], poses[step]];
        display(node, pose);
        if (pose) node.setAttribute("transform", `matrix(${pose.join(" ")})`);
      });
    });
    assembly.bodies.forEach((body, index) => {
      const [x, y] = body.origin === null ? [0, 0] : placeOf(assembly, body.origin, step);
      const angle = assembly.outputs[body.angle].series[0][0][step];
      for (const group of this.bodies[index]) {
        display(group, x !== null && angle !== null);
        group.setAttribute("transform", `translate(${x ?? 0} ${y ?? 0}) rotate(${angle ?? 0})`);
      }
    });
    this.joints.forEach((joint, point) => {
      const place = placeOf(assembly, point, step);
      display(joint, exists(place));
      if (!exists(place)) return;
      const [cx, cy] = view.toScreen(place);
      filled(joint, { cx, cy });
    });
    this.#label(step, loads.map(({ namedAt }) => namedAt?.[step] ?? NOWHERE), view);
  }

  /**
   * @param {number} step
   * @param {Place[]} loadPlaces
   * @param {Sight} view
   */
  #label(step, loadPlaces, view) {
    const { points, labels, marks, unit } = this.assembly;
    const size = unit * view.scale;
    const pins = points.map((_, point) => placeOf(this.assembly, point, step));
    const taken = [
      ...[...pins, ...marks.map(({ at }) => at[0])].filter(exists).map((place) => boxRound(view.toScreen(place), 6.5)),
      ...this.grounds.map(([x, y]) => boxRound(view.toScreen([x, y - 1.1 * unit]), 1.35 * size, 1.1 * size)),
    ];
    const away = 14 + Math.min(0.7 * size, 12);
    const named = labels.map(({ point }, index) => ({ label: this.labels[index], at: pins[point], away, moves: points[point].moves }));
    // What stands still chooses first, so that it is the moving labels that give way.
    const all = [
      ...named.filter(({ moves }) => !moves),
      ...this.numbers.map((one) => ({ ...one, away: 16 })),
      ...named.filter(({ moves }) => moves),
      ...this.loadNames.map((label, index) => ({ label, at: label.node.textContent ? loadPlaces[index] : NOWHERE, away: 0 })),
    ];
    for (const { label, at, away } of all) {
      display(label.node, exists(at));
      if (exists(at)) label.place(view.toScreen(at), away, taken, [0, 0, view.width, view.height]);
    }
  }
}

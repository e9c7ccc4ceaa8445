// Charts, drawn at the size that they have on the screen. plots.js says what is in each.

import { exists, filled, html, keyEntry, pathThrough, svg } from "./dom.js";
import { download } from "./download.js";
import { widthOf } from "./labels.js";
import { formatted, roundStep, ticks } from "./numbers.js";

/** @import {Place, Value} from "./types.js" */
/** @typedef {(value: number) => number} Scale */
/**
 * @typedef {object} Axis
 * @property {string} title
 * @property {number[]} range
 * @property {number[]} [steps] The steps to number it in, finest first, in place of 1, 2 and 5.
 * @property {boolean} [logarithmic] The range is then in powers of ten.
 * @property {(number[] | null | undefined)[]} [limits] The bounds on each line.
 */
/**
 * @typedef {object} Plot
 * @property {Axis} across
 * @property {Axis} up Its title is the chart's.
 * @property {Value[]} xs
 * @property {Value[][]} series
 * @property {string[]} parts The name of each series.
 * @property {string[]} [names] The design that each value is of.
 * @property {boolean} [dots]
 * @property {number[][]} [shaded]
 * @property {number[]} [inputs] The input at each step, if the chart has a cursor.
 * @property {boolean} [crossed] It is not against the input, so its cursor is a dot.
 * @property {(places: Place[], edges: number[]) => SVGElement[]} [marks] Draws in place of the first series.
 */

/** @param {number} index */
const colour = (index) => `var(--series-${index % 9})`;

/** @type {(axis: Axis, from: number, to: number) => Scale} */
function scaleOf({ range: [low, high], logarithmic }, from, to) {
  return (value) => {
    const share = ((logarithmic ? Math.log10(value) : value) - low) / (high - low || 1);
    return Math.round(10 * (from + Math.max(-50, Math.min(50, share)) * (to - from))) / 10;
  };
}

/** @type {(axis: Axis, most: number) => {value: number, text: string}[]} */
function numbered({ range, steps, logarithmic }, most) {
  const least = (range[1] - range[0]) / most;
  if (!least) return [{ value: range[0], text: formatted(range[0]) }];
  if (logarithmic) return ticks(range, Math.ceil(least)).map(({ value }) => ({ value: 10 ** value, text: formatted(10 ** value) }));
  return ticks(range, steps?.find((step) => step >= least) ?? roundStep(least));
}

/** @param {{text: string}[]} numbers */
const widest = (numbers) => Math.max(0, ...numbers.map(({ text }) => widthOf(text, "12px")));

/**
 * The numbers on both axes, and the edges of the area that leaves them room.
 * @param {Plot} plot
 * @param {number[]} size
 */
function axesOf({ across, up }, [width, height]) {
  const ups = numbered(up, 6);
  for (let most = 6; ; most -= 0.5) {
    const acrosses = numbered(across, most);
    const room = widest(acrosses);
    const [left, right] = [Math.max(widest(ups) + 8, room / 2 + 2, 46), width - Math.max(room / 2 + 2, 12)];
    const toX = scaleOf(across, left, right);
    const fits = acrosses.length < 2 || toX(acrosses[1].value) - toX(acrosses[0].value) > room + 8;
    if (fits || most <= 1) return { ups, acrosses, toX, toY: scaleOf(up, height - 22, 8), edges: [left, 8, right, height - 22] };
  }
}

/** @type {(held: Axis, fresh: Axis) => Axis} */
function steadied({ title, range: [low, high] }, fresh) {
  const [from, to] = fresh.range;
  const slack = 0.05 * (to - from);
  return title === fresh.title && from + slack >= low && to - slack <= high && to - from > (high - low) / 3 ? { ...fresh, range: [low, high] } : fresh;
}

class Chart {
  picture = svg("svg", { role: "img" });
  title = html("span");
  key = html("ul");
  save = html("button", { type: "button", class: "save", title: "Download this chart's data" }, "CSV");
  acrossTitle = html("p");
  element = html("figure", { class: "chart" }, html("figcaption", {}, this.title, this.save, this.key), this.picture, this.acrossTitle);
  /** @type {SVGElement} */
  cursor = svg("g");
  /** @type {HTMLElement[]} */
  readings = [];
  /** @type {Place[]} The first series, in pixels. */
  places = [];
  /** @type {Scale} */
  toX = () => 0;
  /** @type {SVGElement[]} */
  lines = [];
  frame = "";
  size = [420, 184];
  edges = [0, 1];
  step = 0;

  /**
   * @param {Plot} plot
   * @param {(input: number) => void} seek
   */
  constructor(plot, seek) {
    this.plot = plot;
    this.seek = seek;
    this.save.addEventListener("click", () => download(this.plot));
    this.picture.addEventListener("pointerdown", (event) => this.scrub(event));
    this.picture.addEventListener("pointermove", (event) => this.scrub(event));
  }

  /** Whether the size has changed. */
  measure() {
    const { width, height } = this.picture.getBoundingClientRect();
    const changed = width > 0 && (width !== this.size[0] || height !== this.size[1]);
    if (changed) this.size = [width, height];
    return changed;
  }

  draw() {
    const { across, up, xs, series, parts, dots, shaded = [], inputs, crossed, marks } = this.plot;
    const { ups, acrosses, toX, toY, edges } = axesOf(this.plot, this.size);
    const [left, top, right, bottom] = edges;
    const [width, height] = [right - left, bottom - top];
    const placed = series.map((values) => values.map((y, step) => [xs[step] === null ? null : toX(xs[step]), y === null ? null : toY(y)]));
    /** A leap from beyond one edge to beyond the other is a pole, which has no line through it. @type {(from: Place, to: Place) => boolean} */
    const leaps = (from, to) => exists(from) && exists(to) && [[left, right], [top, bottom]].some(([low, high], axis) => Math.min(from[axis], to[axis]) < low && Math.max(from[axis], to[axis]) > high);
    /** @type {(places: Place[]) => SVGElement[]} */
    const lined = (places) => [svg("path", { d: pathThrough(places.flatMap((place, step) => (step && leaps(places[step - 1], place) ? [[null, null], place] : [place]))) })];
    /** @type {(places: Place[]) => SVGElement[]} */
    const dotted = (places) => places.filter(exists).map(([cx, cy]) => svg("circle", { cx, cy, r: 2.8 }));
    /** @type {(axis: Axis, path: (limit: number) => string) => SVGElement[]} */
    const limits = (axis, path) => (axis.limits ?? []).flatMap((bounds, index) => (bounds ?? []).map((limit) => svg("path", { class: "limit", style: `color:${colour(index)}`, d: path(limit) })));
    const drawn = [
      ...limits(up, (limit) => `M${left} ${toY(limit)}h${width}`),
      ...limits(across, (limit) => `M${toX(limit)} ${top}v${height}`),
      ...placed.map((places, index) => svg("g", { style: `color:${colour(index)}` }, ...(marks?.(places, edges) ?? (dots ? dotted : lined)(places)))),
    ];
    this.cursor = crossed ? svg("circle", { class: "here", r: 4 }) : svg("path", { class: "cursor", d: `M0 ${top}v${height}` });
    if (crossed) drawn.push(this.cursor);
    // Text is slow to lay out, so the axes and the key stay while a drag changes only the lines.
    const frame = JSON.stringify([this.size, edges, ups, acrosses, across, up, shaded, parts, Boolean(inputs), dots, crossed]);
    if (frame !== this.frame) {
      this.frame = frame;
      this.picture.replaceChildren(
        ...shaded.map(([start, stop]) => svg("rect", { class: "gap", x: toX(start), y: top, width: Math.max(toX(stop) - toX(start), 1), height })),
        ...acrosses.flatMap(({ value, text }) => [svg("path", { class: "grid", d: `M${toX(value)} ${top}v${height}` }), svg("text", { class: "across", x: toX(value), y: bottom + 18 }, text)]),
        ...ups.flatMap(({ value, text }) => [svg("path", { class: "grid", d: `M${left} ${toY(value)}h${width}` }), svg("text", { class: "up", x: left - 6, y: toY(value) + 4 }, text)]),
      );
      filled(this.picture, { viewBox: `0 0 ${this.size.join(" ")}`, "aria-label": up.title, class: !inputs ? "" : crossed ? "crossed" : "timed" });
      // Dots have no value at the cursor, so their key is only a name.
      this.readings = inputs && !dots ? parts.map(() => html("span", { class: "reading" })) : [];
      const entries = parts.map((part, index) => (this.readings[index] ? keyEntry(colour(index), part && `${part}: `, this.readings[index]) : part && keyEntry(colour(index), part)));
      this.key.replaceChildren(...entries);
      [this.title.textContent, this.acrossTitle.textContent] = [up.title, across.title];
    }
    for (const node of this.lines) node.remove();
    this.lines = [...(dots || marks ? drawn : [svg("svg", { x: left, y: top, width, height, viewBox: `${left} ${top} ${width} ${height}` }, ...drawn)]), ...(inputs && !crossed ? [this.cursor] : [])];
    this.picture.append(...this.lines);
    [this.toX, this.edges, this.places] = [toX, [left, right], placed[0] ?? []];
    this.show(this.step);
  }

  /** @param {number} step */
  show(step) {
    const { inputs, xs, series, crossed } = this.plot;
    if (!inputs) return;
    const at = (this.step = Math.min(step, inputs.length - 1));
    const place = crossed ? this.places[at] : [this.toX(inputs[at]), 0];
    filled(this.cursor, exists(place) ? { visibility: "visible", transform: `translate(${place.join(" ")})` } : { visibility: "hidden" });
    this.readings.forEach((reading, index) => (reading.textContent = formatted(series[index][at], 4) + (crossed ? ` at ${formatted(xs[at], 4)}` : "")));
  }

  /** @param {PointerEvent} event */
  scrub(event) {
    const { inputs, crossed, across } = this.plot;
    if (!(event.buttons & 1) || !inputs) return;
    const box = this.picture.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    const [[low, high], [left, right]] = [across.range, this.edges];
    if (!crossed) return this.seek(low + ((x - left) / (right - left)) * (high - low));
    const distances = this.places.map((place) => (exists(place) ? Math.hypot(place[0] - x, place[1] - y) : Infinity));
    this.seek(inputs[distances.indexOf(Math.min(...distances))]);
  }
}

/** The charts in one element. They share the animation's cursor, and dragging on one moves it. */
export class Charts {
  /** @type {Chart[]} */
  #charts = [];
  #resizes = new ResizeObserver(() => this.#charts.filter((chart) => chart.measure()).forEach((chart) => chart.draw()));

  /**
   * @param {HTMLElement} element
   * @param {(input: number) => void} [seek]
   */
  constructor(element, seek = () => {}) {
    this.element = element;
    this.seek = seek;
    element.classList.add("charts");
  }

  /**
   * The charts are redrawn in place, so this may be called for every move of a drag.
   * @param {Plot[]} plots
   * @param {{steady?: boolean}} [options] With `steady`, an axis keeps its range while that still suits the data.
   */
  load(plots, { steady = false } = {}) {
    for (const { element, picture } of this.#charts.splice(plots.length)) {
      this.#resizes.unobserve(picture);
      element.remove();
    }
    this.#charts.forEach((chart, index) => {
      const [held, fresh] = [chart.plot, plots[index]];
      chart.plot = steady ? { ...fresh, up: steadied(held.up, fresh.up), across: fresh.crossed ? steadied(held.across, fresh.across) : fresh.across } : fresh;
    });
    const added = plots.slice(this.#charts.length).map((plot) => new Chart(plot, this.seek));
    this.element.append(...added.map((chart) => chart.element));
    for (const chart of added) {
      chart.measure();
      this.#resizes.observe(chart.picture);
    }
    this.#charts.push(...added);
    for (const chart of this.#charts) chart.draw();
  }

  /** @param {number} step */
  show(step) {
    for (const chart of this.#charts) chart.show(step);
  }
}

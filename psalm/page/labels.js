// Finding each label a place where it covers no pin and no other label.

/** @import {Point} from "./types.js" */
/** @typedef {number[]} Box Left, top, right and bottom, in pixels. */

const HEIGHT = 16;
/** Turns from a label's own side, and pixels further out, from the least change to the greatest. */
const SHIFTS = [0, 9, 20, 34, 52].flatMap((further) => [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6].map((turn) => [(turn * Math.PI) / 6, further]));

const ruler = new OffscreenCanvas(1, 1).getContext("2d");
/** @type {Map<string, number>} A drag in the editor measures the same texts at every move. */
const widths = new Map();

/** @type {(text: string, font: string) => number} */
export function widthOf(text, font) {
  if (!ruler) return 9 * text.length;
  const key = `${font} ${text}`;
  if (widths.size > 2000) widths.clear();
  if (!widths.has(key)) {
    ruler.font = `${font} system-ui, sans-serif`;
    widths.set(key, ruler.measureText(text).width);
  }
  return widths.get(key) ?? 0;
}

/** @type {(centre: Point, halfWidth: number, halfHeight?: number) => Box} */
export const boxRound = ([x, y], halfWidth, halfHeight = halfWidth) => [x - halfWidth, y - halfHeight, x + halfWidth, y + halfHeight];

/** @type {(one: Box, other: Box) => number} */
const overlap = (one, other) => Math.max(Math.min(one[2], other[2]) - Math.max(one[0], other[0]), 0) * Math.max(Math.min(one[3], other[3]) - Math.max(one[1], other[1]), 0);

export class Label {
  /** The shift that it had last, which it keeps rather than hop about while the linkage moves. */
  #shift = SHIFTS[0];

  /**
   * @param {SVGTextElement} node It must be centred on its x and y.
   * @param {string} font Its weight and size, as the style sheet has them.
   * @param {Point} side Where it is best, with y upwards, in units of the usual distance.
   */
  constructor(node, font, side) {
    this.node = node;
    this.halfWidth = widthOf(node.textContent ?? "", font) / 2 + 1;
    this.angle = Math.atan2(side[1], side[0]);
    this.reach = Math.hypot(...side);
  }

  /**
   * Put it about `away` from a pixel, clear of what is `taken`, to which it is then added.
   * @param {Point} at
   * @param {number} away
   * @param {Box[]} taken
   * @param {Box} frame It stays within this, if its point does.
   */
  place(at, away, taken, frame) {
    const inFrame = overlap(boxRound(at, 1), frame) > 0;
    let best = { cost: Infinity, centre: at, shift: this.#shift };
    for (const shift of [SHIFTS[0], this.#shift, ...SHIFTS]) {
      const [across, up, distance] = [Math.cos(this.angle + shift[0]), Math.sin(this.angle + shift[0]), away * this.reach + shift[1]];
      const centre = [at[0] + across * distance + Math.max(-1, Math.min(1, 2 * across)) * Math.max(this.halfWidth - 5, 0), at[1] - up * distance];
      const box = boxRound(centre, this.halfWidth, HEIGHT / 2);
      const cost = taken.reduce((sum, other) => sum + overlap(box, other), inFrame ? overlap(box, box) - overlap(box, frame) : 0);
      if (cost < best.cost) best = { cost, centre, shift };
      if (!cost) break;
    }
    this.#shift = best.shift;
    this.node.setAttribute("x", best.centre[0].toFixed(1));
    this.node.setAttribute("y", best.centre[1].toFixed(1));
    taken.push(boxRound(best.centre, this.halfWidth, HEIGHT / 2));
  }
}

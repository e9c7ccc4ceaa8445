// Points of the plane, for the pointer. The mechanics are all in Python.

/** @import {Point} from "../page/types.js" */
/** @import {Asked} from "./types.js" */

const DEGREE = Math.PI / 180;

/** @type {(first: Point, second: Point) => Point} */
export const plus = ([x, y], [dx, dy]) => [x + dx, y + dy];
/** @type {(first: Point, second: Point) => Point} */
export const minus = ([x, y], [dx, dy]) => [x - dx, y - dy];
/** As complex numbers. @type {(first: Point, second: Point) => Point} */
export const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
/** @type {(first: Point, second: Point) => Point} */
export const over = (first, [c, d]) => times(first, [c / (c * c + d * d), -d / (c * c + d * d)]);
/** @type {(length: number, degrees: number) => Point} */
export const polar = (length, degrees) => [length * Math.cos(degrees * DEGREE), length * Math.sin(degrees * DEGREE)];
/** @type {(first: Point, second: Point) => number} */
export const distance = (first, second) => Math.hypot(...minus(first, second));
/** @type {(from: Point, to: Point) => number} */
export const bearing = (from, to) => Math.atan2(to[1] - from[1], to[0] - from[0]) / DEGREE;
/** @type {(value: number, step: number) => number} */
export const rounded = (value, step) => Number((Math.round(value / step) * step).toPrecision(12)) + 0;

/** @type {(point: Point, from: Point, to: Point) => Point} */
export function nearestOn(point, from, to) {
  const share = distance(from, to) ? over(minus(point, from), minus(to, from))[0] : 0;
  return plus(from, times(minus(to, from), [Math.min(Math.max(share, 0), 1), 0]));
}

/** @type {(point: Point, line: Point[]) => number} */
export const distanceFrom = (point, line) => line.reduce((least, corner, rank) => Math.min(least, distance(point, nearestOn(point, line[Math.max(rank - 1, 0)], corner))), Infinity);

/** @type {(point: Point, corners: Point[]) => boolean} */
export const isInside = ([x, y], corners) =>
  corners.filter(([x1, y1], rank) => {
    const [x2, y2] = corners[(rank + 1) % corners.length];
    return y1 > y !== y2 > y && x < x1 + ((y - y1) / (y2 - y1)) * (x2 - x1);
  }).length % 2 === 1;

/** @param {Point[]} points */
export const boxOf = (points) => [Math.min, Math.max].map((pick) => [0, 1].map((axis) => points.reduce((best, point) => pick(best, point[axis]), points[0][axis])));

/** The line that shows a curve or a region. @param {Pick<Asked, "shape" | "points">} asked */
export function outlineOf({ shape, points }) {
  const [first, second] = points;
  if (shape === "circle") return Array.from({ length: 73 }, (_, rank) => plus(first, polar(distance(first, second), 5 * rank)));
  if (shape === "box") return [first, [second[0], first[1]], second, [first[0], second[1]], first];
  return shape === "polygon" ? [...points, first] : points;
}

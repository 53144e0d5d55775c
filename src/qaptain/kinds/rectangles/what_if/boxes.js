// Geometry of rectangles that lie along the axes.

/** @import {Box, Point, Rectangle} from "./model.js" */

export const SLACK = 1e-6;
export const AXES = [0, 1];
export const SIDES = [0, 1, 2, 3];

/** A point becomes a box of no size. @param {Rectangle} rectangle */
export const boxOf = ([x, y, width = 0, height = 0]) => [x, y, x + width, y + height];

/** @param {Box} box */
export const rectangleOf = ([left, bottom, right, top]) => [
  left,
  bottom,
  right - left,
  top - bottom,
];

/** @param {Rectangle} rectangle */
export const centre = ([x, y, width, height]) => [x + width / 2, y + height / 2];

/** @param {Point} a @param {Point} b */
export const manhattan = (a, b) => Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]);

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @param {Point} point @param {Box} box */
export const nearestIn = ([x, y], box) => [clamp(x, box[0], box[2]), clamp(y, box[1], box[3])];

/** The length that two boxes share. A gap is negative. @param {Box} a @param {Box} b @param {number} axis */
export const shared = (a, b, axis) =>
  Math.min(a[axis + 2], b[axis + 2]) - Math.max(a[axis], b[axis]);

/** How deep two boxes overlap. @param {Box} a @param {Box} b */
export const depth = (a, b) => Math.min(shared(a, b, 0), shared(a, b, 1));

/** @param {Box} a @param {Box} b */
export const common = (a, b) => SIDES.map((k) => (k < 2 ? Math.max : Math.min)(a[k], b[k]));

/** @param {Box} box @param {Point} point @param {number} slack */
export const holds = (box, [x, y], slack) =>
  Math.max(box[0] - x, box[1] - y, x - box[2], y - box[3]) <= slack;

/** @param {Rectangle} a @param {Rectangle} b @param {number} slack */
export const differs = (a, b, slack) => a !== b && SIDES.some((k) => Math.abs(a[k] - b[k]) > slack);

/** Tells for each facility whether it has moved. @param {Rectangle[]} now @param {Rectangle[]} before */
export function differing(now, before) {
  let largest = 0;
  for (const rectangle of now)
    for (const value of rectangle) largest = Math.max(largest, Math.abs(value));
  return now.map((rectangle, i) => differs(rectangle, before[i], SLACK * largest));
}

/** The first item with the lowest score. @template T @param {T[]} items @param {(item: T) => number} score */
export function lowest(items, score) {
  const scores = items.map(score);
  return items[scores.indexOf(Math.min(...scores))];
}

/** The facility at a point: the smallest, if several are. @param {Rectangle[]} rectangles @param {Point} at */
export function facilityAt(rectangles, at, slack = 0) {
  const there = [...rectangles.keys()].filter((i) =>
    holds(boxOf(rectangles[i]), at, rectangles[i][2] ? 0 : slack),
  );
  return there.length ? lowest(there, (i) => rectangles[i][2] * rectangles[i][3]) : null;
}

// Shortest walks inside aisles, and where a wall lies along an aisle. It follows model/walks.py.

import {
  holds,
  lowest,
  manhattan,
  nearestIn,
  SIDES,
  shared,
} from "../../rectangles/what_if/boxes.js";

/** @import {Box, Point} from "../../rectangles/what_if/model.js" */
/** @import {Network} from "./floor.js" */
/**
 * A point, with all that walks from it have in common.
 * @typedef {object} Spot
 * @property {Point} point
 * @property {Point} entry The nearest point of the aisles.
 * @property {Box[]} holders The largest boxes that hold the entry.
 * @property {number[]} near The corners in those boxes.
 * @property {Float64Array} reach The walk from the entry to each corner.
 */

const MOST_SPOTS = 5000;

export class Walks {
  /** @param {Network} network @param {number} slack */
  constructor(network, slack) {
    this.network = network;
    this.slack = slack;
    /** @type {Map<string, Spot>} */
    this.spots = new Map();
    this.betweenCorners = network.corners.map((corner) => this.direct(corner).reach);
    this.betweenCorners.forEach((onwards, k) => {
      for (const lengths of this.betweenCorners) shorten(lengths, lengths[k], onwards);
    });
  }

  /** The walks from a point of the aisles that stay in one box. @param {Point} entry */
  direct(entry) {
    const [{ boxes, corners }, slack] = [this.network, 2 * this.slack];
    const holders = boxes.filter((box) => holds(box, entry, slack));
    const near = [...corners.keys()].filter((k) =>
      holders.some((box) => holds(box, corners[k], slack)),
    );
    const reach = new Float64Array(corners.length).fill(Infinity);
    for (const k of near) reach[k] = manhattan(entry, corners[k]);
    return { holders, near, reach };
  }

  /** @param {Point} point */
  nearest(point) {
    const options = this.network.aisles.map((aisle) => nearestIn(point, aisle));
    return lowest(options, (option) => manhattan(option, point)) ?? point;
  }

  /** @param {Point} point */
  spot(point) {
    const known = this.spots.get(`${point}`);
    if (known) return known;
    const entry = this.nearest(point);
    const spot = { point, entry, ...this.direct(entry) };
    for (const k of spot.near) shorten(spot.reach, spot.reach[k], this.betweenCorners[k]);
    if (this.spots.size > MOST_SPOTS) this.spots.clear();
    this.spots.set(`${point}`, spot);
    return spot;
  }

  /** With no walk between two points, they are as far apart as the axes make them. @param {Spot} a @param {Spot} b */
  between(a, b) {
    let length = Infinity;
    for (const box of a.holders) if (b.holders.includes(box)) length = manhattan(a.entry, b.entry);
    if (length === Infinity)
      for (const k of a.near) length = Math.min(length, a.reach[k] + b.reach[k]);
    if (length === Infinity) return manhattan(a.point, b.point);
    return length + manhattan(a.point, a.entry) + manhattan(b.point, b.entry);
  }

  /** The stretches of a box's walls that can hold a door, as boxes of no width. @param {Box} box @param {number} slack */
  frontages(box, slack) {
    return SIDES.flatMap((side) => {
      const along = 1 - (side % 2);
      const stretches = this.network.aisles
        .filter(
          (aisle) =>
            Math.abs(box[side] - aisle[side ^ 2]) <= slack && shared(box, aisle, along) > 0,
        )
        .map((aisle) => {
          const low = Math.max(box[along], aisle[along]);
          return { low, high: low + shared(box, aisle, along), at: aisle[side ^ 2] };
        });
      /** @type {typeof stretches} */
      const joined = [];
      for (const stretch of stretches.sort((a, b) => a.low - b.low || a.high - b.high)) {
        const last = joined.at(-1);
        if (last && stretch.low <= last.high + this.slack)
          last.high = Math.max(last.high, stretch.high);
        else joined.push(stretch);
      }
      return joined
        .filter(({ low, high }) => high - low >= this.network.narrowest / 2 - slack)
        .map(({ low, high, at }) => (along ? [at, low, at, high] : [low, at, high, at]));
    });
  }
}

/** Takes the way through one corner wherever it is shorter. @param {Float64Array} lengths @param {number} toCorner @param {Float64Array} onwards */
function shorten(lengths, toCorner, onwards) {
  for (let k = 0; k < lengths.length; k++) lengths[k] = Math.min(lengths[k], toCorner + onwards[k]);
}

// Resizing and turning. The area stays, and so does the wall with the door where it can.

import { boxOf, clamp, lowest } from "../../rectangles/what_if/boxes.js";
import { brief } from "./breaches.js";
import { cornersFrom } from "./fitting.js";

/** @import {Drag, Layout, Shaping} from "../../rectangles/what_if/model.js" */
/** @import {Fitter} from "./fitting.js" */

/** @implements {Shaping} */
export class Shaper {
  /** @param {Fitter} fitter */
  constructor(fitter) {
    this.fitter = fitter;
    this.data = fitter.data;
  }

  /** @param {number} i */
  allows(i) {
    return !this.data.facilities[i].pin && !this.data.facilities[i].sides;
  }

  /** @param {Layout} layout @param {number} i @param {number[]} size @param {number[][]} corners */
  shaped(layout, i, size, corners) {
    const [{ fitter }, { rectangles }] = [this, layout];
    const options = corners.flatMap((corner) =>
      fitter.stood(rectangles, i, size, boxOf(rectangles[i]), corner),
    );
    const [best] = fitter.ranked(rectangles, options);
    const sides = best[i].slice(2).map((side) => brief(side, 4));
    return fitter.edit(layout, best, `${this.data.names[i].name} is ${sides.join(" x ")}`, i);
  }

  /** The corners to keep, with those on the door's wall first. @param {Layout} layout @param {number} i */
  corners(layout, i) {
    const side = this.fitter.doorSide(layout, i);
    return cornersFrom([Number(side === 2), Number(side === 3)]);
  }

  /** Moves one side, until the department has a length across it. @param {Layout} layout @param {number} i @param {number} side @param {number} length */
  withLength(layout, i, side, length) {
    const [axis, { outline, facilities, names }] = [side % 2, this.data];
    if (!this.allows(i)) {
      const words = `${names[i].name} is a machine: it turns, and is never reshaped.`;
      return { rectangles: layout.rectangles, words };
    }
    const size = this.fitter.size(
      i,
      axis,
      clamp(length, facilities[i].area / outline[3 - axis], outline[axis + 2]),
    );
    const corners = this.corners(layout, i).filter((corner) => corner[axis] === Number(side < 2));
    return this.shaped(layout, i, size, corners);
  }

  /** It snaps where either moving wall meets an edge, and at the limits of the shape. @param {Layout} layout @param {number} i @param {number} side @param {Drag} drag */
  resized(layout, i, side, { shift, reach }) {
    const [{ fitter }, { area, maxAspect, minSide }] = [this, this.data.facilities[i]];
    const [axis, way, box] = [side % 2, side < 2 ? -1 : 1, boxOf(layout.rectangles[i])];
    const [anchor, wall] = [box[side ^ 2], box[side] + shift[axis]];
    const [along, across] = [axis, 1 - axis].map((k) => fitter.lines(layout.rectangles, i, box, k));
    const shortest = Math.max(minSide, maxAspect && Math.sqrt(area / maxAspect));
    const others = across.flatMap((line) => [line - box[1 - axis], box[3 - axis] - line]);
    const derived = this.data.snap
      ? []
      : [shortest, area / shortest, ...others.map((other) => area / other)];
    const miss = (/** @type {number} */ length) => Math.abs(length - (wall - anchor) * way);
    const [snapped] = [along.map((line) => (line - anchor) * way), derived].flatMap(
      (lengths) =>
        lowest(
          lengths.filter((length) => miss(length) < reach),
          miss,
        ) ?? [],
    );
    const plain = (Math.round(wall / fitter.grain) * fitter.grain - anchor) * way;
    return this.withLength(layout, i, side, snapped ?? plain);
  }

  /** The side to move when only a length is given: not the one with the door. @param {Layout} layout @param {number} i @param {number} axis */
  freeSide(layout, i, axis) {
    return this.fitter.doorSide(layout, i) === axis + 2 ? axis : axis + 2;
  }

  /** @param {Layout} layout @param {number} i @param {number} axis @param {number} way */
  stretched(layout, i, axis, way) {
    const length = layout.rectangles[i][axis + 2] + way * this.fitter.stride;
    return this.withLength(layout, i, this.freeSide(layout, i, axis), length);
  }

  /** @param {Layout} layout @param {number} i */
  turned(layout, i) {
    const [width, height] = this.fitter.ownSize(i, layout.rectangles[i]);
    return this.shaped(layout, i, [height, width], this.corners(layout, i));
  }
}

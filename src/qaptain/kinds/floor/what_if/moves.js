// Moving and swapping departments.

import {
  AXES,
  boxOf,
  centre,
  clamp,
  facilityAt,
  holds,
  lowest,
  manhattan,
} from "../../rectangles/what_if/boxes.js";
import { brief } from "./breaches.js";
import { cornersFrom, Fitter } from "./fitting.js";
import { Shaper } from "./shaping.js";

/** @import {Drag, Edit, Layout, Moves, Point, Rectangle} from "../../rectangles/what_if/model.js" */
/** @import {Floor} from "./floor.js" */

const FIRST_CHOICES = 3;

/** @implements {Moves} */
export class FloorMoves {
  /** @param {Floor} floor */
  constructor(floor) {
    this.data = floor.data;
    this.fitter = new Fitter(floor);
    this.shaping = new Shaper(this.fitter);
    /** A drag asks for the same swap many times. @type {{layout: Layout, i: number, j: number, edit: Edit} | null} */
    this.lastSwap = null;
  }

  /** @param {number} i */
  whyFixed(i) {
    const [{ pin, isPoint }, { name }] = [this.data.facilities[i], this.data.names[i]];
    return pin
      ? `${name} cannot move: the problem states it as ${isPoint ? "a point" : "fixed"}.`
      : "";
  }

  /** @param {Layout} layout @param {number} i @param {Rectangle[]} rectangles */
  moved(layout, i, rectangles) {
    const [x, y] = rectangles[i].map((value) => brief(value, 5));
    return this.fitter.edit(layout, rectangles, `${this.data.names[i].name} is at (${x}, ${y})`, i);
  }

  /** @param {Layout} layout @param {number} i @param {Drag} drag */
  dragged(layout, i, { at, shift, reach }) {
    const [{ fitter }, { rectangles }] = [this, layout];
    const wanted = centre(rectangles[i]).map((value, axis) => value + shift[axis]);
    const j = reach && !holds(boxOf(rectangles[i]), at, 0) ? facilityAt(rectangles, at) : null;
    if (j !== null) return this.swapped(layout, i, j);
    const home = [rectangles[i], ...fitter.homes(i)].find(
      (own) => manhattan(centre(own), wanted) < reach,
    );
    if (home) return this.moved(layout, i, rectangles.with(i, home));
    const own = fitter.ownSize(i, rectangles[i]);
    const plain = fitter.put(rectangles, i, this.snapped(rectangles, i, wanted, own, reach));
    if (!reach || fitter.fits(plain, [i])) return this.moved(layout, i, plain);
    // It lies on something, so it is tried within the free floor around the pointer.
    const room = this.room(rectangles, i, at);
    const options = [own, ...fitter.sizes(i, rectangles[i], room)].map((size) => {
      const loose = this.snapped(rectangles, i, wanted, size, reach);
      const within = AXES.map((axis) =>
        clamp(loose[axis], room[axis], room[axis + 2] - size[axis]),
      );
      return fitter.put(rectangles, i, [...within, ...size]);
    });
    const fitting = options.filter((option) => fitter.fits(option, [i]));
    return this.moved(layout, i, fitter.ranked(rectangles, fitting)[0] ?? plain);
  }

  /** A rectangle about a middle, drawn to the nearest edges. @param {Rectangle[]} rectangles @param {number} i @param {Point} middle @param {number[]} size @param {number} reach */
  snapped(rectangles, i, middle, size, reach) {
    const [{ fitter }, { outline }] = [this, this.data];
    // Its middle stays in the building, where it can be picked up again.
    const loose = AXES.map((axis) => clamp(middle[axis], 0, outline[axis + 2]) - size[axis] / 2);
    const at = loose.map((low, axis) => {
      const lines = fitter.lines(rectangles, i, boxOf([...loose, ...size]), axis);
      const miss = (/** @type {number} */ option) => Math.abs(option - low);
      const near = lines
        .flatMap((line) => [line, line - size[axis]])
        .filter((x) => miss(x) < reach);
      return lowest(near, miss) ?? Math.round(low / fitter.grain) * fitter.grain;
    });
    return [...at, ...size];
  }

  /** How far the floor is free from a point, in each direction. @param {Rectangle[]} rectangles @param {number} i @param {Point} at */
  room(rectangles, i, at) {
    const room = [...this.data.outline];
    for (const box of [
      ...this.fitter.floor.obstacles,
      ...rectangles.filter((_, j) => j !== i).map(boxOf),
    ]) {
      for (const axis of AXES.filter((k) => box[1 - k] <= at[1 - k] && at[1 - k] < box[3 - k])) {
        if (box[axis + 2] <= at[axis]) room[axis] = Math.max(room[axis], box[axis + 2]);
        if (box[axis] >= at[axis]) room[axis + 2] = Math.min(room[axis + 2], box[axis]);
      }
    }
    return room;
  }

  /** It goes one stride, or to the next edge if that is nearer. @param {Layout} layout @param {number} i @param {number} axis @param {number} way */
  nudged(layout, i, axis, way) {
    const [{ fitter }, { rectangles }] = [this, layout];
    const [low, length] = [rectangles[i][axis], fitter.ownSize(i, rectangles[i])[axis]];
    const stride = Math.round(low / fitter.stride) * fitter.stride;
    const stops = fitter
      .lines(rectangles, i, boxOf(rectangles[i]), axis)
      .flatMap((line) => [line, line - length])
      .concat(stride, stride + way * fitter.stride)
      .filter((stop) => (stop - low) * way > this.data.slack);
    return this.entered(
      layout,
      i,
      axis,
      lowest(stops, (stop) => stop * way),
    );
  }

  /** @param {Layout} layout @param {number} i @param {number} j */
  swapped(layout, i, j) {
    const [{ fitter, lastSwap }, { rectangles }, { names, facilities }] = [this, layout, this.data];
    if (this.whyFixed(j)) return { rectangles, words: this.whyFixed(j) };
    if (lastSwap?.layout === layout && lastSwap.i === i && lastSwap.j === j) return lastSwap.edit;
    // The larger goes first, while the smaller is out of the way.
    const [large, small] = facilities[i].area >= facilities[j].area ? [i, j] : [j, i];
    const lifted = rectangles.with(small, [...centre(rectangles[large]), 0, 0]);
    const firsts = fitter.ranked(lifted, this.inPlaceOf(layout, lifted, large, small));
    const options = firsts
      .slice(0, FIRST_CHOICES)
      .flatMap((first) => this.inPlaceOf(layout, first, small, large));
    const words = `Swapped ${names[i].name} and ${names[j].name}`;
    this.lastSwap = {
      layout,
      i,
      j,
      edit: fitter.edit(layout, fitter.ranked(rectangles, options)[0], words, i, j),
    };
    return this.lastSwap.edit;
  }

  /** The ways for i to take the place that j had, the most natural first. @param {Layout} layout @param {Rectangle[]} rectangles @param {number} i @param {number} j */
  inPlaceOf(layout, rectangles, i, j) {
    const [{ fitter }, from, to] = [this, layout.rectangles[i], layout.rectangles[j]];
    const [room, door] = [boxOf(to), fitter.doorSide(layout, j)];
    const sameSide = AXES.find(
      (axis) => Math.abs(from[axis + 2] - to[axis + 2]) <= this.data.slack,
    );
    const farCorner = AXES.map((axis) => Number(centre(to)[axis] > centre(from)[axis]));
    const homes = fitter.homes(i).filter((home) => holds(room, centre(home), 0));
    const options = fitter
      .sizes(i, from, room, sameSide ?? door % 2)
      .flatMap((size) =>
        cornersFrom(farCorner).flatMap((corner) => fitter.stood(rectangles, i, size, room, corner)),
      );
    const changes = (/** @type {Rectangle[]} */ option) =>
      `${option.filter((own, k) => own !== rectangles[k])}`;
    const distinct = new Map(options.map((option) => [changes(option), option]));
    return [...homes.map((home) => rectangles.with(i, home)), ...distinct.values()];
  }

  /** @param {Layout} layout @param {number} i */
  fields({ rectangles }, i) {
    return ["x", "y", "Width", "Height"].map((label, k) => ({
      label,
      value: rectangles[i][k],
      fixed: k > 1 && !this.shaping.allows(i),
    }));
  }

  /** @param {Layout} layout @param {number} i @param {number} field @param {number} value */
  entered(layout, i, field, value) {
    const [{ fitter, shaping }, { rectangles }] = [this, layout];
    if (field > 1)
      return shaping.withLength(layout, i, shaping.freeSide(layout, i, field - 2), value);
    const [size, { outline }] = [fitter.ownSize(i, rectangles[i]), this.data];
    const at = rectangles[i]
      .slice(0, 2)
      .with(field, clamp(value, -size[field] / 2, outline[field + 2] - size[field] / 2));
    return this.moved(layout, i, fitter.put(rectangles, i, [...at, ...size]));
  }
}

// The ways in which a department can stand in a place, and the choice of the one that breaks least.

import {
  AXES,
  boxOf,
  centre,
  clamp,
  depth,
  differs,
  rectangleOf,
  SLACK,
  shared,
} from "../../rectangles/what_if/boxes.js";
import { Inspection } from "./breaches.js";

/** @import {Box, Layout, Rectangle} from "../../rectangles/what_if/model.js" */
/** @import {Floor} from "./floor.js" */

export class Fitter {
  /** @param {Floor} floor */
  constructor(floor) {
    const [{ outline, snap }, side] = [floor.data, Math.max(...floor.data.outline)];
    this.floor = floor;
    this.data = floor.data;
    this.decimals = clamp(11 - Math.floor(Math.log10(side)), 0, 100);
    /** What a length is rounded to, where no edge attracts it. */
    this.grain = snap || 10 ** Math.floor(Math.log10(side / 100));
    /** How far one key press goes. */
    this.stride = snap || this.grain * (side > 400 * this.grain ? 5 : 1);
    this.still = [outline, ...floor.obstacles];
  }

  /** The width and the height that have the area, given one of them. @param {number} i @param {number} axis @param {number} length */
  size(i, axis, length) {
    const other = this.data.facilities[i].area / length;
    return axis ? [other, length] : [length, other];
  }

  /** A measured size must become exact when it moves. @param {number} i @param {Rectangle} rectangle */
  ownSize(i, [, , width, height], keptAxis = 1) {
    const { sides, area } = this.data.facilities[i];
    if (sides) return width > height ? [sides[1], sides[0]] : sides;
    const lack = area - width * height;
    const exact = (this.data.snap ? lack : Math.abs(lack)) <= SLACK * area;
    return exact ? [width, height] : this.size(i, keptAxis, keptAxis ? height : width);
  }

  /** The sizes to try in a room: as deep as it is, as wide, unchanged, and turned. @param {number} i @param {Rectangle} rectangle @param {Box} room */
  sizes(i, rectangle, room, axis = 1) {
    const own = this.ownSize(i, rectangle);
    const axes = this.data.facilities[i].sides
      ? []
      : [axis, 1 - axis].filter((k) => room[k + 2] > room[k]);
    const sizes = [
      ...axes.map((k) => this.size(i, k, room[k + 2] - room[k])),
      own,
      [own[1], own[0]],
    ];
    return sizes.filter(
      ([width], k) => sizes.findIndex(([other]) => Math.abs(other - width) <= SLACK * width) === k,
    );
  }

  /** The edges along an axis that a department may line up with. @param {Rectangle[]} rectangles @param {number} i @param {Box} box @param {number} axis */
  lines(rectangles, i, box, axis) {
    const range = Math.max(box[2] - box[0], box[3] - box[1]);
    const others = rectangles.filter((_, j) => j !== i).map(boxOf);
    return [...this.still, ...others]
      .filter((other) => shared(box, other, 1 - axis) > -range)
      .flatMap((other) => [other[axis], other[axis + 2]]);
  }

  /** Gives a department a rectangle. Walls that are off the grid go outwards to it. @param {Rectangle[]} rectangles @param {number} i @param {Rectangle} rectangle */
  put(rectangles, i, rectangle) {
    const [{ snap }, box] = [this.data, boxOf(rectangle)];
    for (const side of snap
      ? new Inspection(this.floor, rectangles.with(i, rectangle)).offGrid(i)
      : []) {
      box[side] = (side < 2 ? Math.floor : Math.ceil)(box[side] / snap) * snap;
    }
    return rectangles.with(
      i,
      rectangleOf(box).map((value) => Number(value.toFixed(this.decimals))),
    );
  }

  /** Whether some departments have their sizes, and lie on nothing else. @param {Rectangle[]} rectangles @param {number[]} some */
  fits(rectangles, some) {
    const inspection = new Inspection(this.floor, rectangles);
    return some.every((i) => inspection.misfits(i).next().done);
  }

  /**
   * Stands a department in a corner of a room. It may also push others along, into spare floor.
   * @param {Rectangle[]} rectangles @param {number} i @param {number[]} size @param {Box} room
   * @param {number[]} corner For each axis, 0 for the low end or 1 for the high one.
   */
  stood(rectangles, i, size, room, corner) {
    const at = AXES.map((axis) => (corner[axis] ? room[axis + 2] - size[axis] : room[axis]));
    const plain = this.put(rectangles, i, [...at, ...size]);
    const box = boxOf(plain[i]);
    if (!plain.some((other, j) => j !== i && depth(box, boxOf(other)) > this.data.slack))
      return [plain];
    return [plain, ...AXES.flatMap((axis) => this.pushed(plain, i, axis, corner[axis] ? -1 : 1))];
  }

  /** Returns one layout, or none if pushing does not help. @param {Rectangle[]} rectangles @param {number} i @param {number} axis @param {number} way */
  pushed(rectangles, i, axis, way) {
    const { slack, measuringSlack, facilities } = this.data;
    const [boxes, ahead] = [
      rectangles.map(boxOf),
      rectangles.map((own) => centre(own)[axis] * way),
    ];
    const inLine = [...boxes.keys()].filter(
      (j) => j !== i && !facilities[j].pin && shared(boxes[i], boxes[j], 1 - axis) > measuringSlack,
    );
    let next = rectangles;
    const moved = [i];
    for (const j of inLine.sort((a, b) => ahead[a] - ahead[b])) {
      for (const pusher of moved.map((k) => boxOf(next[k]))) {
        if (depth(pusher, boxOf(next[j])) <= slack) continue;
        const size = this.ownSize(j, rectangles[j], 1 - axis);
        const at = way > 0 ? pusher[axis + 2] : pusher[axis] - size[axis];
        next = this.put(next, j, [...next[j].slice(0, 2).with(axis, at), ...size]);
      }
      if (next[j] !== rectangles[j]) moved.push(j);
    }
    return moved.length > 1 && this.fits(next, moved) ? [next] : [];
  }

  /** Puts first the layouts that break the fewest rules, and of those the ones that move the fewest. @param {Rectangle[]} before @param {Rectangle[][]} options */
  ranked(before, options) {
    const scored = options.map((option) => {
      const changed = [...option.keys()].filter((i) => option[i] !== before[i]);
      return { option, broken: new Inspection(this.floor, option).of(changed).length, changed };
    });
    scored.sort((a, b) => a.broken - b.broken || a.changed.length - b.changed.length);
    return scored.map(({ option }) => option);
  }

  /** A department's rectangles in the answer and in the start. Going back to the latter is no move. @param {number} i */
  homes(i) {
    return [this.floor.answer.rectangles, this.data.start].flatMap((all) => (all ? [all[i]] : []));
  }

  /** The side that a department's door is on, or else its bottom. @param {Layout} layout @param {number} i */
  doorSide({ rectangles, doors }, i) {
    const gaps = boxOf(rectangles[i]).map((wall, side) =>
      Math.abs(wall - (doors?.[i][side % 2] ?? Infinity)),
    );
    return doors ? gaps.indexOf(Math.min(...gaps)) : 1;
  }

  /** Adds to an edit's words how many others it shifts. @param {Layout} layout @param {Rectangle[]} rectangles @param {string} words @param {number[]} named */
  edit(layout, rectangles, words, ...named) {
    const count = rectangles.filter(
      (own, i) => !named.includes(i) && differs(own, layout.rectangles[i], this.data.slack),
    ).length;
    const others = count
      ? `, and ${count === 1 ? "1 other makes" : `${count} others make`} room`
      : "";
    return { rectangles, words: `${words}${others}.` };
  }
}

/** All four corners, from a first one. @param {number[]} corner */
export const cornersFrom = ([x, y]) => [
  [x, y],
  [1 - x, y],
  [x, 1 - y],
  [1 - x, 1 - y],
];

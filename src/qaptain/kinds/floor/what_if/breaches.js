// The rules that a layout breaks, in the words of model/breaches.py and model/rules.py.

import {
  AXES,
  boxOf,
  common,
  depth,
  differing,
  differs,
  holds,
  rectangleOf,
  SIDES,
  SLACK,
  shared,
} from "../../rectangles/what_if/boxes.js";

/** @import {Box, Breach, Point, Rectangle} from "../../rectangles/what_if/model.js" */
/** @import {Floor, FloorData} from "./floor.js" */

/** @param {number} value */
export const brief = (value, digits = 6) => `${Number(value.toPrecision(digits))}`;

/** @param {Box} box */
function placeOf(box) {
  const [x, y, width, height] = rectangleOf(box).map((value) => brief(value));
  return `${width === "0" && height === "0" ? "" : `${width} x ${height} `}at (${x}, ${y})`;
}

export class Inspection {
  /**
   * @param {Floor} floor @param {Rectangle[]} rectangles
   * @param {boolean} allMeasured as evaluate and --start take a layout
   */
  constructor(floor, rectangles, allMeasured = false) {
    const { start, facilities, slack, measuringSlack } = floor.data;
    const moved = start && differing(rectangles, start);
    this.floor = floor;
    this.data = floor.data;
    this.rectangles = rectangles;
    this.boxes = rectangles.map(boxOf);
    // What is fixed, or stands where the start has it, is held to the looser tolerances.
    this.measured = facilities.map(
      ({ pin, isPoint }, i) => allMeasured || moved?.[i] === false || (!!pin && !isPoint),
    );
    this.slacks = this.measured.map((is) => (is ? measuringSlack : slack));
  }

  /** Lists the breaches that some facilities have a part in. @param {number[]} some @param {Point[] | null} doors */
  of(some, doors = null) {
    const among = new Set(some);
    const breaches = some.flatMap((i) => [
      ...this.misfits(i, (j) => j > i || !among.has(j)),
      ...this.wall(i),
      ...this.door(i, doors?.[i]),
    ]);
    for (const rule of this.data.rules) {
      const fault = (among.has(rule[1]) || among.has(rule[2])) && this.ruleFault(rule);
      if (fault) breaches.push(this.pair(rule[1], rule[2], fault));
    }
    return breaches;
  }

  /** @param {number} i @param {string} fault @param {Box} [where] @returns {Breach} */
  own(i, fault, where) {
    return { who: [i], text: `${this.data.names[i].quoted} ${fault}`, where };
  }

  /** @param {number} i @param {number} j @param {string} fault @param {Box} [where] @returns {Breach} */
  pair(i, j, fault, where) {
    const { names } = this.data;
    return { who: [i, j], text: `${names[i].quoted} and ${names[j].quoted} ${fault}`, where };
  }

  /** Checks the size, and that nothing is in the way. @param {number} i @param {(j: number) => boolean} counts */
  *misfits(i, counts = () => true) {
    const { data, boxes, slacks } = this;
    const [{ pin, isPoint, sides }, box, slack] = [data.facilities[i], boxes[i], slacks[i]];
    if (!pin) for (const fault of this.shapeFaults(i)) yield this.own(i, fault);
    else if (differs(this.rectangles[i], pin, isPoint ? data.slack : slack)) {
      const where = placeOf(boxOf(pin));
      yield this.own(i, isPoint ? `must be the point ${where.slice(3)}` : `must stay ${where}`);
    }
    if (!isPoint && this.margin(i) < -slack) yield this.own(i, "is partly outside the building");
    for (let j = 0; j < boxes.length; j++) {
      if (j !== i && depth(box, boxes[j]) > Math.min(slack, slacks[j]) && counts(j)) {
        yield this.pair(i, j, "overlap", common(box, boxes[j]));
      }
    }
    for (const [k, other] of this.floor.obstacles.entries()) {
      if (depth(box, other) <= slack) continue;
      const noun = k < data.blocked.length ? "blocked area" : "aisle";
      yield this.own(i, `overlaps the ${noun} ${placeOf(other)}`, common(box, other));
    }
    const pillar =
      sides &&
      data.pillars.find((at) =>
        AXES.every((k) => Math.min(box[k + 2] - at[k], at[k + 2] - box[k]) > slack),
      );
    if (pillar) yield this.own(i, `stands on the pillar ${placeOf(pillar)}`, pillar);
  }

  /** @param {number} i */
  *shapeFaults(i) {
    const { snap, facilities, measuredArea } = this.data;
    const { area, sides, maxAspect, minSide } = facilities[i];
    const [short, long] = this.rectangles[i].slice(2).sort((a, b) => a - b);
    const [share, lack] = [this.measured[i] ? measuredArea : SLACK, area - short * long];
    if (sides) {
      if ([short, long].some((side, k) => Math.abs(side - sides[k]) > share * sides[k])) {
        yield `is ${brief(long, 8)} x ${brief(short, 8)}, not ${brief(sides[1])} x ${brief(sides[0])}`;
      }
    } else if ((snap ? lack : Math.abs(lack)) > share * area) {
      yield `has an area of ${brief(short * long, 8)}, not ${brief(area, 8)}`;
    }
    if (maxAspect * short > 0 && maxAspect * short * (1 + share) < long) {
      yield `has an aspect of ${brief(long / short, 8)}, over ${brief(maxAspect, 8)}`;
    }
    if (short < minSide * (1 - share))
      yield `has a side of ${brief(short, 8)}, under ${brief(minSide, 8)}`;
    const [side] = this.offGrid(i);
    if (side !== undefined)
      yield `has a wall at ${brief(this.boxes[i][side], 8)}, off the grid of ${brief(snap)}`;
  }

  /** The sides that are neither on the grid, nor in line with what cannot move. @param {number} i */
  offGrid(i) {
    const { snap, slack, outline, facilities } = this.data;
    if (!snap || this.measured[i] || facilities[i].sides) return [];
    return SIDES.filter((side) => {
      const isAt = (/** @type {number} */ line) => Math.abs(line - this.boxes[i][side]) <= slack;
      if (isAt(Math.round(this.boxes[i][side] / snap) * snap)) return false;
      const still = [
        outline,
        ...this.floor.obstacles,
        ...this.boxes.filter((_, j) => this.measured[j]),
      ];
      return !still.some((box) => isAt(box[side]) || isAt(box[side ^ 2]));
    });
  }

  /** How far inside the outline a facility is. @param {number} i */
  margin(i) {
    const [box, { outline }] = [this.boxes[i], this.data];
    return Math.min(...SIDES.map((k) => (box[k] - outline[k]) * (k < 2 ? 1 : -1)));
  }

  /** @param {number} i */
  *wall(i) {
    const [box, slack] = [this.boxes[i], this.slacks[i]];
    if (!this.data.facilities[i].onWall || this.margin(i) <= slack) return;
    const touches = this.data.outside.some(
      (other) =>
        depth(box, other) >= -slack && AXES.some((axis) => shared(box, other, axis) > slack),
    );
    if (!touches) yield this.own(i, "does not touch the outside wall");
  }

  /** @param {number} i */
  frontages(i) {
    return this.floor.walks?.frontages(this.boxes[i], this.slacks[i]) ?? [];
  }

  /** Without a door, it checks only that there is room for one. @param {number} i @param {Point} [door] */
  *door(i, door) {
    const { walks, aisles } = this.floor;
    if (!walks) return;
    if (this.data.facilities[i].isPoint) {
      if (door && !aisles.some((aisle) => holds(aisle, door, this.data.slack))) {
        yield this.own(i, `${placeOf(boxOf(door))} is not in or on an aisle`);
      }
      return;
    }
    const stretches = this.frontages(i);
    if (!stretches.length) {
      const least = aisles.length ? ` for ${brief(walks.network.narrowest / 2)} or more` : "";
      yield this.own(i, `has no wall along an aisle${least}`);
    } else if (door && !stretches.some((stretch) => holds(stretch, door, 2 * this.slacks[i]))) {
      const { who, text } = this.own(i, `${placeOf(boxOf(door))} is not on a wall along an aisle`);
      yield { who, text: `the door of ${text}` };
    }
  }

  /** @param {FloorData["rules"][number]} rule */
  ruleFault([keyword, i, j, distance]) {
    const slack = Math.min(this.slacks[i], this.slacks[j]);
    const [across, along] = AXES.map((axis) => shared(this.boxes[i], this.boxes[j], axis)).sort(
      (a, b) => a - b,
    );
    if (keyword === "adjacent") {
      const needed = Math.min(...this.rectangles[i].slice(2), ...this.rectangles[j].slice(2)) / 4;
      if (across < -slack || along <= 0) return "share no wall";
      return along < needed - slack ? `share ${brief(along)} of wall, under ${brief(needed)}` : "";
    }
    const gap = Math.hypot(Math.min(across, 0), Math.min(along, 0));
    const broken = keyword === "apart" ? gap < distance - slack : gap > distance + slack;
    return broken
      ? `are ${brief(gap)} apart, ${keyword === "apart" ? "under" : "over"} ${brief(distance)}`
      : "";
  }
}

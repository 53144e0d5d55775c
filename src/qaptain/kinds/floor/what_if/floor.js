// A floor with the aisles of one answer: its distances, its doors and its rules.

import { centre, manhattan } from "../../rectangles/what_if/boxes.js";
import { totalFlows } from "../../rectangles/what_if/pricing.js";
import { Inspection } from "./breaches.js";
import { chosenDoors } from "./doors.js";
import { Walks } from "./walks.js";

/** @import {Box, Data, Layout, Model, Point, Rectangle} from "../../rectangles/what_if/model.js" */
/**
 * @typedef {object} Facility A limit of 0 is no limit.
 * @property {number} area
 * @property {number} maxAspect
 * @property {number} minSide
 * @property {number[] | null} sides A machine's short side and its long one.
 * @property {Rectangle | null} pin
 * @property {boolean} isPoint
 * @property {boolean} isEmpty
 * @property {boolean} onWall
 */
/**
 * @typedef {object} Network
 * @property {Box[]} aisles
 * @property {Rectangle[]} added
 * @property {Box[]} boxes The largest that lie within the aisles.
 * @property {Point[]} corners Where a walk may turn.
 * @property {number} narrowest
 * @property {string[]} breaches Those of the aisles themselves, which no edit changes.
 * @property {Point[]} doors The answer's.
 */
/**
 * @typedef {object} Building What `floor_data` in section.py writes.
 * @property {Box} outline
 * @property {Box[]} blocked
 * @property {Box[]} outside The blocked boxes whose edges are outside walls.
 * @property {Box[]} pillars
 * @property {number} slack
 * @property {number} measuringSlack
 * @property {number} measuredArea
 * @property {boolean} euclidean
 * @property {number} snap
 * @property {number} decimals In the page's tables.
 * @property {Facility[]} facilities
 * @property {["adjacent" | "apart" | "near", number, number, number][]} rules
 * @property {(Network | null)[]} networks One for each answer.
 */
/** @typedef {Data & Building} FloorData */

/** @implements {Model} */
export class Floor {
  /** @param {FloorData} data @param {number} answer */
  constructor(data, answer) {
    const network = data.networks[answer];
    this.data = data;
    this.answer = { rectangles: data.answers[answer], doors: network?.doors ?? null };
    this.aisles = network?.aisles ?? [];
    this.addedAisles = network?.added ?? [];
    this.obstacles = [...data.blocked, ...this.aisles];
    this.walks = network && new Walks(network, data.slack);
    this.flows = totalFlows(data);
  }

  /** @param {Rectangle[]} rectangles @returns {Layout} */
  completed(rectangles) {
    return { rectangles, doors: this.walks && chosenDoors(this, this.walks, rectangles) };
  }

  /** @param {Layout} layout @returns {(i: number, j: number) => number} */
  distances({ rectangles, doors }) {
    const [{ walks }, at] = [this, rectangles.map(centre)];
    if (this.data.euclidean) return (i, j) => Math.hypot(at[i][0] - at[j][0], at[i][1] - at[j][1]);
    if (!walks || !doors) return (i, j) => manhattan(at[i], at[j]);
    const spots = doors.map((door) => walks.spot(door));
    const inside = doors.map((door, i) => manhattan(door, at[i]));
    return (i, j) => inside[i] + walks.between(spots[i], spots[j]) + inside[j];
  }

  /** @param {Layout} layout */
  breaches({ rectangles, doors }) {
    const own = this.walks?.network.breaches.map((text) => ({ who: [], text })) ?? [];
    return [...new Inspection(this, rectangles, true).of([...rectangles.keys()], doors), ...own];
  }
}

// The two maps of slots, before and after: what lies under the pointer, and how a slot is marked.

import { svgElement, unpacked } from "../../../report/page/elements.js";

/**
 * @typedef {object} Slots
 * @property {string[]} items
 * @property {string[]} slots
 * @property {number[]} picks each item's
 * @property {number[]} before each item's slot
 * @property {number[]} after
 * @property {string} beforeTitle
 * @property {[number, number][]} spots each slot's centre, in the maps' pixels
 * @property {[number, number]} box a cell's width and height
 * @property {number[]} closed the locations that no item may take
 */

export const MAP_IDS = ["before", "layout"];

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** The group that a map's cells are drawn in, once it is drawn. @param {string} id */
const cellsOf = (id) => /** @type {SVGGElement | null} */ (byId(id).querySelector("g.mark-shape"));

/** @type {Slots} */
export const data = await unpacked(byId("slots").textContent ?? "");
export const holders = [data.before, data.after].map(
  (slotOf) => new Map(slotOf.map((k, i) => [k, i])),
);

/** @param {number | undefined} item */
export function itemText(item) {
  if (item === undefined) return "nothing";
  const picks = data.picks[item];
  return `${data.items[item]} (${picks.toLocaleString("en")} pick${picks === 1 ? "" : "s"})`;
}

/** @param {number} slot @param {number} side @param {string} className */
export function ringSlot(slot, side, className) {
  const [cx, cy] = data.spots[slot];
  const r = Math.max(11, Math.hypot(...data.box) / 2 + 3);
  cellsOf(MAP_IDS[side])?.parentElement?.append(
    svgElement("circle", { class: className, cx, cy, r }),
  );
}

/** Returns the slots of the cell under the pointer. @param {PointerEvent} event @param {number} side */
export function slotsUnder(event, side) {
  const toMap = cellsOf(MAP_IDS[side])?.getScreenCTM()?.inverse();
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toMap);
  const [width, height] = data.box;
  return data.spots.flatMap(([cx, cy], slot) =>
    2 * Math.abs(cx - x) <= width && 2 * Math.abs(cy - y) <= height ? slot : [],
  );
}

// Finds an item or a slot by name and rings it on both maps. Hovering says what a cell holds.

import { svgElement, unpacked } from "../../../report/page/elements.js";
import { startFinder } from "../../../report/page/finder.js";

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
 */

const MAP_IDS = ["before", "layout"];

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** The group that a map's cells are drawn in, once it is drawn. @param {string} id */
const cellsOf = (id) => /** @type {SVGGElement | null} */ (byId(id).querySelector("g.mark-shape"));

/** @type {Slots} */
const data = await unpacked(byId("slots").textContent ?? "");
const holders = [data.before, data.after].map((slotOf) => new Map(slotOf.map((k, i) => [k, i])));

/** @param {number | undefined} item */
function itemText(item) {
  if (item === undefined) return "nothing";
  const picks = data.picks[item];
  return `${data.items[item]} (${picks.toLocaleString("en")} pick${picks === 1 ? "" : "s"})`;
}

/** A match counts through the items, and then the slots. Returns its slot on each map. @param {number} match */
function slotsOf(match) {
  const slot = match - data.items.length;
  return slot < 0 ? [data.before[match], data.after[match]] : [slot, slot];
}

/** @param {number} match */
function matchText(match) {
  const [before, after] = slotsOf(match);
  if (match < data.items.length) {
    const earlier = before === after ? "the same" : data.slots[before];
    return `${itemText(match)} is on ${data.slots[after]}; ${data.beforeTitle}, ${earlier}`;
  }
  const [earlier, now] = holders.map((holder) => itemText(holder.get(after)));
  return `${data.slots[after]} holds ${now}; ${data.beforeTitle}, ${earlier}`;
}

/** @param {number | undefined} match */
function ring(match) {
  for (const old of document.querySelectorAll(".found-mark")) old.remove();
  if (match === undefined) return;
  slotsOf(match).forEach((slot, side) => {
    const [cx, cy] = data.spots[slot];
    const r = Math.max(11, Math.hypot(...data.box) / 2 + 3);
    const mark = svgElement("circle", { class: "found-mark", cx, cy, r });
    cellsOf(MAP_IDS[side])?.parentElement?.append(mark);
  });
}

/** Lists the slots under the pointer. @param {PointerEvent} event @param {number} side */
function hoverText(event, side) {
  const toMap = cellsOf(MAP_IDS[side])?.getScreenCTM()?.inverse();
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toMap);
  const [width, height] = data.box;
  const lines = [];
  for (const [slot, [cx, cy]] of data.spots.entries()) {
    if (2 * Math.abs(cx - x) <= width && 2 * Math.abs(cy - y) <= height) {
      lines.push(`${data.slots[slot]}: ${itemText(holders[side].get(slot))}`);
    }
  }
  return lines.slice(0, 12).join("\n");
}

startFinder([...data.items, ...data.slots], matchText, ring);
MAP_IDS.forEach((id, side) => {
  byId(id).addEventListener("pointermove", (event) => {
    byId(id).title = hoverText(event, side);
  });
});

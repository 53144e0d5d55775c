// Finds an item or a slot by name and rings it on both maps. Hovering says what a cell holds.

import { startFinder } from "../../../report/page/finder.js";
import { byId, data, holders, itemText, MAP_IDS, ringSlot, slotsUnder } from "./maps.js";
import { startMover } from "./mover.js";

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
  for (const [side, slot] of slotsOf(match).entries()) ringSlot(slot, side, "found-mark");
}

/** Lists the slots under the pointer. @param {PointerEvent} event @param {number} side */
const hoverText = (event, side) =>
  slotsUnder(event, side)
    .slice(0, 12)
    .map((slot) => `${data.slots[slot]}: ${itemText(holders[side].get(slot))}`)
    .join("\n");

startMover();
startFinder([...data.items, ...data.slots], matchText, ring);
MAP_IDS.forEach((id, side) => {
  byId(id).addEventListener("pointermove", (event) => {
    byId(id).title = hoverText(event, side);
  });
});

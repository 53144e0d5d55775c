// Finds an item or a slot by name and rings it on both maps. Hovering says what a cell holds.

import { element, svgElement, unpacked } from "../../../report/page/elements.js";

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

const MOST_MATCHES = 6;
const MAP_IDS = ["before", "layout"];

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** The group that a map's cells are drawn in, once it is drawn. @param {string} id */
const cellsOf = (id) => /** @type {SVGGElement | null} */ (byId(id).querySelector("g.mark-shape"));

/** @param {string} name */
const plain = (name) => name.normalize("NFKC").toLowerCase().replace(/\s+/g, "");

/** @type {Slots} */
const data = await unpacked(byId("slots").textContent ?? "");
const names = [...data.items, ...data.slots].map(plain);
const holders = [data.before, data.after].map((slotOf) => new Map(slotOf.map((k, i) => [k, i])));

/** @param {number | undefined} item */
function itemText(item) {
  if (item === undefined) return "nothing";
  const picks = data.picks[item];
  return `${data.items[item]} (${picks.toLocaleString("en")} pick${picks === 1 ? "" : "s"})`;
}

/** A match is an index into `names`. Returns its slot on each map. @param {number} match */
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

/** Whole names come first, then beginnings, then any part. @param {string} text */
function matches(text) {
  /** @type {number[][]} */
  const tiers = [[], [], []];
  names.forEach((name, k) => {
    const at = name.indexOf(text);
    if (at >= 0) tiers[name === text ? 0 : at === 0 ? 1 : 2].push(k);
  });
  return tiers.flat();
}

/** @param {number | undefined} match */
function ring(match) {
  for (const old of document.querySelectorAll(".found-mark")) old.remove();
  for (const button of byId("found").querySelectorAll("button")) {
    button.setAttribute("aria-pressed", `${button.value === `${match}`}`);
  }
  if (match === undefined) return;
  slotsOf(match).forEach((slot, side) => {
    const [cx, cy] = data.spots[slot];
    const r = Math.max(11, Math.hypot(...data.box) / 2 + 3);
    const mark = svgElement("circle", { class: "found-mark", cx, cy, r });
    cellsOf(MAP_IDS[side])?.parentElement?.append(mark);
  });
}

/** @param {string} typed */
function search(typed) {
  const text = plain(typed);
  const found = text ? matches(text) : [];
  const rows = found.slice(0, MOST_MATCHES).map((match) => {
    const button = /** @type {HTMLButtonElement} */ (element("button", "", matchText(match)));
    button.value = `${match}`;
    button.addEventListener("click", () => ring(match));
    return element("li", "", button);
  });
  const more = found.length - rows.length;
  if (more) rows.push(element("li", "", `and ${more.toLocaleString("en")} more`));
  if (text && !found.length) rows.push(element("li", "", "No item or slot has that name."));
  byId("found").replaceChildren(...rows);
  ring(found[0]);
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

const box = /** @type {HTMLInputElement} */ (byId("find"));
box.addEventListener("input", () => search(box.value));
search(box.value);
MAP_IDS.forEach((id, side) => {
  byId(id).addEventListener("pointermove", (event) => {
    byId(id).title = hoverText(event, side);
  });
});

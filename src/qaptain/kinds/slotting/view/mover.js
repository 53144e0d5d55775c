// Moves an item to another slot, in the app. Only the library walks the orders, so the app has the
// page written again after each move.

import { APP_FRAME, handOver } from "../../../report/page/app_frame.js";
import { byId, data, holders, itemText, ringSlot, slotsUnder } from "./maps.js";

const MOST_OFFERED = 5000;
const AFTER = 1;
const LAST_MOVE = "last move"; // kept for the page that is written after it

/** @param {string} id */
const inputOf = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @param {number} slot */
const picksOn = (slot) => data.picks[holders[AFTER].get(slot) ?? -1] ?? -1;

/** @param {number} item @param {number} slot */
function moveText(item, slot) {
  const other = holders[AFTER].get(slot);
  const [from, to] = [data.slots[data.after[item]], data.slots[slot]];
  return other === undefined
    ? `Move ${itemText(item)} from ${from} to ${to}`
    : `Swap ${itemText(item)} on ${from} with ${itemText(other)} on ${to}`;
}

/** @param {string} text @param {number[]} [slots] */
function showMove(text, slots = []) {
  byId("move-said").textContent = text;
  for (const old of document.querySelectorAll(".moving")) old.remove();
  for (const slot of slots) ringSlot(slot, AFTER, "found-mark moving");
}

/** @param {number} item @param {number} slot */
function moveItem(item, slot) {
  const [assignment, other] = [[...data.after], holders[AFTER].get(slot)];
  if (other === item) return showMove(`${data.items[item]} is there already.`);
  if (data.closed.includes(slot)) return showMove(`No item may take ${data.slots[slot]}.`);
  if (other !== undefined) assignment[other] = assignment[item];
  assignment[item] = slot;
  showMove(`${moveText(item, slot)}: walking the orders…`, [data.after[item], slot]);
  byId("layout").inert = true;
  sessionStorage.setItem(LAST_MOVE, JSON.stringify([moveText(item, slot), item, slot]));
  const file = JSON.stringify({ facilities: data.items, locations: data.slots, assignment });
  handOver("", true, file, false);
}

/** A cell with several levels gives its busiest item, and takes one on its quietest slot. */
function listenToMap() {
  const map = byId("layout");
  /** @type {number | undefined} */
  let held;
  const byPicks = (/** @type {PointerEvent} */ event) =>
    slotsUnder(event, AFTER).sort((a, b) => picksOn(a) - picksOn(b));
  const aimOf = (/** @type {PointerEvent} */ event) => {
    const slots = byPicks(event).filter((slot) => !data.closed.includes(slot));
    return held === undefined || slots.includes(data.after[held]) ? undefined : slots[0];
  };
  map.style.cssText += "cursor: grab; touch-action: none; user-select: none;";
  map.addEventListener("pointerdown", (event) => {
    held = event.button ? undefined : holders[AFTER].get(byPicks(event).at(-1) ?? -1);
    if (held === undefined) return;
    map.setPointerCapture(event.pointerId);
    inputOf("move-item").value = data.items[held];
    showMove(`Holding ${itemText(held)}.`, [data.after[held]]);
  });
  map.addEventListener("pointermove", (event) => {
    if (held === undefined) return;
    const slot = aimOf(event);
    if (slot === undefined) showMove(`Holding ${itemText(held)}.`, [data.after[held]]);
    else showMove(`${moveText(held, slot)}.`, [data.after[held], slot]);
  });
  map.addEventListener("lostpointercapture", () => {
    held = undefined;
  });
  map.addEventListener("pointerup", (event) => {
    const slot = aimOf(event);
    if (held !== undefined && slot !== undefined) moveItem(held, slot);
    else showMove("Nothing moved.");
  });
}

export function startMover() {
  if (!APP_FRAME) return;
  const [text, moved, to] = JSON.parse(sessionStorage.getItem(LAST_MOVE) ?? "[]");
  sessionStorage.removeItem(LAST_MOVE);
  if (text && data.after[moved] === to) byId("move-said").prepend(`${text}: now `);
  const lists = { "move-item": data.items, "move-slot": data.slots };
  for (const [id, names] of Object.entries(lists))
    inputOf(id).list?.append(...names.slice(0, MOST_OFFERED).map((name) => new Option(name)));
  byId("what-if").addEventListener("submit", (event) => {
    event.preventDefault();
    const [item, slot] = Object.entries(lists).map(([id, names]) => {
      const typed = inputOf(id).value.trim();
      const alike = (/** @type {string} */ name) => name.toLowerCase() === typed.toLowerCase();
      return names.includes(typed) ? names.indexOf(typed) : names.findIndex(alike);
    });
    if (item < 0 || slot < 0) showMove(`There is no such ${item < 0 ? "item" : "slot"}.`);
    else if (!byId("layout").inert) moveItem(item, slot);
  });
  listenToMap();
}

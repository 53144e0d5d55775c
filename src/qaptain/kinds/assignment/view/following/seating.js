// The chart for the door and the two lists, as in assignment/seating/page.py.

import { element, withAttributes } from "../../../../report/page/elements.js";

/** @import {Data} from "./model.js" */

/** @param {Data} data @param {number[]} alphabetical @param {number[]} at @param {number[] | null} seats */
export function showSeating(data, alphabetical, at, seats) {
  const name = (/** @type {number} */ i) => data.facilities[i].name;
  const order = seats ? alphabetical.toSorted((i, j) => seats[i] - seats[j]) : alphabetical;
  const tables = data.locations.map((_, k) => order.filter((i) => at[i] === k));
  for (const card of document.querySelectorAll("ol[data-table]")) {
    const guests = tables[data.offered.indexOf(Number(card.getAttribute("data-table")))] ?? [];
    const rows = Math.max(data.shape === "long" ? guests.length : Math.ceil(guests.length / 2), 1);
    const chairs = guests.map((i, seat) => {
      const [side, row] = seat < rows ? ["right", seat + 1] : ["left", 2 * rows - seat];
      const number = element("i", "", seats ? `${seat + 1}` : "");
      const chair = element("li", side, number, element("span", "", name(i)));
      return withAttributes(chair, { style: `--row:${row}`, "data-name": name(i) });
    });
    card.replaceChildren(card.children[0], ...chairs);
    card.setAttribute("style", `--rows:${rows}`);
    card.toggleAttribute("hidden", !guests.length);
  }
  const byTable = tables.flatMap((guests, k) => {
    const list = element(seats ? "ol" : "ul", "", ...guests.map((i) => element("li", "", name(i))));
    return guests.length ? element("div", "", element("h3", "", data.locations[k].name), list) : [];
  });
  document.getElementById("by-table")?.replaceChildren(...byTable);
  const byName = alphabetical.map((i) =>
    element("li", "", element("span", "", name(i)), element("b", "", data.locations[at[i]].name)),
  );
  document.getElementById("a-to-z")?.replaceChildren(...byName);
}

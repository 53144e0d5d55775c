// Finds a facility in the layout's table, and marks it there and in every picture.

import { startFinder } from "./finder.js";

const tableRows = () => [
  .../** @type {NodeListOf<HTMLTableRowElement>} */ (document.querySelectorAll("#table tbody tr")),
];
const names = tableRows().map((row) => row.cells[0].textContent ?? "");

/** @param {number} match */
const rowOf = (match) => tableRows().find((row) => row.cells[0].textContent === names[match]);

/** @param {number} match */
function rowText(match) {
  const headings = document.querySelectorAll("#table th");
  const facts = [...(rowOf(match)?.cells ?? [])].flatMap(({ textContent }, j) => {
    const heading = `${headings[j].textContent?.toLowerCase()} `;
    if (!j || !textContent) return [];
    return textContent.toLowerCase().startsWith(heading) ? textContent : heading + textContent;
  });
  return `${names[match]}: ${facts.join(", ")}`;
}

/** A picture's mark is labelled with a name, and perhaps a colon and more. @param {number | undefined} match */
function markFacility(match) {
  for (const old of document.querySelectorAll(".found")) old.classList.remove("found");
  if (match === undefined) return;
  for (const mark of document.querySelectorAll("[data-name], .chart path[aria-label]")) {
    const label = mark.getAttribute("data-name") ?? mark.getAttribute("aria-label") ?? "";
    if (`${label}: `.startsWith(`${names[match]}: `)) mark.classList.add("found");
  }
  rowOf(match)?.classList.add("found");
}

startFinder(names, rowText, markFacility);

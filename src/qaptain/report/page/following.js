// Lets an editor make the whole page show its layout, and keep its edits through a reload.
//
// What has the class "written" is true only of the layout that the page was written for, and what
// has the class "unedited" only of one that the search found. The style sheet hides them otherwise.

import { APP_FRAME, handOver } from "./app_frame.js";
import { element } from "./elements.js";
import { ledgerCards } from "./ledger.js";

/** @import {Ledger} from "./ledger.js" */
/**
 * @typedef {object} Shown
 * @property {boolean} written
 * @property {boolean} edited
 * @property {string[]} costs The value of each card.
 * @property {Ledger | null} ledger
 * @property {string[]} broken
 * @property {(() => Element) | null} redrawn Draws an edited layout, in place of the picture.
 */

const MOST_BREACHES = 5;

/** What puts back each part that has been rewritten. @type {Map<Element, () => void>} */
const restorers = new Map();

/** @param {Element | null | undefined} part @param {(Node | string)[]} children */
export function rewrite(part, children) {
  if (!part) return;
  const written = [...part.childNodes];
  if (!restorers.has(part)) restorers.set(part, () => part.replaceChildren(...written));
  part.replaceChildren(...children);
}

/** Puts rows into one of the page's tables, if it has that. @param {string} id @param {string[][]} rows */
export function fillTable(id, rows) {
  const headings = [...document.querySelectorAll(`#${id} th`)];
  const line = (/** @type {string[]} */ row) =>
    element("tr", "", ...headings.map(({ className }, j) => element("td", className, row[j])));
  rewrite(document.querySelector(`#${id} tbody`), rows.map(line));
}

/** @param {Shown} shown */
export function showOnPage({ written, edited, costs, ledger, broken, redrawn }) {
  document.body.classList.toggle("elsewhere", !written);
  document.body.classList.toggle("edited", edited);
  document.querySelector("#layout > .redrawn")?.remove();
  if (edited && redrawn)
    document.getElementById("layout")?.append(element("div", "redrawn", redrawn()));
  for (const [k, value] of [...document.querySelectorAll("#costs dt + dd")].entries()) {
    rewrite(value, [costs[k]]);
  }
  const cards = (ledger ? ledgerCards(ledger) : []).map(([title, ...lines]) =>
    element("div", "", element("dt", "", title), ...lines.map((text) => element("dd", "", text))),
  );
  rewrite(document.getElementById("ledger"), cards);
  const more = broken.length > MOST_BREACHES ? `; and ${broken.length - MOST_BREACHES} more` : "";
  const count = `${broken.length} rule${broken.length === 1 ? "" : "s"}`;
  const which = `This layout breaks ${count}: ${broken.slice(0, MOST_BREACHES).join("; ")}${more}.`;
  rewrite(document.getElementById("broken"), broken.length ? [which] : []);
  if (written) for (const restore of restorers.values()) restore();
  dispatchEvent(new Event("layoutshown"));
}

/** @param {string} text */
function digest(text) {
  let [one, two] = [0x811c9dc5, text.length];
  for (let k = 0; k < text.length; k++) {
    one = Math.imul(one ^ text.charCodeAt(k), 0x01000193);
    two = Math.imul(two, 31) + one;
  }
  return `${one >>> 0}-${two >>> 0}`;
}

/**
 * The edit of each answer, in the browser's storage. Where that is refused, leaving the page asks.
 * In the app's frame, the app is given each layout's file instead, and keeps that in the project.
 * @template Edit
 */
export class KeptEdits {
  /** @param {string} data What tells this page from any other. */
  constructor(data) {
    this.prefix = `qaptain ${digest(data)} `;
    /** @type {Set<string>} */
    this.unsafe = new Set();
    addEventListener("beforeunload", (event) => this.unsafe.size && event.preventDefault());
  }

  /** @param {string} answer @returns {Edit | null} */
  recall(answer) {
    if (APP_FRAME) return null;
    try {
      return JSON.parse(localStorage.getItem(this.prefix + digest(answer)) ?? "null");
    } catch {
      return null;
    }
  }

  /** @param {string} answer @param {Edit | null} edit @param {() => string[]} file */
  keep(answer, edit, file) {
    if (APP_FRAME) return handOver(answer, Boolean(edit), file().join(""), true);
    this.unsafe.delete(answer);
    try {
      if (edit) localStorage.setItem(this.prefix + digest(answer), JSON.stringify(edit));
      else localStorage.removeItem(this.prefix + digest(answer));
    } catch {
      if (edit) this.unsafe.add(answer);
    }
  }
}

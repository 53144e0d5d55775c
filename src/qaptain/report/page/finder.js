// The search box. It lists the names that match, and has the chosen one marked.

import { element } from "./elements.js";

const MOST_MATCHES = 6;

/** Leaves out case, accents, spaces and apostrophes. @param {string} name */
const plain = (name) =>
  name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\s\p{M}'\u2019]+/gu, "");

/** Whole names come first, then beginnings, then names with every word. @param {string[]} names @param {string} typed */
function matches(names, typed) {
  const [text, words] = [plain(typed), typed.split(/[\s,]+/).map(plain)];
  /** @type {number[][]} */
  const tiers = [[], [], [], []];
  names.forEach((name, k) => {
    const at = name.indexOf(text);
    if (at >= 0) tiers[name === text ? 0 : at === 0 ? 1 : 2].push(k);
    else if (words.some(Boolean) && words.every((word) => name.includes(word))) tiers[3].push(k);
  });
  return tiers.flat();
}

/**
 * A match is an index into the names. The search is repeated whenever another layout is shown.
 * @param {string[]} names
 * @param {(match: number) => string} textOf
 * @param {(match: number | undefined) => void} mark
 */
export function startFinder(names, textOf, mark) {
  const box = /** @type {HTMLInputElement} */ (document.getElementById("find"));
  const list = /** @type {HTMLElement} */ (document.getElementById("found"));
  const spellings = names.map(plain);

  /** @param {number | undefined} match */
  function choose(match) {
    for (const button of list.querySelectorAll("button")) {
      button.setAttribute("aria-pressed", `${button.value === `${match}`}`);
    }
    mark(match);
  }

  function search() {
    const text = plain(box.value);
    const found = text ? matches(spellings, box.value) : [];
    const rows = found.slice(0, MOST_MATCHES).map((match) => {
      const button = /** @type {HTMLButtonElement} */ (element("button", "", textOf(match)));
      button.value = `${match}`;
      button.addEventListener("click", () => choose(match));
      return element("li", "", button);
    });
    const more = found.length - rows.length;
    if (more) rows.push(element("li", "", `and ${more.toLocaleString("en")} more`));
    if (text && !found.length) rows.push(element("li", "", "Nothing has that name."));
    list.replaceChildren(...rows);
    choose(found[0]);
  }

  box.addEventListener("input", search);
  addEventListener("layoutshown", search);
  search();
}

// Layouts side by side: their pictures, their figures, and the rules in which they differ.

import { element, make, part } from "../dom.js";
import { ask, project } from "../project.js";

/** @import {Alternative} from "../project.js" */
/**
 * The headline is the cost with today's tables, if the layout fits them. The cards are with its own.
 * @typedef {{headline: string | null, comparable: boolean, cards: string[][], point: number | null,
 *   proof: string, remarks: string[], terms: string[], pins: Record<string, string>,
 *   extensions: string[], command: string}} Facts
 */

const MOST_DIFFERENCES = 12;
let asked = "";

/** @param {Alternative} alternative @returns {Promise<Facts>} */
export const factsOf = ({ id }) => ask(`layouts/${id}/facts`);

/** @param {string} title @param {(Node | string)[][]} cells */
const row = (title, cells) =>
  element("tr", "", element("th", "", title), ...cells.map((x) => element("td", "", ...x)));

/** @param {string[]} texts */
const lines = (texts) => texts.map((text) => element("p", "quiet", text));

/** Returns the name of a facility's place, or "" if that is a rectangle. @param {Facts} facts @param {string} name */
export function placeIn({ pins }, name) {
  const place = pins[name].slice(name.length + 1);
  return /^([-+\d.e]+,){3}/.test(place) ? "" : place;
}

/** Says what stands elsewhere than in another layout. @param {Facts} facts @param {Facts} other */
function differences(facts, other) {
  const { pins } = facts;
  const names = Object.keys(pins).filter((name) => pins[name] !== other.pins[name]);
  const places = names
    .slice(0, MOST_DIFFERENCES)
    .map((name) => (placeIn(facts, name) ? `${name} (${placeIn(facts, name)})` : name));
  const more = names.length > places.length ? ", …" : "";
  const count = `${names.length.toLocaleString("en")} of ${Object.keys(pins).length.toLocaleString("en")}`;
  return [element("p", "", count), element("p", "quiet", places.join(", ") + more)];
}

/** @param {Alternative[]} alternatives */
export async function showComparison(alternatives) {
  const key = JSON.stringify([alternatives, project.setup]);
  if (key === asked) return;
  asked = key;
  part("#comparison").replaceChildren("Comparing…");
  const facts = await Promise.all(alternatives.map(factsOf));
  if (key !== asked) return;
  const figure = (/** @type {Facts} */ { cards }, /** @type {string} */ title) => {
    const [, value = "", remark = ""] = cards.find((card) => card[0] === title) ?? [];
    return [element("strong", "", value), " ", element("span", "quiet", remark)];
  };
  const titles = new Set(facts.flatMap(({ cards }) => cards.map(([title]) => title)));
  const differs = (/** @type {string} */ term) => !facts.every((x) => x.terms.includes(term));
  const picture = (/** @type {Alternative} */ { id, name, layout, point }) => {
    const src = `layouts/${id}/picture?${layout}-${point}`;
    const image = make("img", { src: `${src}&small`, alt: `A picture of ${name}` });
    return [make("a", { href: src, target: "_blank", title: "Open it at full size" }, image)];
  };
  const names = alternatives.map(({ name }) => [element("h2", "", name)]);
  const remarks = facts.map(({ proof, remarks }) => lines([proof, ...remarks]));
  const rules = facts.map(({ terms }) => lines(terms.filter(differs)));
  const today = facts.map(({ headline, comparable }) => [
    element("strong", "", headline ?? "It does not fit them"),
    element("p", "quiet warning", comparable ? "" : "Its figures below are from other tables."),
  ]);
  const rows = [
    row("", names),
    ...(facts.every((x) => x.comparable) ? [] : [row("With today's tables", today)]),
    ...[...titles].map((title) =>
      row(
        title,
        facts.map((own) => figure(own, title)),
      ),
    ),
    row(
      "Placed differently",
      facts.map((own, k) => (k ? differences(own, facts[0]) : lines(["Counted from this layout"]))),
    ),
    row("Notes", remarks),
    ...(rules.flat().length ? [row("Rules that differ", rules)] : []),
    row("Layout", alternatives.map(picture)),
  ];
  part("#comparison").replaceChildren(element("table", "", ...rows));
}

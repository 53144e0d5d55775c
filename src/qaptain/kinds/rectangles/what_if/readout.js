// Puts a layout's costs and broken rules into words.

import { element } from "../../../report/page/elements.js";

/** @import {Data} from "./model.js" */
/** @import {Appraisal} from "./pricing.js" */

const MOST_RULES = 20;

/** Ten digits would only flicker during a drag. @param {number} value */
function rounded(value) {
  const digits =
    Math.abs(value) < 1000 ? { maximumSignificantDigits: 5 } : { maximumFractionDigits: 1 };
  return value.toLocaleString("en", digits);
}

/** The weighted sum comes before the objectives that it is made of. Several pay the fees once. @param {Data} data @param {number[]} costs */
export function withTotal({ weights }, costs, fees = 0) {
  if (!weights) return costs;
  if (costs.length === 1) return [costs[0] * weights[0]];
  return [costs.reduce((sum, cost, m) => sum + (cost - fees) * weights[m], fees), ...costs];
}

/** @param {number} cost @param {number} base @param {string} what */
function comparison(cost, base, what) {
  const change = cost - base;
  if (Math.abs(change) <= 1e-9 * Math.abs(base)) return element("dd", "", `the same as ${what}`);
  const share =
    base > 0 ? ` (${rounded(Number(((100 * Math.abs(change)) / base).toPrecision(2)))}%)` : "";
  const words = `${rounded(Math.abs(change))}${share} ${change > 0 ? "more" : "less"} than ${what}`;
  return element("dd", change > 0 ? "worse" : "better", words);
}

/** @param {Data} data @param {Appraisal} now @param {Appraisal} answer */
export function costCards(data, now, answer) {
  const titles = data.weights ? ["Cost", ...data.objectives] : data.objectives;
  const bases = withTotal(data, answer.costs, answer.fees);
  const starts = data.startCosts && withTotal(data, data.startCosts);
  /** @type {(title: string, value: string, ...remarks: Node[]) => HTMLElement} */
  const card = (title, value, ...remarks) =>
    element("div", "", element("dt", "", title), element("dd", "", value), ...remarks);
  const cards = withTotal(data, now.costs, now.fees).map((cost, m) =>
    card(
      titles[m],
      rounded(cost),
      comparison(cost, bases[m], "the answer"),
      ...(starts ? [comparison(cost, starts[m], "the start")] : []),
    ),
  );
  if (!data.start) return cards;
  const limit = data.maxMoved === null ? "" : ` of at most ${data.maxMoved}`;
  const fees = data.moveCosts
    ? [element("dd", "", `${rounded(now.fees)} to move, included above`)]
    : [];
  return [...cards, card("Moved from the start", `${now.moved.length}${limit}`, ...fees)];
}

/** @param {Appraisal} appraisal */
export function brokenRules({ breaches }) {
  const texts = breaches.slice(0, MOST_RULES).map(({ text }) => text);
  if (breaches.length > MOST_RULES) texts.push(`and ${breaches.length - MOST_RULES} more`);
  const count = breaches.length === 1 ? "1 rule is" : `${breaches.length} rules are`;
  return { verdict: breaches.length ? `${count} broken:` : "No rule is broken.", texts };
}

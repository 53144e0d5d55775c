// Makes the page's figures, tables and picture show the layout that the editor holds.

import { withAttributes } from "../../../report/page/elements.js";
import { fillTable, showOnPage } from "../../../report/page/following.js";
import { cellText, headline, percent } from "../../../report/page/ledger.js";
import { withTotal } from "./readout.js";

/** @import {Kind, Layout} from "./model.js" */
/** @import {Appraisal} from "./pricing.js" */

const MOST_PAIRS = 10;

/** @param {Kind} kind @param {Layout} layout @param {number} m @param {number} total */
function pairRows({ model }, layout, m, total) {
  const [{ flows, names }, distance] = [model.data, model.distances(layout)];
  const pairs = flows[m].flatMap((row, i) =>
    row.flatMap((flow, j) => {
      const length = j > i && flow ? distance(i, j) : 0;
      return length ? { i, j, figures: [flow, length, flow * length] } : [];
    }),
  );
  pairs.sort((one, two) => two.figures[2] - one.figures[2]);
  return pairs
    .slice(0, MOST_PAIRS)
    .map(({ i, j, figures }) => [
      names[i].name,
      names[j].name,
      ...figures.map(cellText),
      percent(figures[2] / total),
    ]);
}

/** Copies the editor's drawing, without what only serves editing. @param {SVGSVGElement} plan */
function copyOf(plan) {
  const copy = /** @type {SVGSVGElement} */ (plan.cloneNode(true));
  for (const mark of copy.querySelectorAll(".handle, .ghost, .selected, .flow")) mark.remove();
  for (const name of ["tabindex", "role", "aria-label", "aria-describedby"])
    copy.removeAttribute(name);
  return withAttributes(copy, {
    class: "plan-copy",
    viewBox: `0 0 ${plan.getAttribute("width")} ${plan.getAttribute("height")}`,
  });
}

/** @param {Kind} kind @param {Layout} layout @param {Appraisal} now @param {boolean} first Whether the page was written for this answer. @param {SVGSVGElement} plan */
export function followLayout(kind, layout, now, first, plan) {
  const { data, answer } = kind.model;
  const { units, startCosts, weights, moveCosts, among } = data;
  const edited = layout !== answer;
  if (edited || !first) {
    fillTable("table", kind.listed(layout, now.moved));
    const place = kind.place ?? String;
    const moves = now.moved.map((i) => {
      const ends = [data.start?.[i] ?? [], layout.rectangles[i]].map(place);
      return [data.names[i].name, ...ends, cellText(moveCosts?.[i] ?? 0)];
    });
    fillTable("moves", moves);
    for (const [m, cost] of now.costs.entries())
      fillTable(`pairs-${m}`, pairRows(kind, layout, m, cost));
  }
  const travel = (/** @type {number[]} */ costs, fees = 0) =>
    costs.reduce((sum, cost, m) => sum + (cost - fees) * (data.plain ? 1 : (weights?.[m] ?? 1)), 0);
  const change = { maximizing: false, movingCost: now.fees, moves: now.moved.length, among };
  showOnPage({
    written: first && !edited,
    edited,
    costs: withTotal(data, now.costs, now.fees).map(headline),
    ledger: units &&
      startCosts && {
        units,
        before: travel(startCosts),
        after: travel(now.costs, now.fees),
        ...change,
      },
    broken: now.breaches.map(({ text }) => text),
    redrawn: () => copyOf(plan),
  });
}

// Makes the page's figures, tables and picture show the layout that the editor holds.

import { fillTable, rewrite, showOnPage } from "../../../../report/page/following.js";
import { headline, percent } from "../../../../report/page/ledger.js";
import { Breakdown } from "./breakdown.js";
import { Travel } from "./model.js";
import { redrawnLayout } from "./picture.js";
import { showSeating } from "./seating.js";
import { stepRows } from "./steps.js";

/** @import {Data, Inspector} from "./model.js" */
/**
 * @typedef {object} Held
 * @property {number[]} boxes
 * @property {number[]} at
 * @property {number[] | null} seats
 * @property {boolean} written
 * @property {boolean} edited
 * @property {(number | bigint)[]} costs
 * @property {string[]} broken
 */

const SLICE_MILLISECONDS = 25; // of work on the tables, between two looks at the pointer

export class Follower {
  /** @param {Data} data @param {Inspector} inspect */
  constructor(data, inspect) {
    this.data = data;
    this.inspect = inspect;
    const { total, objectives } = data;
    const terms = total?.terms.map((x) => [x.objective, Number(x.factor)]);
    /** @type {(pairs: number[][]) => Travel} */
    const travelOf = (pairs) => new Travel(data, new Map(pairs.map(([m, x]) => [m, x])));
    const unweighted = travelOf(objectives.map(({ maximize }, m) => [m, maximize ? -1 : 1]));
    const sign = total?.maximize ? -1 : 1;
    this.minimised = terms ? travelOf(terms.map(([m, factor]) => [m, sign * factor])) : unweighted;
    /** What savings are told in. It too is minimised. */
    this.told = data.plain ? unweighted : this.minimised;
    this.maximize = total && !data.plain ? total.maximize : objectives.every((x) => x.maximize);
    this.explained = terms
      ? [{ travel: travelOf(terms), maximize: sign < 0 }]
      : objectives.map(({ maximize }, m) => ({ travel: travelOf([[m, 1]]), maximize }));
    /** @type {Generator<void> | null} */
    this.work = null;
    addEventListener("beforeprint", () => this.goOn(Infinity));
  }

  /** @param {Held} held */
  show({ boxes, at, seats, written, edited, costs, broken }) {
    const { data } = this;
    const { start, units, alphabetical, keyboard, fees, among } = data;
    const place = (/** @type {number} */ k) => data.locations[k].name;
    const movers = [...at.keys()].filter((i) => start && start[i] !== at[i]);
    const rows = data.facilities.map(({ name }, i) => {
      const from = start && movers.includes(i) ? place(start[i]) : "";
      return [name, place(at[i]), ...(seats ? [`${seats[i] + 1}`] : []), from];
    });
    fillTable("table", rows);
    fillTable(
      "moves",
      movers.map((i) => [rows[i][0], rows[i][rows[i].length - 1], rows[i][1]]),
    );
    if (alphabetical) showSeating(data, alphabetical, at, seats);
    if (keyboard) this.showTyping(keyboard, at);
    const travel = (/** @type {number[]} */ p) =>
      (this.maximize ? -1 : 1) * this.told.around(p, [...p.keys()]);
    const movingCost = movers.reduce((sum, i) => sum + (fees?.[i] ?? 0), 0);
    const change = { maximizing: this.maximize, movingCost, moves: movers.length, among };
    showOnPage({
      written,
      edited,
      costs: costs.map((x) => (typeof x === "bigint" ? x.toLocaleString("en") : headline(x))),
      ledger: start && units && { units, before: travel(start), after: travel(at), ...change },
      broken,
      redrawn: alphabetical ? null : () => redrawnLayout(data, boxes),
    });
    for (const busy of document.querySelectorAll("[aria-busy]")) busy.removeAttribute("aria-busy");
    this.work = written ? null : this.slowTables(at);
    this.goOn(SLICE_MILLISECONDS);
  }

  /** @param {{fingers: number[], homeRow: boolean[]}} keyboard @param {number[]} at */
  showTyping({ fingers, homeRow }, at) {
    const keys = at.map((k) => this.data.offered[k]);
    this.data.objectives.forEach(({ flow }, m) => {
      const sum = (/** @type {(i: number, j: number) => boolean} */ counts) =>
        flow
          .flatMap((row, i) => row.filter((_, j) => counts(i, j)))
          .reduce((/** @type {number} */ a, b) => a + Number(b), 0);
      const shares = [
        sum((i, j) => i !== j && fingers[keys[i]] === fingers[keys[j]]) / sum((i, j) => i !== j),
        sum((i, j) => i === j && homeRow[keys[i]]) / sum((i, j) => i === j),
      ];
      document.querySelectorAll(`#typing-${m} tbody tr:first-child td + td`).forEach((cell, k) => {
        rewrite(cell, [percent(shares[k] || 0)]);
      });
    });
  }

  /** Fills the tables that take long, in small pieces. Until then they are hidden. @param {number[]} at */
  *slowTables(at) {
    const { data, inspect } = this;
    for (const id of ["steps", ...this.explained.flatMap((_, m) => [`pairs-${m}`, `each-${m}`])]) {
      document.getElementById(id)?.setAttribute("aria-busy", "true");
    }
    /** @type {(id: string, rows: string[][]) => void} */
    const finish = (id, rows) => {
      fillTable(id, rows);
      document.getElementById(id)?.removeAttribute("aria-busy");
    };
    if (at.length > 60) yield;
    if (data.start && document.getElementById("steps")) {
      finish("steps", stepRows(data, this.minimised, this.told, inspect, data.start, at));
    }
    for (const [m, { travel, maximize }] of this.explained.entries()) {
      const breakdown = new Breakdown(data, travel, maximize, at);
      const rows = [];
      const oneWay = document.querySelector(`#pairs-${m} th`)?.textContent === "From";
      finish(`pairs-${m}`, breakdown.pairRows(oneWay));
      for (const row of breakdown.facilityRows(inspect)) {
        rows.push(row);
        if (at.length > 60) yield;
      }
      finish(`each-${m}`, rows);
    }
  }

  /** @param {number} milliseconds */
  goOn(milliseconds) {
    const [work, end] = [this.work, performance.now() + milliseconds];
    while (work && !work.next().done) {
      if (performance.now() < end) continue;
      setTimeout(() => work === this.work && this.goOn(milliseconds));
      return;
    }
  }
}

// Why a layout costs what it does, as in cost_breakdown.py.

import { cellText, percent } from "../../../../report/page/ledger.js";

/** @import {Data, Inspector, Travel} from "./model.js" */

const MOST_PAIRS = 10;

/** @param {number} value */
function amount(value) {
  const digits = Number.isInteger(value) ? {} : { maximumSignificantDigits: 7 };
  return (value + 0).toLocaleString("en", digits);
}

export class Breakdown {
  /** @param {Data} data @param {Travel} travel @param {boolean} maximize @param {number[]} at */
  constructor(data, travel, maximize, at) {
    this.data = data;
    this.travel = travel;
    this.at = [...at];
    this.sign = maximize ? -1 : 1;
    this.shares = at.map((place, i) => this.fee(i, place));
    this.flowCosts = at.map(() => at.map(() => 0));
    for (const { factor, flow, partners, distance, placement } of travel.parts) {
      for (const [i, place] of at.entries()) {
        if (placement) this.shares[i] += factor * placement[i][place];
        for (const j of partners[i]) {
          const cost = factor * flow[i][j] * distance[place][at[j]];
          this.flowCosts[i][j] += cost;
          this.shares[i] += cost / 2;
          this.shares[j] += cost / 2;
        }
      }
    }
    this.total = this.shares.reduce((sum, share) => sum + share, 0);
  }

  /** @param {number} i @param {number} place */
  fee(i, place) {
    const { start, fees, feeFactor } = this.data;
    return fees && start && start[i] !== place ? this.sign * feeFactor * fees[i] : 0;
  }

  /** @param {number} value */
  share(value) {
    return this.total ? percent(value / this.total) : "-";
  }

  /** With one-way distances, each direction has its own row. @param {boolean} oneWay */
  pairRows(oneWay) {
    const { at, flowCosts, travel, data } = this;
    const both = (/** @type {number[][]} */ x, /** @type {number[]} */ [i, j]) =>
      x[i][j] + (oneWay ? 0 : x[j][i]);
    const pairs = at.flatMap((_, i) =>
      at.flatMap((_, j) => ((oneWay ? j !== i : j > i) && both(flowCosts, [i, j]) ? [[i, j]] : [])),
    );
    pairs.sort((one, two) => both(flowCosts, two) - both(flowCosts, one));
    return pairs.slice(0, MOST_PAIRS).map(([i, j]) => {
      const [{ flow, distance }, other] = travel.parts;
      const facts = other ? [] : [both(flow, [i, j]), distance[at[i]][at[j]]];
      const [cost, names] = [both(flowCosts, [i, j]), [i, j].map((k) => data.facilities[k].name)];
      return [...names, ...facts.map(cellText), amount(cost), this.share(cost)];
    });
  }

  /** The cells on a facility's best move or swap. @param {number} i @param {Inspector} inspect @param {Set<string>} broken */
  alternative(i, inspect, broken) {
    const { at, data } = this;
    if (data.rules.fixed.some(([pinned]) => pinned === i)) return ["(fixed)", "-", "-"];
    const hasRoom = (/** @type {number} */ k) =>
      data.rules.sizes || at.filter((own) => own === k).length < data.rules.capacities[k];
    const options = [
      ...[...data.locations.keys()].filter(hasRoom).map((k) => ({ movers: [i], places: [k] })),
      ...at.map((k, j) => ({ movers: [i, j], places: [k, at[i]] })),
    ].flatMap(({ movers, places }) => {
      if (places[0] === at[i]) return [];
      const fees = movers.reduce(
        (sum, j, k) => sum + this.fee(j, places[k]) - this.fee(j, at[j]),
        0,
      );
      return { movers, places, change: this.travel.change(at, movers, places) + fees };
    });
    options.sort((one, two) => this.sign * (one.change - two.change));
    const best = options.find(({ movers, places }) => {
      const moved = at.map((place, j) => places[movers.indexOf(j)] ?? place);
      return inspect(moved).every((rule) => broken.has(rule));
    });
    if (!best) return ["-", "-", "-"];
    const partner = data.facilities[best.movers[1]]?.name ?? "(free)";
    const change = (best.change > 0 ? "+" : "") + amount(best.change);
    return [data.locations[best.places[0]].name, partner, change];
  }

  /** Yields a row for each facility, the largest share first. @param {Inspector} inspect */
  *facilityRows(inspect) {
    const { at, data, shares } = this;
    const broken = new Set(inspect(at));
    for (const i of [...at.keys()].sort((one, two) => shares[two] - shares[one])) {
      const own = [data.facilities[i].name, data.locations[at[i]].name, this.share(shares[i])];
      yield [...own, ...this.alternative(i, inspect, broken)];
    }
  }
}

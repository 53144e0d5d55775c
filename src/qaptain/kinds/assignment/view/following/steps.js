// The steps from the start to a layout, as in chains.py and steps.py of kinds/locations/.

import { headline } from "../../../../report/page/ledger.js";

/** @import {Data, Inspector, Travel} from "./model.js" */

const PARKED = -1;

/** Lists the movers as paths and circles. @param {number[]} before @param {number[]} after @param {number} count */
function chainsBetween(before, after, count) {
  const leaving = Array.from({ length: count }, () => /** @type {number[]} */ ([]));
  const surplus = Array(count).fill(0);
  const movers = [...before.keys()].filter((i) => before[i] !== after[i]);
  for (const i of movers) {
    leaving[before[i]].push(i);
    surplus[before[i]]++;
    surplus[after[i]]--;
  }
  const touched = [...new Set(movers.flatMap((i) => [before[i], after[i]]))];
  const sources = touched.flatMap((place) => Array(Math.max(surplus[place], 0)).fill(place));
  const chains = [];
  for (const first of [...sources, ...movers.map((i) => before[i])]) {
    const [path, reached] = [/** @type {number[]} */ ([]), [first]];
    let place = first;
    while (leaving[place].length && !(path.length && surplus[place] < 0)) {
      const closing = leaving[place].findIndex((i) => reached.includes(after[i]));
      path.push(...leaving[place].splice(closing, 1));
      place = after[path[path.length - 1]];
      if (reached.includes(place)) chains.push(path.splice(reached.indexOf(place)));
      else reached.push(place);
      reached.length = path.length + 1;
    }
    if (!path.length) continue;
    chains.push(path);
    surplus[first]--;
    surplus[place]++;
  }
  return chains;
}

class Occupancy {
  /** @param {Data["rules"]} rules @param {number[]} before @param {number[]} after */
  constructor({ sizes, capacities }, before, after) {
    this.sizes = sizes ?? before.map(() => 1);
    this.at = [...before];
    this.to = after;
    const load = (/** @type {number[]} */ layout, /** @type {number} */ place) =>
      layout.reduce((sum, own, i) => sum + (own === place ? this.sizes[i] : 0), 0);
    this.room = capacities.map(
      (x, k) => Math.max(x, load(after, k)) * (1 + 1e-9) - load(before, k),
    );
  }

  /** @param {number[]} movers @param {number} place */
  growth(movers, place) {
    const sign = (/** @type {number} */ i) => +(this.to[i] === place) - +(this.at[i] === place);
    return movers.reduce((sum, i) => sum + sign(i) * this.sizes[i], 0);
  }

  /** @param {number[]} movers */
  lackingRoom(movers) {
    return movers.map((i) => this.to[i]).find((k) => this.growth(movers, k) > this.room[k]);
  }

  /** Yields who goes from where to where. If all are blocked, one is parked. @param {number[]} movers */
  *make(movers) {
    const { at, to, room, sizes } = this;
    for (let left = movers; left.length; left = left.filter((i) => at[i] !== to[i])) {
      const free = left.findLast((i) => sizes[i] <= room[to[i]]);
      const i = free ?? this.onACircle(left);
      const [from, place] = [at[i], free === undefined ? PARKED : to[i]];
      if (from !== PARKED) room[from] += sizes[i];
      if (place !== PARKED) room[place] -= sizes[i];
      at[i] = place;
      yield [i, from, place];
    }
  }

  /** @param {number[]} left */
  onACircle(left) {
    let i = left[0];
    for (const seen = new Set(); !seen.has(i); ) {
      seen.add(i);
      i = left.find((j) => this.at[j] === this.to[i]) ?? i;
    }
    return i;
  }
}

/** Removes and returns the chain with the lowest score. @param {number[][]} chains @param {(chain: number[]) => number} score */
function takeLowest(chains, score) {
  const scores = chains.map(score);
  return chains.splice(scores.indexOf(Math.min(...scores)), 1)[0];
}

/**
 * Returns the rows of the table of steps. Chains are ranked on `travel`, and save `told`.
 * @param {Data} data @param {Travel} travel @param {Travel} told @param {Inspector} inspect
 * @param {number[]} before @param {number[]} after
 */
export function stepRows(data, travel, told, inspect, before, after) {
  const pending = chainsBetween(before, after, data.locations.length);
  const [room, now] = [new Occupancy(data.rules, before, after), [...before]];
  const brokenAtTheEnds = new Set([...inspect(before), ...inspect(after)]);
  const fee = (/** @type {number} */ i) => data.fees?.[i] ?? 0;
  const placeName = (/** @type {number} */ k) => data.locations[k]?.name ?? "(parking)";
  const lossPerMove = (/** @type {number[]} */ movers) => {
    const ends = movers.map((i) => after[i]);
    return (
      movers.reduce((sum, i) => sum + fee(i), travel.change(now, movers, ends)) / movers.length
    );
  };
  /** @type {string[][]} */
  const rows = [];
  let [chain, saved, spent] = [1, 0, 0];
  while (pending.length) {
    const movers = takeLowest(pending, lossPerMove);
    for (let full = room.lackingRoom(movers); full !== undefined; full = room.lackingRoom(movers)) {
      const place = full;
      movers.push(...takeLowest(pending, (other) => room.growth(other, place)));
    }
    for (const [i, from, to] of room.make(movers)) {
      if (from !== PARKED) spent += fee(i);
      if (to !== PARKED) [saved, now[i]] = [saved - told.change(now, [i], [to]), to];
      const totals = [room.at.includes(PARKED) ? "-" : headline(saved), headline(spent)];
      const names = [data.facilities[i].name, placeName(from), placeName(to)];
      const known = totals.slice(data.total || data.plain || !data.objectives[1] ? 0 : 1);
      rows.push([`${rows.length + 1}`, `${chain}`, ...names, ...known]);
    }
    if (inspect(now).every((rule) => brokenAtTheEnds.has(rule))) chain++;
  }
  return rows;
}

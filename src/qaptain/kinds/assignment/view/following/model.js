// The data of what_if/problem_data.py, and what moves would change in a sum of its objectives.

/** @import {Units} from "../../../../report/page/ledger.js" */
/** @typedef {(number | string)[][]} Matrix Integers that would be rounded are text. */
/** @typedef {{objective: number, factor: string}} Term */
/**
 * @typedef {object} Data
 * @property {{name: string}[]} facilities
 * @property {{name: string}[]} locations Those that the page offers.
 * @property {number[]} offered Each one's number in the problem.
 * @property {{flow: Matrix, distance: number, placement: Matrix | null, maximize: boolean}[]} objectives
 * @property {Matrix[]} distances
 * @property {{terms: Term[], maximize: boolean} | null} total A front has none.
 * @property {number[] | null} start
 * @property {number[] | null} fees
 * @property {number} feeFactor How often a cost counts the fees.
 * @property {{fixed: number[][], sizes: number[] | null, capacities: number[]}} rules
 * @property {{size: number[], box: number[], points: number[][], locations: number[], labels: string[], captions: string[], font: number}} plan
 * @property {string | null} shape
 * @property {Units | null} units There are none if the page has no ledger.
 * @property {string} among
 * @property {boolean} plain Whether savings add up the flows with no weights.
 * @property {number[]} [alphabetical]
 * @property {{fingers: number[], homeRow: boolean[]}} [keyboard]
 */
/** @typedef {(at: number[]) => string[]} Inspector Lists the problem's rules that a layout breaks. */

export class Travel {
  /** @param {Data} data @param {Map<number, number>} factors By objective. */
  constructor(data, factors) {
    const numbers = (/** @type {Matrix} */ matrix) => matrix.map((row) => row.map(Number));
    this.parts = [...factors].map(([m, factor]) => {
      const own = data.objectives[m];
      const flow = numbers(own.flow);
      return {
        factor,
        flow,
        partners: flow.map((row, i) => [...row.keys()].filter((j) => row[j] || flow[j][i])),
        distance: numbers(data.distances[own.distance]),
        placement: own.placement && numbers(own.placement),
      };
    });
  }

  /** What the movers' flows and placements cost. @param {number[]} at @param {number[]} movers */
  around(at, movers) {
    let total = 0;
    for (const { factor, flow, partners, distance, placement } of this.parts) {
      for (const i of movers) {
        let own = placement ? placement[i][at[i]] : 0;
        for (const j of partners[i]) {
          own += flow[i][j] * distance[at[i]][at[j]];
          if (!movers.includes(j)) own += flow[j][i] * distance[at[j]][at[i]];
        }
        total += factor * own;
      }
    }
    return total;
  }

  /** @param {number[]} at @param {number[]} movers @param {number[]} places */
  change(at, movers, places) {
    const [homes, before] = [movers.map((i) => at[i]), this.around(at, movers)];
    for (const [k, i] of movers.entries()) at[i] = places[k];
    const after = this.around(at, movers);
    for (const [k, i] of movers.entries()) at[i] = homes[k];
    return Math.abs(after - before) > 1e-13 * Math.abs(before) ? after - before : 0;
  }
}

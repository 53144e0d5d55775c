// Rows as orders of machines. Every move keeps the rows gapless, and the pins in their places
// while their rows are long enough.

import { centre, clamp, lowest } from "../../rectangles/what_if/boxes.js";

/** @import {Data, Drag, Layout, Model, Moves, Rectangle} from "../../rectangles/what_if/model.js" */
/** @typedef {{row: number, place: number, words: string}} Pin A place of -1 is the last. */
/** @typedef {Data & {rows: number, lengths: number[], pins: (Pin | null)[]}} RowData */

/** @param {RowData} data @param {Layout} layout */
const lostPins = ({ pins, names }, { rectangles }) =>
  pins.flatMap((pin, i) => {
    if (!pin) return [];
    const [x, row] = rectangles[i];
    const own = rectangles.filter((other) => other[1] === row);
    const place = own.filter((other) => other[0] < x).length;
    const kept = row === pin.row && place === (pin.place < 0 ? own.length - 1 : pin.place);
    return kept ? [] : { who: [i], text: `"${names[i].name}" is fixed to ${pin.words}` };
  });

/** @param {RowData} data @param {number} answer @returns {Model} */
export function rowModel(data, answer) {
  return {
    data,
    answer: { rectangles: data.answers[answer], doors: null },
    addedAisles: [],
    completed: (rectangles) => ({ rectangles, doors: null }),
    breaches: (layout) => lostPins(data, layout),
    distances({ rectangles }) {
      const along = rectangles.map((rectangle) => centre(rectangle)[0]);
      return (i, j) => Math.abs(along[i] - along[j]);
    },
  };
}

/** @implements {Moves} */
export class RowMoves {
  /** @param {RowData} data */
  constructor(data) {
    this.data = data;
  }

  /** @param {number} i */
  whyFixed(i) {
    const { pins, names } = this.data;
    return pins[i] ? `${names[i].name} is pinned to ${pins[i].words}.` : "";
  }

  /** Puts the pinned machines of a row's order back in their places. @param {number[]} order */
  pinned(order) {
    const { pins } = this.data;
    const free = order.filter((j) => !pins[j]);
    const placeOf = (/** @type {number} */ j) =>
      ((pins[j]?.place ?? 0) + pins.length) % pins.length;
    const held = order.filter((j) => pins[j]).sort((j, k) => placeOf(j) - placeOf(k));
    for (const j of held) free.splice(placeOf(j), 0, j);
    return free;
  }

  /** The machines of each row, from the left. @param {Rectangle[]} rectangles */
  orders(rectangles) {
    const orders = Array.from({ length: this.data.rows }, () => /** @type {number[]} */ ([]));
    const sorted = [...rectangles.keys()].sort((i, j) => rectangles[i][0] - rectangles[j][0]);
    for (const i of sorted) orders[rectangles[i][1]].push(i);
    return orders;
  }

  /** @param {number[][]} orders */
  rectangles(orders) {
    const rectangles = this.data.lengths.map((length) => [0, 0, length, 1]);
    orders.forEach((order, row) => {
      let x = 0;
      for (const i of order) {
        rectangles[i] = [x, row, this.data.lengths[i], 1];
        x += this.data.lengths[i];
      }
    });
    return rectangles;
  }

  /**
   * Puts a machine into a row, where a score is lowest.
   * @param {Layout} layout @param {number} i @param {number} wanted
   * @param {(place: number, middle: number) => number} score
   */
  inserted(layout, i, wanted, score) {
    const { lengths, rows, names } = this.data;
    const row = clamp(Math.round(wanted), 0, rows - 1);
    const orders = this.orders(layout.rectangles).map((order) =>
      this.pinned(order.filter((j) => j !== i)),
    );
    const others = orders[row];
    const options = [...others.keys(), others.length].map((k) =>
      this.pinned([...others.slice(0, k), i, ...others.slice(k)]),
    );
    orders[row] = lowest(options, (order) => {
      const before = order.slice(0, order.indexOf(i));
      return score(
        before.length,
        before.reduce((x, j) => x + lengths[j], lengths[i] / 2),
      );
    });
    const where = `place ${orders[row].indexOf(i) + 1}${rows > 1 ? ` of row ${row + 1}` : ""}`;
    return { rectangles: this.rectangles(orders), words: `${names[i].name} is at ${where}.` };
  }

  /** @param {Layout} layout @param {number} i @param {Drag} drag */
  dragged(layout, i, { at, shift }) {
    const wanted = centre(layout.rectangles[i])[0] + shift[0];
    return this.inserted(layout, i, Math.floor(at[1]), (_, middle) => Math.abs(middle - wanted));
  }

  /** @param {Layout} layout @param {number} i @param {number} axis @param {number} way */
  nudged(layout, i, axis, way) {
    const [row, x] = [layout.rectangles[i][1], centre(layout.rectangles[i])[0]];
    if (axis) return this.inserted(layout, i, row + way, (_, middle) => Math.abs(middle - x));
    const now = this.orders(layout.rectangles)[row].indexOf(i);
    return this.inserted(layout, i, row, (place) => {
      const ahead = (place - now) * way;
      return ahead > 0 ? ahead : this.data.lengths.length - ahead;
    });
  }

  /** @param {Layout} layout @param {number} i @param {number} j */
  swapped({ rectangles }, i, j) {
    if (this.whyFixed(j)) return { rectangles, words: this.whyFixed(j) };
    const orders = this.orders(rectangles).map((order) =>
      order.map((k) => (k === i ? j : k === j ? i : k)),
    );
    const words = `Swapped ${this.data.names[i].name} and ${this.data.names[j].name}.`;
    return { rectangles: this.rectangles(orders), words };
  }

  /** @param {Layout} layout @param {number} i */
  fields({ rectangles }, i) {
    const row = rectangles[i][1];
    return [
      { label: "Row", value: row + 1, fixed: this.data.rows === 1 },
      { label: "Place", value: this.orders(rectangles)[row].indexOf(i) + 1 },
    ];
  }

  /** @param {Layout} layout @param {number} i @param {number} field @param {number} value */
  entered(layout, i, field, value) {
    const [row, wanted] = this.fields(layout, i).map(
      (own, k) => (k === field ? value : own.value) - 1,
    );
    return this.inserted(layout, i, row, (place) => Math.abs(place - Math.min(wanted, 1e6)));
  }
}

// A rectangle of cells, between where it was started and where it ends.

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** @param {number} place @param {number} count */
export const within = (place, count) => Math.max(Math.min(place, count - 1), 0);

export class Selection {
  anchor = [0, 0];
  end = [0, 0];

  get box() {
    const [[i, j], [k, l]] = [this.anchor, this.end];
    const [top, left] = [Math.min(i, k), Math.min(j, l)];
    return { top, left, bottom: Math.max(i, k), right: Math.max(j, l) };
  }

  /** @param {number[]} cell */
  start(cell) {
    this.anchor = this.end = cell;
  }

  /** @param {number} i @param {number} j */
  holds(i, j) {
    const { top, left, bottom, right } = this.box;
    return top <= i && i <= bottom && left <= j && j <= right;
  }

  /** Follows an arrow key, and tells whether it was one. @param {KeyboardEvent} event @param {number} rows @param {number} columns */
  follow({ key, shiftKey }, rows, columns) {
    if (!(key in ARROWS)) return false;
    this.end = [rows, columns].map((count, m) => within(this.end[m] + ARROWS[key][m], count));
    if (!shiftKey) this.start(this.end);
    return true;
  }
}

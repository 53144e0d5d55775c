// The canvas that a building is drawn on.

import { part } from "../dom.js";
import { Selection, within } from "./selection.js";

export const [FLOOR, WALL, AISLE] = [".", "#", "'="];
/** @type {Record<string, string>} */
const COLOURS = { [FLOOR]: "#0000", [WALL]: "#465261", [AISLE]: "#f3dfa6" };
const NAMED = "#bcdcf1";

/** @param {string} mark */
export const isName = (mark) => !Object.hasOwn(COLOURS, mark);

export class Easel {
  /** @type {string[][]} */
  cells = [];
  /** @type {ImageBitmap | null} */
  tracing = null;
  selection = new Selection();
  side = 1;

  /** @param {HTMLCanvasElement} canvas @param {() => void} draw Fills the selection. */
  constructor(canvas, draw) {
    this.canvas = canvas;
    let held = false;
    const cellAt = (/** @type {PointerEvent} */ { offsetX, offsetY }) =>
      [offsetY, offsetX].map((at, m) => within(Math.floor(at / this.side), this.shape[m]));
    canvas.onpointerdown = (event) => {
      held = event.button === 0;
      canvas.setPointerCapture(event.pointerId);
      this.selection.start(cellAt(event));
    };
    canvas.onpointermove = (event) => {
      if (held) this.selection.end = cellAt(event);
      else this.selection.start(cellAt(event));
      this.paint();
    };
    canvas.onpointerup = () => {
      if (held) draw();
      held = false;
    };
    canvas.onkeydown = (event) => {
      if (event.key === "Enter") draw();
      else if (!this.selection.follow(event, this.shape[0], this.shape[1])) return;
      event.preventDefault();
      this.paint();
    };
    new ResizeObserver(() => this.show(this.cells)).observe(part("#easel"));
  }

  get shape() {
    return [this.cells.length, this.cells[0]?.length ?? 0];
  }

  /** @param {string[][]} cells */
  show(cells) {
    this.cells = cells;
    const [[rows, columns], { clientWidth, clientHeight }] = [this.shape, part("#easel")];
    if (!rows) return;
    this.side = Math.max(Math.floor(Math.min(clientWidth / columns, clientHeight / rows)), 1);
    const [width, height] = [columns * this.side, rows * this.side];
    Object.assign(this.canvas.style, { width: `${width}px`, height: `${height}px` });
    Object.assign(this.canvas, {
      width: width * devicePixelRatio,
      height: height * devicePixelRatio,
    });
    this.paint();
  }

  paint() {
    const pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    const [{ side, tracing }, [rows, columns]] = [this, this.shape];
    pen.reset();
    pen.scale(devicePixelRatio, devicePixelRatio);
    const width = columns * side;
    if (tracing) pen.drawImage(tracing, 0, 0, width, (width * tracing.height) / tracing.width);
    pen.globalAlpha = tracing ? 0.7 : 1;
    /** @type {Map<string, Selection>} */
    const named = new Map();
    for (const [i, row] of this.cells.entries()) {
      for (const [j, mark] of row.entries()) {
        pen.fillStyle = isName(mark) ? NAMED : COLOURS[mark];
        pen.fillRect(j * side, i * side, side, side);
        if (!isName(mark)) continue;
        const area = named.get(mark) ?? Object.assign(new Selection(), { anchor: [i, j] });
        named.set(mark, Object.assign(area, { end: [i, j] }));
      }
    }
    pen.fillStyle = "#1c27331c";
    for (let i = 0; i <= rows; i++) pen.fillRect(0, i * side - 0.5, width, 1);
    for (let j = 0; j <= columns; j++) pen.fillRect(j * side - 0.5, 0, 1, rows * side);
    const text = { font: "13px system-ui", textAlign: "center", textBaseline: "middle" };
    Object.assign(pen, text, { globalAlpha: 1, fillStyle: "#1c2733", strokeStyle: "#0067a3" });
    const outline = (/** @type {Selection} */ { box: { top, left, bottom, right } }) => {
      const [x, y, w, h] = [left, top, right - left + 1, bottom - top + 1].map((n) => n * side);
      pen.strokeRect(x, y, w, h);
      return [x + w / 2, y + h / 2, w];
    };
    for (const [name, area] of named) {
      const [x, y, room] = outline(area);
      pen.fillText(name, x, y, Math.max(room - 4, 28));
    }
    Object.assign(pen, { strokeStyle: "#d55e00", lineWidth: 2 });
    outline(this.selection);
    const { top, left, bottom, right } = this.selection.box;
    const size = `${right - left + 1} × ${bottom - top + 1} cells`;
    part("#pen").textContent = `Column ${left + 1}, row ${top + 1}: ${size}`;
  }
}

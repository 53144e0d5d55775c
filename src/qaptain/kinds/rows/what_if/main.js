// Starts the editor on rows, and says how they are drawn.

import { clamp } from "../../rectangles/what_if/boxes.js";
import { startEditor } from "../../rectangles/what_if/editor.js";
import { RowMoves, rowModel } from "./rows.js";

/** @import {Layout, Scene} from "../../rectangles/what_if/model.js" */
/** @import {RowData} from "./rows.js" */

const [NARROW_PIXELS, WIDEST_PIXELS] = [20, 20000];

/** Several rows leave room for one more machine. @param {RowData} data @param {Layout} layout @returns {Scene} */
function rowScene({ rows, lengths }, { rectangles }) {
  const longest = Math.max(...rectangles.map(([x, , length]) => x + length));
  const span = longest + (rows > 1 ? Math.max(...lengths) : 0);
  const short = [...lengths].sort((a, b) => a - b)[Math.floor(lengths.length / 10)];
  return {
    extent: [0, 0, span, rows],
    scales: (width, height) => [
      Math.max(width / span, Math.min(NARROW_PIXELS / short, WIDEST_PIXELS / span)),
      clamp(height / rows, 48, 110),
    ],
    under: Array.from({ length: rows }, (_, row) => ({
      look: "row",
      box: [0, row + 0.02, span, row + 0.98],
      caption: rows > 1 ? `Row ${row + 1}` : "",
    })),
    pillars: [],
    looks: lengths.map(() => ""),
  };
}

/** Lists the machines in the order in which they stand. @param {RowData} data @param {Layout} layout */
function machineRows({ names }, { rectangles }) {
  const order = [...rectangles.entries()].sort(([, a], [, b]) => a[1] - b[1] || a[0] - b[0]);
  return order.map(([i, [x, y, length]]) => [
    names[i].name,
    ...[y + 1, x, length].map((value) =>
      value.toLocaleString("en", { maximumSignificantDigits: 8 }),
    ),
  ]);
}

startEditor((/** @type {RowData} */ data, answer) => ({
  model: rowModel(data, answer),
  moves: new RowMoves(data),
  scene: (layout) => rowScene(data, layout),
  listed: (layout) => machineRows(data, layout),
}));

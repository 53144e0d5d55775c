// Starts the editor on a floor, and says how its building is drawn.

import { boxOf, common, SIDES } from "../../rectangles/what_if/boxes.js";
import { startEditor } from "../../rectangles/what_if/editor.js";
import { Floor } from "./floor.js";
import { FloorMoves } from "./moves.js";

/** @import {Kind, Scene} from "../../rectangles/what_if/model.js" */
/** @import {FloorData} from "./floor.js" */

/** @param {Floor} floor @returns {Scene} */
function floorScene({ data: { outline, blocked, pillars, facilities }, aisles, addedAisles }) {
  // A point may lie outside the building.
  const boxes = [outline, ...facilities.flatMap(({ pin }) => (pin ? [boxOf(pin)] : []))];
  const extent = SIDES.map((k) => (k < 2 ? Math.min : Math.max)(...boxes.map((box) => box[k])));
  return {
    extent,
    scales(width, height) {
      const scale = Math.min(width / (extent[2] - extent[0]), height / (extent[3] - extent[1]));
      return [scale, scale];
    },
    under: [
      { look: "floor", box: outline },
      ...blocked.map((box) => ({ look: "blocked", box: common(box, outline) })),
      ...addedAisles.map((aisle) => ({ look: "added", box: boxOf(aisle) })),
      ...aisles.slice(0, aisles.length - addedAisles.length).map((box) => ({ look: "aisle", box })),
      { look: "wall", box: outline },
    ],
    pillars,
    looks: facilities.map(({ isEmpty }) => (isEmpty ? "empty" : "")),
  };
}

/** The page's tables, as in floor/view/view.py. @param {Floor} floor @returns {Pick<Kind, "listed" | "place">} */
function floorTables({ data, addedAisles }) {
  const digits = { minimumFractionDigits: data.decimals, maximumFractionDigits: data.decimals };
  const written = (/** @type {number[]} */ values) =>
    values.map((x) => x.toLocaleString("en", digits));
  const sides = (/** @type {number[]} */ box) => written([...box, box[2] * box[3]]);
  return {
    listed: ({ rectangles, doors }, moved) => [
      ...rectangles.map((box, i) => [
        data.names[i].name + (data.facilities[i].isEmpty ? " (empty)" : ""),
        ...sides(box),
        ...written(doors?.[i] ?? []),
        moved.includes(i) ? "yes" : "no",
      ]),
      ...addedAisles.map((box, k) => [`Added aisle ${k + 1}`, ...sides(box), "-", "-", "-"]),
    ],
    place(box) {
      const [x, y, width, height] = written(box);
      return `${width} x ${height} at (${x}, ${y})`;
    },
  };
}

startEditor((/** @type {FloorData} */ data, answer) => {
  const model = new Floor(data, answer);
  return {
    model,
    moves: new FloorMoves(model),
    scene: () => floorScene(model),
    ...floorTables(model),
  };
});

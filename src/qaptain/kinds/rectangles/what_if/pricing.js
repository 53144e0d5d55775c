// What a layout costs, which rules it breaks, and the file that holds it.

import { differing } from "./boxes.js";

/** @import {Layout, Model} from "./model.js" */
/** @typedef {ReturnType<typeof appraised>} Appraisal */

/** As in the library, the move costs count in each objective. @param {Model} model @param {Layout} layout */
export function appraised(model, layout) {
  const { flows, start, moveCosts, maxMoved, budget, names } = model.data;
  const moved = start ? differing(layout.rectangles, start).flatMap((is, i) => (is ? i : [])) : [];
  const fees = moved.reduce((sum, i) => sum + (moveCosts?.[i] ?? 0), 0);
  const [costs, distance] = [flows.map(() => fees), model.distances(layout)];
  for (let i = 0; i < names.length; i++) {
    for (let j = 0; j < i; j++) {
      let length;
      for (let m = 0; m < flows.length; m++) {
        if (!flows[m][i][j]) continue;
        length ??= distance(i, j);
        costs[m] += flows[m][i][j] * length;
      }
    }
  }
  const breaches = model.breaches(layout);
  if (maxMoved !== null && moved.length > maxMoved) {
    breaches.push({ who: [], text: `at most ${maxMoved} may move, but ${moved.length} do` });
  }
  if (budget !== null && fees > budget * (1 + 1e-12)) {
    const [spent, most] = [fees, budget].map((sum) => sum.toLocaleString("en"));
    breaches.push({ who: [], text: `moving costs ${spent}, over the budget of ${most}` });
  }
  return { costs, fees, moved, breaches };
}

/** Each pair's flow under all objectives together. @param {Model["data"]} data */
export function totalFlows({ flows, weights }) {
  return flows[0].map((row, i) =>
    row.map((_, j) => flows.reduce((sum, flow, m) => sum + flow[i][j] * (weights?.[m] ?? 1), 0)),
  );
}

/** The CSV file that --start and evaluate read. @param {Model} model @param {Layout} layout */
export function csvOf({ data, addedAisles }, { rectangles, doors }) {
  const rows = [
    ["facility", "x", "y", "width", "height", ...(doors ? ["door x", "door y", "kind"] : [])],
    ...rectangles.map((rectangle, i) => [
      data.names[i].cell,
      ...rectangle,
      ...(doors ? [...doors[i], "department"] : []),
    ]),
    ...addedAisles.map((aisle) => ["", ...aisle, "", "", "aisle"]),
  ];
  const cell = (/** @type {string | number} */ value) =>
    typeof value === "string" ? `"${value.replaceAll('"', '""')}"` : value;
  return `\ufeff${rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("")}`;
}

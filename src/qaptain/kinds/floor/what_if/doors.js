// Chooses the doors after an edit, one at a time, until no other door shortens the walks.

import { centre, differs, manhattan, nearestIn } from "../../rectangles/what_if/boxes.js";
import { Inspection } from "./breaches.js";

/** @import {Rectangle} from "../../rectangles/what_if/model.js" */
/** @import {Floor} from "./floor.js" */
/** @import {Walks} from "./walks.js" */

const MOST_ROUNDS = 6;

/**
 * It starts from the answer's doors, so the choice does not depend on the order of the edits.
 * @param {Floor} floor @param {Walks} walks @param {Rectangle[]} rectangles
 */
export function chosenDoors(floor, walks, rectangles) {
  const inspection = new Inspection(floor, rectangles, true);
  const options = rectangles.map((rectangle, i) => {
    const middle = centre(rectangle);
    if (floor.data.facilities[i].isPoint) return [walks.spot(middle)];
    const doors = inspection.frontages(i).map((stretch) => nearestIn(middle, stretch));
    if (!differs(rectangle, floor.answer.rectangles[i], 0)) doors.unshift(walks.network.doors[i]);
    if (!doors.length) doors.push(walks.nearest(middle));
    return [...new Set(doors.map((door) => walks.spot(door)))];
  });
  const chosen = options.map(([first]) => first);
  for (let round = 0, improved = true; improved && round < MOST_ROUNDS; round++) {
    improved = false;
    options.forEach((own, i) => {
      if (own.length < 2) return;
      const costs = own.map((door) => {
        const inside = manhattan(door.point, centre(rectangles[i]));
        return floor.flows[i].reduce(
          (sum, flow, j) =>
            flow && j !== i ? sum + flow * (inside + walks.between(door, chosen[j])) : sum,
          0,
        );
      });
      const least = Math.min(...costs);
      if (costs[own.indexOf(chosen[i])] - least <= 1e-9 * Math.abs(least)) return;
      chosen[i] = own[costs.indexOf(least)];
      improved = true;
    });
  }
  return chosen.map(({ point }) => point);
}

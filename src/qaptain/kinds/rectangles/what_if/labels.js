// Fits a name into a box, on one line or two, upright if that is clearly larger.

import { svgElement } from "../../../report/page/elements.js";
import { lowest } from "./boxes.js";

const [LARGEST_FONT, SMALLEST_FONT, LETTER_WIDTH, LEADING] = [13, 8, 0.58, 1.15];

/** @param {string} name @param {number} width @param {number} height */
export function labelFor(name, width, height) {
  const spaces = [...name.matchAll(/ /g)].map(({ index }) => index);
  const cut = lowest(spaces, (index) => Math.abs(index - name.length / 2));
  const wrappings = cut ? [[name], [name.slice(0, cut), name.slice(cut + 1)]] : [[name]];
  const options = [0, -90].flatMap((angle) =>
    wrappings.map((lines) => {
      const [along, across] = angle ? [height - 4, width - 2] : [width - 4, height - 2];
      const letters = Math.max(...lines.map((line) => line.length));
      const tallest = across / lines.length / LEADING;
      const fitting = Math.min(LARGEST_FONT, along / letters / LETTER_WIDTH, tallest);
      return { angle, lines, along, tallest, fitting };
    }),
  );
  const best = lowest(options, ({ fitting, angle }) => -fitting * (angle ? 0.75 : 1));
  const size = Math.max(best.fitting, SMALLEST_FONT);
  const room = Math.floor(best.along / size / LETTER_WIDTH + 1e-6);
  const lines = best.tallest < SMALLEST_FONT || (room < 3 && best.fitting < size) ? [] : best.lines;
  return svgElement(
    "text",
    { "font-size": size, transform: `translate(${width / 2} ${height / 2}) rotate(${best.angle})` },
    ...lines.map((line, k) => {
      const y = (k - (lines.length - 1) / 2) * size * LEADING;
      const text = line.length > room ? `${line.slice(0, room - 1)}\u2026` : line;
      return svgElement("tspan", { x: 0, y }, text);
    }),
  );
}

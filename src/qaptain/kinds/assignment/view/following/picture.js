// Draws an edited layout as layout_chart.py would, but without its flows.

import { svgElement } from "../../../../report/page/elements.js";

/** @import {Data} from "./model.js" */

/** @param {Data} data @param {number[]} boxes Each facility's. Several may share one. */
export function redrawnLayout({ plan, facilities, start }, boxes) {
  const [width, height] = plan.box;
  const look = { "text-anchor": "middle", "dominant-baseline": "central" };
  /** @type {(text: string, x: number, y: number, size: number, fill: string) => Element} */
  const write = (text, x, y, size, fill) =>
    svgElement("text", { x, y, fill, "font-size": size, ...look }, text);
  const marks = plan.points.flatMap(([x, y], b) => {
    const held = [...boxes.keys()].filter((i) => boxes[i] === b);
    const names = held.map((i) => facilities[i].name).join(", ");
    const moved = held.some((i) => start && start[i] !== plan.locations[b]);
    const className = `box ${moved ? "moved" : held.length ? "held" : ""}`;
    const frame = { x: x - width / 2, y: y - height / 2, width, height, rx: 5, class: className };
    const box = svgElement(
      "rect",
      { ...frame, "data-name": names },
      svgElement("title", {}, names),
    );
    if (!plan.font) return box;
    const caption = plan.captions[b]
      ? [write(plan.captions[b], x, frame.y + 10, 10, "#66717e")]
      : [];
    const lines = held.flatMap((i) => plan.labels[i].split("\n"));
    const top = y + 6 * caption.length - 7 * (lines.length - 1);
    const texts = lines.map((line, k) => write(line, x, top + 14 * k, plan.font, "#1c2733"));
    return [box, ...caption, ...texts];
  });
  const backdrop = document.querySelector(".backdrop svg")?.cloneNode(true) ?? "";
  const viewBox = `0 0 ${plan.size.join(" ")}`;
  return svgElement(
    "svg",
    { viewBox, "font-family": "Helvetica, Arial, sans-serif" },
    backdrop,
    ...marks,
  );
}

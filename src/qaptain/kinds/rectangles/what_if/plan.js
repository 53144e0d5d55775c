// Draws a layout as SVG, in pixels. It knows nothing of costs or of edits.

import { svgElement, withAttributes } from "../../../report/page/elements.js";
import { boxOf, centre, clamp, SIDES } from "./boxes.js";
import { labelFor } from "./labels.js";

/** @import {Box, Breach, Layout, Point, Rectangle, Scene} from "./model.js" */
/**
 * @typedef {object} Highlights
 * @property {string[]} looks More classes for each facility.
 * @property {Breach[]} breaches
 * @property {number | null} selected
 * @property {boolean} held Whether the selected one is being moved.
 * @property {boolean} resizable
 * @property {number[]} flows From the selected one to each other.
 * @property {Rectangle | null} ghost
 */

const [MARGIN, MOST_LINES, MOST_FAULTS, ROOM_FOR_HANDLES, HANDLE_GAP] = [16, 8, 200, 24, 9];

export class Plan {
  /** @param {SVGSVGElement} root @param {string[]} names */
  constructor(root, names) {
    this.root = root;
    this.viewport = /** @type {HTMLElement} */ (root.parentElement);
    this.names = names;
    this.zoom = 1;
    this.scales = [1, 1];
    this.extent = [0, 0, 1, 1];
    /** @type {string[]} */
    this.looks = [];
    /** @type {Rectangle[]} */
    this.drawn = [];
    this.under = svgElement("g", {});
    this.over = svgElement("g", {});
    this.marks = svgElement("g", { class: "marks" });
    // A touch ends if its element leaves the page, so these are kept and only changed.
    this.facilities = names.map((name) =>
      svgElement(
        "g",
        { "data-name": name },
        svgElement("rect", {}),
        svgElement("text", {}),
        svgElement("title", {}, name),
      ),
    );
    this.handles = SIDES.map(() => svgElement("circle", { class: "handle", r: 5 }));
    const handles = svgElement("g", {}, ...this.handles);
    root.replaceChildren(this.under, ...this.facilities, this.over, this.marks, handles);
  }

  /** @param {Point} point */
  pixel([x, y]) {
    const { extent, scales } = this;
    return [MARGIN + (x - extent[0]) * scales[0], MARGIN + (extent[3] - y) * scales[1]];
  }

  /** @param {{clientX: number, clientY: number}} pointer */
  pointAt({ clientX, clientY }) {
    const { left, top } = this.root.getBoundingClientRect();
    const [x, y] = [clientX - left - MARGIN, clientY - top - MARGIN];
    return [this.extent[0] + x / this.scales[0], this.extent[3] - y / this.scales[1]];
  }

  /** A box in pixels. A mere point gets the least size. @param {Box} box */
  frame(box, least = 0) {
    const [[left, bottom], [right, top]] = [this.pixel(box), this.pixel(box.slice(2))];
    const [width, height] = [Math.max(right - left, least), Math.max(bottom - top, least)];
    return { x: (left + right - width) / 2, y: (top + bottom - height) / 2, width, height };
  }

  /** @param {string} look @param {Box} box */
  patch(look, box, least = 0) {
    return svgElement("rect", { class: look, ...this.frame(box, least) });
  }

  /** @param {string} look @param {Rectangle} from @param {Rectangle} to */
  line(look, from, to, width = 1) {
    const [[x1, y1], [x2, y2]] = [this.pixel(centre(from)), this.pixel(centre(to))];
    // It bows, so that it does not strike out the names of a row.
    const bow = (0.5 / Math.sqrt(1 + Math.hypot(x2 - x1, y2 - y1) / 40)) * Math.sign(x2 - x1 || 1);
    const control = [(x1 + x2) / 2 + bow * (y2 - y1), (y1 + y2) / 2 - bow * (x2 - x1)];
    return svgElement("path", {
      class: look,
      d: `M${x1},${y1}Q${control} ${x2},${y2}`,
      "stroke-width": width,
    });
  }

  /** Scales a scene to the viewport, and draws it. @param {Scene} scene */
  fit(scene) {
    const tallest = Number.parseFloat(getComputedStyle(this.viewport).maxHeight) || 600;
    const room = [this.viewport.offsetWidth, tallest].map((side) => side - 2 * MARGIN - 4);
    this.scales = scene.scales(
      Math.max(room[0], 100) * this.zoom,
      Math.max(room[1], 100) * this.zoom,
    );
    [this.extent, this.looks, this.drawn] = [scene.extent, scene.looks, []];
    const { width, height } = this.frame(scene.extent);
    withAttributes(this.root, { width: width + 2 * MARGIN, height: height + 2 * MARGIN });
    this.under.replaceChildren(
      ...scene.under.flatMap(({ look, box, caption }) => {
        const { x, y, height } = this.frame(box);
        const transform = `translate(${x - MARGIN / 2} ${y + height / 2}) rotate(-90)`;
        const text = caption ? [svgElement("text", { class: "caption", transform }, caption)] : [];
        return [this.patch(look, box), ...text];
      }),
    );
    this.over.replaceChildren(...scene.pillars.map((box) => this.patch("pillar", box, 5)));
  }

  /** @param {Layout} layout @param {Highlights} highlights */
  draw({ rectangles, doors }, { looks, breaches, selected, held, resizable, flows, ghost }) {
    const breaking = new Set(breaches.flatMap(({ who }) => who));
    rectangles.forEach((rectangle, i) => {
      const look = `facility ${this.looks[i]} ${looks[i]} ${breaking.has(i) ? "breaking" : ""}`;
      const group = this.facilities[i];
      if (group.getAttribute("class") !== look) group.setAttribute("class", look);
      if (rectangle !== this.drawn[i]) this.place(i, rectangle);
    });
    this.drawn = rectangles;
    const marks = breaches.slice(0, MOST_FAULTS).flatMap(({ who, where }) => {
      if (where) return this.patch("fault", where, 4);
      return who.length === 2 ? this.line("fault", rectangles[who[0]], rectangles[who[1]]) : [];
    });
    if (ghost) marks.push(this.patch("ghost", boxOf(ghost)));
    const box = selected === null ? null : boxOf(rectangles[selected]);
    if (selected !== null && box) {
      const partners = [...flows.keys()].filter((j) => j !== selected && flows[j] > 0);
      for (const j of partners.sort((a, b) => flows[b] - flows[a]).slice(0, MOST_LINES)) {
        const width = 1 + (4 * flows[j]) / flows[partners[0]];
        marks.push(this.line("flow", rectangles[selected], rectangles[j], width));
      }
      marks.push(this.patch(held ? "selected held" : "selected", box, 10));
    }
    doors?.forEach((door, i) => {
      const [[cx, cy], { width, height }] = [this.pixel(door), this.frame(boxOf(rectangles[i]))];
      const r = clamp(Math.min(width, height) / 8, 2, 4);
      marks.push(svgElement("circle", { class: "door", cx, cy, r }));
    });
    this.marks.replaceChildren(...marks);
    this.placeHandles(resizable ? box : null);
  }

  /** @param {number} i @param {Rectangle} rectangle */
  place(i, rectangle) {
    const isPoint = !rectangle[2];
    const { x, y, width, height } = this.frame(boxOf(rectangle), isPoint ? 10 : 0);
    const [shape, text] = withAttributes(this.facilities[i], {
      transform: `translate(${x} ${y})`,
    }).children;
    withAttributes(shape, { width, height, rx: isPoint ? 5 : 0 });
    const label = labelFor(this.names[i], isPoint ? 90 : width, isPoint ? 15 : height);
    if (isPoint) {
      const before = rectangle[0] > (this.extent[0] + this.extent[2]) / 2;
      label.style.textAnchor = before ? "end" : "start";
      label.setAttribute("transform", `translate(${before ? -4 : 14} 5)`);
    }
    text.replaceWith(label);
  }

  /** They stand outside the walls, clear of the door. A tiny box has none. @param {Box | null} box */
  placeHandles(box) {
    const { x, y, width, height } = this.frame(box ?? [0, 0, 0, 0]);
    this.handles.forEach((handle, side) => {
      const cx = x + width / 2 + (width / 2 + HANDLE_GAP) * [-1, 0, 1, 0][side];
      const cy = y + height / 2 + (height / 2 + HANDLE_GAP) * [0, 1, 0, -1][side];
      const fits = (side % 2 ? height : width) >= ROOM_FOR_HANDLES;
      withAttributes(handle, { cx, cy, visibility: fits ? "visible" : "hidden" });
    });
  }

  /** Scrolls the viewport, and not the page, until a rectangle shows. @param {Rectangle} rectangle */
  reveal(rectangle) {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.viewport;
    const [x, y] = this.pixel(centre(rectangle));
    if (x < scrollLeft || x > scrollLeft + clientWidth)
      this.viewport.scrollLeft = x - clientWidth / 2;
    if (y < scrollTop || y > scrollTop + clientHeight)
      this.viewport.scrollTop = y - clientHeight / 2;
  }
}

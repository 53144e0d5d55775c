// Turns the pointer and the keys on a plan into the editor's actions.

import { boxOf, centre, facilityAt, holds, lowest } from "./boxes.js";

/** @import {Editor} from "./editor.js" */
/** @import {Point, Rectangle} from "./model.js" */

const [DRAG_PIXELS, SNAP_PIXELS, EDGE_PIXELS] = [4, 9, 20];
/** An axis and a way. @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowDown: [1, -1], ArrowUp: [1, 1] };

/** @param {Editor} editor */
export function listenToPointer(editor) {
  const { plan } = editor;
  const { root, viewport } = plan;
  /** @type {{i: number, side: number, first: PointerEvent, last: PointerEvent, from: Point, begun: boolean} | null} */
  let drag = null;

  /** The selected facility comes first, so that it can be pulled out from under another. @param {MouseEvent} event */
  function under(event) {
    const [{ selected }, { rectangles }, at] = [editor, editor.session.shown, plan.pointAt(event)];
    const onHandle = plan.handles.some((handle) => handle === event.target);
    if (selected !== null && (onHandle || holds(boxOf(rectangles[selected]), at, 0)))
      return selected;
    return facilityAt(rectangles, at, SNAP_PIXELS / plan.scales[0]);
  }

  function follow() {
    if (!drag || !editor.held) return;
    const { i, side, from, last } = drag;
    const [at, { moves }, layout] = [plan.pointAt(last), editor.kind, editor.session.kept];
    const shift = [at[0] - from[0], at[1] - from[1]];
    const pull = { at, shift, reach: last.shiftKey ? 0 : SNAP_PIXELS / plan.scales[0] };
    const [x, y, ...size] = layout.rectangles[i];
    if (side >= 0) editor.preview(moves.shaping?.resized(layout, i, side, pull));
    else editor.preview(moves.dragged(layout, i, pull), [x + shift[0], y + shift[1], ...size]);
  }

  // Runs on every frame, so that a pointer at rest near an edge goes on scrolling.
  function scroll() {
    if (!drag?.begun) return;
    const { left, right, top, bottom } = viewport.getBoundingClientRect();
    /** @type {(at: number, low: number, high: number) => number} */
    const push = (at, low, high) =>
      (Math.max(at - high + EDGE_PIXELS, 0) - Math.max(low + EDGE_PIXELS - at, 0)) / 3;
    const { scrollLeft, scrollTop } = viewport;
    viewport.scrollBy(push(drag.last.clientX, left, right), push(drag.last.clientY, top, bottom));
    if (viewport.scrollLeft !== scrollLeft || viewport.scrollTop !== scrollTop) follow();
    requestAnimationFrame(scroll);
  }

  /** @param {PointerEvent} event */
  function finish(event) {
    if (event.pointerId !== drag?.first.pointerId) return;
    const { begun } = drag;
    drag = null;
    if (begun && editor.held) editor.release(event.type === "pointerup");
  }

  root.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary || event.button) return;
    // A number that is still being typed belongs to the facility that was chosen before.
    for (const input of editor.form.inputs) input.blur();
    if (editor.held) editor.release(true);
    const i = under(event);
    // Where the plan scrolls, a finger must be able to scroll it, so it drags only what it has tapped.
    const scrolls =
      viewport.scrollWidth > viewport.clientWidth || viewport.scrollHeight > viewport.clientHeight;
    const drags = event.pointerType !== "touch" || !scrolls || i === editor.selected;
    editor.select(i);
    if (i === null || !drags || editor.kind.moves.whyFixed(i)) return;
    const side = plan.handles.indexOf(/** @type {SVGElement} */ (event.target));
    drag = { i, side, first: event, last: event, from: plan.pointAt(event), begun: false };
  });
  root.addEventListener("touchstart", (event) => drag && event.preventDefault(), {
    passive: false,
  });
  addEventListener("pointermove", (event) => {
    if (event.pointerId !== drag?.first.pointerId) return;
    drag.last = event;
    if (!drag.begun) {
      const { clientX, clientY } = drag.first;
      if (Math.hypot(event.clientX - clientX, event.clientY - clientY) < DRAG_PIXELS) return;
      drag.begun = editor.held = true;
      root.setPointerCapture(event.pointerId);
      requestAnimationFrame(scroll);
    }
    follow();
  });
  addEventListener("pointerup", finish);
  addEventListener("pointercancel", finish);
}

/** @param {Editor} editor */
export function listenToKeys(editor) {
  editor.plan.root.addEventListener("keydown", (event) => {
    const [{ selected: i, held }, { moves }, layout] = [editor, editor.kind, editor.session.shown];
    const [arrow, enter] = [ARROWS[event.key], event.key === "Enter" || event.key === " "];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (!arrow && !enter && event.key.toLowerCase() !== "r") return;
    event.preventDefault();
    if (i === null) editor.select(0);
    else if (enter) held ? editor.release(true) : editor.pickUp(i);
    else if (!arrow) held ? editor.preview(moves.shaping?.turned(layout, i)) : editor.turn();
    else if (!held) editor.select(neighbour(layout.rectangles, i, arrow));
    else if (event.shiftKey)
      editor.preview(moves.shaping?.stretched(layout, i, arrow[0], arrow[1]));
    else editor.preview(moves.nudged(layout, i, arrow[0], arrow[1]));
    editor.reveal();
  });
}

/** The next facility in a direction, or the same one. @param {Rectangle[]} rectangles @param {number} i @param {number[]} arrow */
function neighbour(rectangles, i, [axis, way]) {
  const [centres, from] = [rectangles.map(centre), centre(rectangles[i])];
  const ahead = (/** @type {number} */ j) => (centres[j][axis] - from[axis]) * way;
  const aside = (/** @type {number} */ j) => Math.abs(centres[j][1 - axis] - from[1 - axis]);
  const beyond = [...centres.keys()].filter((j) => ahead(j) > rectangles[i][axis + 2] / 4);
  return lowest(beyond, (j) => ahead(j) + 3 * aside(j)) ?? i;
}

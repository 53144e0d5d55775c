// Turns dragging, taps and keys on the board into the editor's pick, aim and drop.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const DRAG_PIXELS = 6;
const EDGE_PIXELS = 28;

function listenToTapsAndKeys(board, editor) {
  const { root, targets } = board;
  root.addEventListener("click", ({ target: button }) => {
    const target = targets.get(button);
    if (editor.picked !== null) editor.drop(target);
    else if (target?.facility !== undefined) editor.pick(target.facility);
  });
  root.addEventListener("focusin", ({ target }) => board.tabStop(target));
  root.addEventListener("focusout", ({ relatedTarget }) => {
    if (!root.contains(relatedTarget)) editor.aim(null);
  });
  root.addEventListener("keydown", (event) => {
    if (!ARROWS[event.key] || event.altKey || event.metaKey) return;
    event.preventDefault();
    const button = board.neighbour(event.target, ARROWS[event.key]);
    button.focus();
    editor.aim(button);
  });
}

function listenToDrags(board, editor) {
  const { root, targets } = board;
  const viewport = root.parentElement;
  let drag = null;

  const onBoard = ({ clientX, clientY }) => {
    const { left, top } = root.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const under = ({ clientX, clientY }) => document.elementFromPoint(clientX, clientY);

  // Runs on every frame, so that a pointer at rest near an edge goes on scrolling.
  function follow() {
    if (!drag?.begun) return;
    const { clientX: x, clientY: y } = drag.pointer;
    const { left, right, top, bottom } = viewport.getBoundingClientRect();
    const push = (at, low, high) =>
      (Math.max(at - high + EDGE_PIXELS, 0) - Math.max(low + EDGE_PIXELS - at, 0)) / 3;
    viewport.scrollBy(push(x, left, right), push(y, top, bottom));
    const shift = onBoard(drag.pointer).map((at, k) => {
      const room = [root.clientWidth, root.clientHeight][k];
      return `${Math.min(at, room) - drag.from[k]}px`;
    });
    drag.button.style.translate = shift.join(" ");
    editor.aim(under(drag.pointer));
    requestAnimationFrame(follow);
  }

  function finish(event) {
    if (event.pointerId !== drag?.pointer.pointerId) return;
    const { button, begun } = drag;
    drag = null;
    if (!begun) return;
    const target = event.type === "pointerup" ? targets.get(under(event)) : undefined;
    button.classList.remove("dragged");
    button.style.translate = "";
    if (editor.picked !== null) editor.drop(target);
  }

  root.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary || event.button || !event.target.matches(".facility")) return;
    const scrolls = getComputedStyle(event.target).touchAction !== "none";
    if (event.pointerType === "touch" && scrolls) return;
    drag = { button: event.target, pointer: event, from: onBoard(event), begun: false };
  });
  root.addEventListener("pointermove", (event) => {
    if (!drag) return editor.aim(event.target);
    if (event.pointerId !== drag.pointer.pointerId) return;
    drag.pointer = event;
    const [x, y] = onBoard(event);
    if (drag.begun || Math.hypot(x - drag.from[0], y - drag.from[1]) < DRAG_PIXELS) return;
    drag.begun = true;
    root.setPointerCapture(event.pointerId); // the closing click then misses the buttons
    drag.button.classList.add("dragged");
    editor.pick(targets.get(drag.button).facility);
    follow();
  });
  root.addEventListener("pointerleave", () => drag || editor.aim(null));
  addEventListener("pointerup", finish);
  addEventListener("pointercancel", finish);
}

// The kept layouts. One is shown as its report, whose editor's changes become a layout of their own.

import { control, element, link, make, part, refill, showDialog } from "../dom.js";
import { change, project, same, upload } from "../project.js";
import { factsOf, showComparison } from "./comparison.js";
import { showDownloads, showPins } from "./dialogs.js";
import { showSearch } from "./searching.js";

/** @import {Alternative} from "../project.js" */
/** @import {Facts} from "./comparison.js" */

// The app has its own title and saves by itself, and the editor's figures must fit in the frame.
const REPORT_STYLE = `main { padding-top: 0; } main > header, [name=save] { display: none; }
  .in-app { display: block !important; } h2 { margin-top: 1em; } .viewport { max-height: calc(100vh - 150px); }
  .board { max-width: min(var(--width) * 1.15px, (100vh - 152px) * var(--width) / var(--height)) !important; }`;
const frame = /** @type {HTMLIFrameElement} */ (part("iframe"));
/** @type {Set<string>} */
const ticked = new Set();
let chosen = sessionStorage.getItem("layout") ?? "";
/**
 * What the frame was opened with, what it shows now, and the edited copy of each of its answers.
 * @type {{source: Alternative, shows: string, copies: Map<string, string>} | null}
 */
let framed = null;
let keeping = 0;
/**
 * What the list needs of each layout's facts, or null until they have come.
 * @type {Map<string, Pick<Facts, "headline" | "comparable" | "point"> | null>}
 */
const known = new Map();
/** Where the reader was in the frame, which the next report opens at. */
let bookmark = { top: 0, focus: "" };

const alternatives = () => project.head.document.alternatives;
const current = () => alternatives().find(({ id }) => id === chosen) ?? alternatives().at(-1);
const contentOf = (/** @type {Alternative} */ { id, result, layout, point }) =>
  JSON.stringify([id, result, layout, point]);
const keyOf = (/** @type {Alternative} */ alternative) =>
  contentOf(alternative) + JSON.stringify(project.setup);

/** @param {string} id */
function choose(id) {
  chosen = id;
  sessionStorage.setItem("layout", id);
}

/** @param {(alternative: Alternative, all: Alternative[]) => unknown} edit */
const changeCurrent = (edit, id = current()?.id) =>
  change(({ alternatives: all }) => {
    const found = all.find((each) => each.id === id);
    return found && edit(found, all);
  });

/** @param {Alternative} alternative */
function listed(alternative) {
  const { id, name } = alternative;
  const tick = make("input", { type: "checkbox", checked: ticked.has(id) });
  tick.ariaLabel = `Compare ${name}`;
  tick.onchange = () => {
    if (!ticked.delete(id)) ticked.add(id);
    showLayouts();
  };
  const opener = link(name, () => {
    choose(id);
    ticked.clear();
    showLayouts();
  });
  opener.classList.add("name");
  const facts = known.get(keyOf(alternative));
  const figure = element("span", "quiet", facts ? (facts.headline ?? "other tables") : "");
  figure.title = "With today's tables and rules";
  return element("li", id === current()?.id ? "current" : "", tick, opener, figure);
}

/** Asks for one figure at a time, so that no report has to wait for many. */
async function addFigures() {
  for (const alternative of alternatives().toReversed()) {
    const key = keyOf(alternative);
    if (known.has(key) || frame.ariaBusy) continue;
    known.set(key, null);
    const facts = await factsOf(alternative).catch(() => null);
    if (!facts) continue;
    known.set(key, { headline: facts.headline, comparable: facts.comparable, point: facts.point });
    showFigures();
  }
}

function showFigures() {
  const shown = current();
  const facts = shown && known.get(keyOf(shown));
  refill(part("#alternatives"), alternatives().map(listed));
  part("#keep").hidden = !facts || facts.point === null;
  part("#today").textContent =
    facts?.headline && !facts.comparable ? `With today's: ${facts.headline}.` : "";
}

/** Keeps the chosen point of a front as a layout of its own. @param {Alternative} front */
const keepPoint = (front) =>
  change(async ({ alternatives: all }) => {
    const { point } = await factsOf(front);
    const file = await fetch(`layouts/${front.id}/file.csv?alone`);
    if (!file.ok) throw new Error((await file.json()).error);
    const { digest: layout } = await upload(await file.blob(), "layout");
    const name = `${front.name}, point ${Number(point) + 1}`;
    all.push({ ...front, id: crypto.randomUUID(), name, result: null, layout, point });
    choose(front.id);
  });

/** @param {Alternative} alternative */
function showReport(alternative) {
  if (!control("#name").matches(":focus")) control("#name").value = alternative.name;
  part("#outdated").hidden = same(alternative.setup, project.setup);
  if (keeping || framed?.shows === contentOf(alternative)) return;
  const reading = framed !== null;
  framed = { source: alternative, shows: contentOf(alternative), copies: new Map() };
  if (reading && !frame.ariaBusy) {
    const inside = document.activeElement === frame ? frame.contentDocument?.activeElement : null;
    bookmark = { top: frame.contentWindow?.scrollY ?? 0, focus: inside?.id ?? "" };
  }
  part("#move").hidden = true;
  // The old page lives on until the new one has loaded, and must take no edit meanwhile.
  Object.assign(frame, { ariaBusy: "true", inert: true });
  frame.contentWindow?.location.replace(`layouts/${alternative.id}/page?${project.head.revision}`);
}

export function showLayouts() {
  const [shown, compared] = [current(), alternatives().filter(({ id }) => ticked.has(id))];
  const still = compared.length > 1 ? "comparison" : shown ? "layout" : "nothing";
  const pane = project.head.search.running ? "searching" : still;
  for (const name of ["nothing", "searching", "comparison", "layout"])
    part(`#${name}`).hidden = name !== pane;
  showFigures();
  part("#compare-hint").hidden = alternatives().length < 2;
  if (pane === "searching") showSearch();
  if (pane === "comparison") showComparison(compared);
  if (pane === "layout" && shown) showReport(shown);
  if (pane !== "searching") addFigures();
}

/**
 * Saves what the frame shows. It is loaded again only if it could not price that by itself.
 * @param {(all: Alternative[]) => Promise<Alternative | undefined>} edit
 */
function keepFramed(edit, priced = true, own = framed) {
  const before = chosen;
  keeping++;
  if (own && !priced) own.shows = "";
  return change(async ({ alternatives: all }) => {
    const shown = await edit(all);
    if (!shown || !own || own !== framed) return;
    if (priced) own.shows = contentOf(shown);
    if (chosen === before) choose(shown.id);
  }).finally(() => {
    keeping--;
    showLayouts();
  });
}

frame.addEventListener("layout", (event) => {
  const { answer, edited, file, priced } = /** @type {CustomEvent} */ (event).detail;
  if (!framed || frame.ariaBusy) return;
  const { source, copies } = framed;
  if (edited && !copies.has(answer))
    copies.set(answer, source.result || source.point !== null ? crypto.randomUUID() : source.id);
  const id = copies.get(answer);
  if (!id) return;
  keepFramed(async (all) => {
    const { digest } = await upload(new Blob([file]), "layout");
    const stem = `${all.find((x) => x.id === source.id)?.name ?? source.name}, edited`;
    const earlier = all.filter((x) => x.name.startsWith(stem)).length;
    const name = earlier ? `${stem} ${earlier + 1}` : stem;
    if (!all.some((x) => x.id === id)) all.push({ ...source, id, name, result: null, point: null });
    const copy = /** @type {Alternative} */ (all.find((x) => x.id === id));
    return Object.assign(copy, { layout: digest });
  }, priced);
});
frame.addEventListener("point", (event) => {
  const [point, id] = [/** @type {CustomEvent} */ (event).detail, framed?.source.id];
  keepFramed(async (all) => {
    const front = all.find((x) => x.id === id);
    return front && Object.assign(front, { point });
  });
});
frame.onload = () => {
  Object.assign(frame, { ariaBusy: null, inert: false });
  const report = frame.contentDocument;
  if (!report) return; // the browser's own page, as the app has ended
  report.head.appendChild(report.createElement("style")).append(REPORT_STYLE);
  part("#move").hidden = !report.getElementById("what-if");
  frame.contentWindow?.scrollTo(0, bookmark.top);
  if (bookmark.focus) report.getElementById(bookmark.focus)?.focus({ preventScroll: true });
  addFigures();
};
addEventListener("found", (event) => {
  choose(/** @type {CustomEvent} */ (event).detail);
  bookmark = { top: 0, focus: "" };
  framed = null;
  ticked.clear();
});
control("#name").onchange = () => {
  const name = control("#name").value.trim();
  if (name) changeCurrent((alternative) => Object.assign(alternative, { name }));
};
part("#move").onclick = () => {
  const parts = [...(frame.contentDocument?.querySelectorAll(".viewport, .readout") ?? [])];
  const top = Math.min(...parts.map((each) => each.getBoundingClientRect().top));
  frame.contentWindow?.scrollBy(0, top - 4);
  const controls = frame.contentDocument?.querySelectorAll('#what-if :is([tabindex="0"], input)');
  /** @type {HTMLElement} */ (controls?.[0] ?? frame).focus({ preventScroll: true });
};
part("#delete").onclick = () => changeCurrent((one, all) => all.splice(all.indexOf(one), 1));
part("#restore").onclick = () => {
  const said = "This layout's tables, rules and settings will replace today's. Undo reverses that.";
  const restore = () => change((plan) => Object.assign(plan, { setup: current()?.setup }));
  showDialog("Go back to earlier tables and rules", [said], ["Go back", restore]);
};
part("#keep").onclick = () => keepPoint(/** @type {Alternative} */ (current()));
part("#pin").onclick = () => showPins(/** @type {Alternative} */ (current()));
part("#download").onclick = () => showDownloads(/** @type {Alternative} */ (current()));

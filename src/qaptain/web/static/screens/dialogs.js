// What can be done with one layout: pinning parts of it, and taking it away.

import { element, make, showDialog } from "../dom.js";
import { change, dropValues, project, saving, setInput } from "../project.js";
import { factsOf, placeIn } from "./comparison.js";
import { fileAddress } from "./files.js";
import { solve } from "./searching.js";

/** @import {Alternative} from "../project.js" */

const MOST_TICKS = 400;
/** @type {Record<string, string>} */
const FORMATS = { ".html": "Report", ".xlsx": "Workbook", ".dxf": "CAD drawing" };

const WHOLE_FRONT =
  "These hold the whole front. For one layout alone, press Keep this point, and download that.";

/** Waits for any edit that is still being saved. @param {Alternative} alternative */
const latestFacts = (alternative) => saving(async () => {}).then(() => factsOf(alternative));

/** @param {Alternative} alternative */
export async function showPins(alternative) {
  const [facts, known] = [await latestFacts(alternative), new Set(project.problem?.facilities)];
  const byName = new Intl.Collator("en", { numeric: true }).compare;
  const sorted = Object.entries(facts.pins).sort(([a], [b]) => byName(a, b));
  const pins = new Map(sorted.filter(([name]) => !project.problem || known.has(name)));
  const title = "Pin and solve again";
  if (!pins.size) return showDialog(title, ["Nothing in this layout is in today's tables."]);
  const pinnedBy = (/** @type {string} */ text) =>
    pins.has(text) ? text : text.slice(0, text.lastIndexOf("="));
  const rules = project.setup.inputs.fixed ?? [];
  const held = rules.filter((text) => pins.get(pinnedBy(text)) === text);
  const ruled = new Set(rules.filter((text) => !held.includes(text)).map(pinnedBy));
  const kept = new Set(held.map(pinnedBy));
  const tick = (/** @type {string} */ name) => {
    const onchange = () => kept.delete(name) || kept.add(name);
    const box = make("input", { type: "checkbox", checked: kept.has(name), onchange });
    const more = [placeIn(facts, name), ruled.has(name) ? "a tick replaces its rule" : ""];
    const remark = element("span", "quiet", more.filter(Boolean).join("; "));
    return make("label", {}, box, ` ${name} `, remark);
  };
  const list = element("div", "ticks");
  const finder = make("input", { type: "search", placeholder: "Find a name", ariaLabel: "Find" });
  const showTicks = () => {
    const sought = finder.value.toLowerCase();
    const names = [...pins.keys()].filter((name) => name.toLowerCase().includes(sought));
    list.replaceChildren(...names.slice(0, MOST_TICKS).map(tick));
  };
  finder.oninput = showTicks;
  finder.onkeydown = (event) => event.key !== "Enter";
  showTicks();
  async function solveAround() {
    await change(({ setup }) => {
      dropValues(setup, "fixed", (text) => held.includes(text) || kept.has(pinnedBy(text)));
      const added = [...kept].flatMap((name) => pins.get(name) ?? []);
      setInput(setup, "fixed", [...(setup.inputs.fixed ?? []), ...added]);
    });
    await solve();
  }
  const how = element(
    "p",
    "quiet",
    "What you tick keeps the place that it has in this layout. Each tick is a Fixed rule under Rules, and clearing one removes that rule.",
  );
  showDialog(title, [how, finder, list], ["Solve again", solveAround]);
}

/** @param {Alternative} alternative */
export async function showDownloads(alternative) {
  const [{ extensions, command, point }, { id, setup }] = [
    await latestFacts(alternative),
    alternative,
  ];
  const button = (/** @type {string} */ href, /** @type {string} */ text) =>
    make("a", { href, download: "", className: "button" }, text);
  const outputs = extensions.map((x) =>
    button(`layouts/${id}/file${x}`, FORMATS[x] ?? x.slice(1).toUpperCase()),
  );
  const inputs = Object.keys(setup.files).map((file) => button(fileAddress(file, setup), file));
  showDialog(`Download ${alternative.name}`, [
    element("p", "row", ...outputs),
    ...(point === null ? [] : [element("p", "quiet", WHOLE_FRONT)]),
    element("h3", "", "The same problem, as a command"),
    element("code", "", command),
    element("p", "quiet", "Run it in a folder with these files:"),
    element("p", "row", ...inputs),
  ]);
}

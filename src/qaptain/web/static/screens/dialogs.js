// What can be done with one layout: pinning parts of it, and taking it away.

import { element, make, showDialog } from "../dom.js";
import { change, dropValues, project, saving, setInput } from "../project.js";
import { factsOf } from "./comparison.js";
import { fileAddress } from "./files.js";
import { solve } from "./searching.js";

/** @import {Alternative} from "../project.js" */

const MOST_TICKS = 400;
/** @type {Record<string, string>} */
const FORMATS = { ".html": "Report", ".xlsx": "Workbook", ".dxf": "CAD drawing" };

/** Waits for any edit that is still being saved. @param {Alternative} alternative */
const latestFacts = (alternative) => saving(async () => {}).then(() => factsOf(alternative));

/** @param {Alternative} alternative */
export async function showPins(alternative) {
  const pins = new Map(Object.entries((await latestFacts(alternative)).pins));
  const title = "Pin and solve again";
  if (!pins.size) return showDialog(title, ["Nothing can be pinned in this kind of layout."]);
  const pinnedBy = (/** @type {string} */ text) =>
    pins.has(text) ? text : text.slice(0, text.lastIndexOf("="));
  const kept = new Set((project.setup.inputs.fixed ?? []).map(pinnedBy).filter((x) => pins.has(x)));
  const tick = (/** @type {string} */ name) => {
    const onchange = () => kept.delete(name) || kept.add(name);
    const box = make("input", { type: "checkbox", checked: kept.has(name), onchange });
    return make("label", {}, box, ` ${name}`);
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
      dropValues(setup, "fixed", (text) => pins.has(pinnedBy(text)));
      const added = [...kept].flatMap((name) => pins.get(name) ?? []);
      setInput(setup, "fixed", [...(setup.inputs.fixed ?? []), ...added]);
    });
    await solve();
  }
  const how = element(
    "p",
    "quiet",
    "What you tick stays where it is in this layout. Each tick is a Fixed rule under Rules, and clearing one removes that rule.",
  );
  showDialog(title, [how, finder, list], ["Solve again", solveAround]);
}

/** @param {Alternative} alternative */
export async function showDownloads(alternative) {
  const [{ extensions, command }, { id, setup }] = [await latestFacts(alternative), alternative];
  const button = (/** @type {string} */ href, /** @type {string} */ text) =>
    make("a", { href, download: "", className: "button" }, text);
  const outputs = extensions.map((x) =>
    button(`layouts/${id}/file${x}`, FORMATS[x] ?? x.slice(1).toUpperCase()),
  );
  const inputs = Object.keys(setup.files).map((file) => button(fileAddress(file, setup), file));
  showDialog(`Download ${alternative.name}`, [
    element("p", "row", ...outputs),
    element("h3", "", "The same problem, as a command"),
    element("code", "", command),
    element("p", "quiet", "Run it in a folder with these files:"),
    element("p", "row", ...inputs),
  ]);
}

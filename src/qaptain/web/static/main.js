// The frame around the screens: the steps, undo and Solve.

import { control, part, showAlert } from "./dom.js";
import { adopt, ask, project, read, step } from "./project.js";
import { showBuilding } from "./screens/building.js";
import { guessRoles, showFiles } from "./screens/files.js";
import { showLayouts } from "./screens/layouts.js";
import { showRules } from "./screens/rules.js";
import { solve } from "./screens/searching.js";
import { showSettings } from "./screens/settings.js";
import { showStatus } from "./screens/status.js";
import { showTable } from "./screens/table.js";

const [BUSY_POLL_MS, IDLE_POLL_MS] = [100, 1000];
/** @type {Record<string, (() => unknown)[]>} */
const SCREENS = {
  tables: [showFiles, showTable],
  building: [showSettings, showBuilding],
  rules: [showRules, showSettings],
  layouts: [showLayouts],
};
const projectName = project.forms.project.split(/[\\/]/).at(-1);

function show() {
  const asked = location.hash.slice(1);
  const screen = Object.hasOwn(SCREENS, asked) ? asked : "tables";
  for (const name of Object.keys(SCREENS)) {
    part(`[data-screen=${name}]`).hidden = name !== screen;
    part(`nav [href="#${name}"]`).ariaCurrent = name === screen ? "page" : null;
  }
  for (const side of /** @type {const} */ (["facilities", "locations"])) {
    const list = part(side === "facilities" ? "#facility-names" : "#location-names");
    list.replaceChildren(...(project.problem?.[side] ?? []).map((name) => new Option(name)));
  }
  for (const showPart of SCREENS[screen]) showPart();
  showStatus();
  showHeader();
}

function showHeader() {
  const { undoable, redoable, search } = project.head;
  const saved = project.unsaved ? "Saving…" : `Saved in ${projectName}`;
  part("#saved").textContent = part("main").inert ? "Not connected" : saved;
  part("#saved").title = project.forms.project;
  control("#undo").disabled = !undoable;
  control("#redo").disabled = !redoable;
  control("#solve").disabled = search.running || !Object.keys(project.setup.inputs).length;
}

/** Follows the search, and what other tabs change. */
async function poll() {
  for (let asked = 0; ; await new Promise((wake) => setTimeout(wake, BUSY_POLL_MS))) {
    const due = project.head.search.running || Date.now() - asked > IDLE_POLL_MS;
    if (!due || project.unsaved) continue;
    asked = Date.now();
    const head = await ask("project").catch((error) => showAlert(error.message));
    if (head && part("main").inert) showAlert("");
    part("main").inert = !head; // an edit could not be saved
    if (head) adopt(head);
    else showHeader();
  }
}

addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  showAlert(event.reason.message);
  show();
});
addEventListener("beforeunload", (event) => project.unsaved && event.preventDefault());
addEventListener("keydown", (event) => {
  const typing = /** @type {Element} */ (event.target).matches("input, textarea");
  if (typing || event.key.toLowerCase() !== "z" || !(event.ctrlKey || event.metaKey)) return;
  step(event.shiftKey ? "redo" : "undo");
});
for (const name of ["hashchange", "changed"]) addEventListener(name, show);
for (const name of ["saving", "searched"]) addEventListener(name, showHeader);
part("#alert button").onclick = () => showAlert("");
part("#undo").onclick = () => step("undo");
part("#redo").onclick = () => step("redo");
part("#solve").onclick = solve;
document.title = `${projectName} · qaptain`;
if (!location.hash && project.head.document.alternatives.length) location.replace("#layouts");
show();
read();
poll();
if (!Object.keys(project.setup.inputs).length) guessRoles();

// Starting a search, watching its layout improve, and stopping it.

import { control, counted, part, showAlert } from "../dom.js";
import { adopt, ask, project, saving } from "../project.js";

const picture = /** @type {HTMLImageElement} */ (part("#live"));
/** The picture that was last asked for, and whether it is still being drawn. */
const drawn = { key: "", busy: false };
let watched = project.head.search.running ? project.head.search.run : null;

export async function solve() {
  const seconds = Number(control("#seconds").value) || null;
  showAlert("");
  project.failure = "";
  picture.hidden = true;
  await saving(async () => {
    const head = await ask("search", { seconds });
    watched = head.search.run;
    location.hash = "layouts";
    adopt(head);
  });
  dispatchEvent(new Event("changed"));
  part("#stop").focus();
}

function showPicture() {
  const { run, layouts } = project.head.search;
  const key = `${run}-${layouts}`;
  if (!layouts || drawn.busy || key === drawn.key) return;
  Object.assign(drawn, { key, busy: true });
  picture.src = `search.svg?${key}`;
}

export function showSearch() {
  const { waited, elapsed, fraction, cost, points, compiling, stopping } = project.head.search;
  const found = cost ? `Best so far: ${cost}` : points && `${counted(points, "trade-off")} so far`;
  const phase = compiling ? "Preparing the search" : elapsed ? "Searching…" : "Getting ready…";
  part("#phase").textContent = stopping ? "Stopping…" : found || phase;
  part("#pace").textContent = compiling
    ? `Compiling, only this once: part ${compiling[0]}. ${waited.toFixed(0)} s`
    : `${(elapsed ?? waited).toFixed(0)} s`;
  part("#stop").textContent = stopping ? "Give up this search" : "Stop";
  const share = compiling ? compiling[1] : fraction;
  if (share) part("progress").setAttribute("value", `${share}`);
  else part("progress").removeAttribute("value");
  showPicture();
}

addEventListener("searched", () => {
  const { run, running, found, error, warnings = [] } = project.head.search;
  if (running) return showSearch();
  if (run !== watched) return;
  watched = null;
  const waiting = part("#stop").matches(":focus");
  project.failure = error ?? "";
  showAlert(warnings.join("\n"));
  if (found) dispatchEvent(new CustomEvent("found", { detail: found }));
  dispatchEvent(new Event("changed"));
  if (waiting) part("#alternatives .current .name")?.focus();
});
for (const outcome of ["load", "error"]) {
  picture.addEventListener(outcome, () => {
    drawn.busy = false;
    picture.hidden = outcome === "error";
  });
}
part("#stop").onclick = async () => adopt(await ask("stop", {}));

// One sheet, with what was read from it, and the form that says how to read it instead.

import { control, counted, element, link, make, part, refill } from "../dom.js";
import { ask, change, dropValues, fieldOf, fileOf, project, setInput } from "../project.js";
import { CellGrid } from "./cell_grid.js";

/** @import {Place, Setup, TableReading} from "../project.js" */
/** @import {Cells} from "./cell_grid.js" */

export const opened = { file: "", sheet: /** @type {string | null} */ (null), row: 1 };
const ROWS_ABOVE_AN_ERROR = 20;
const grid = new CellGrid(part("#cells"), showPicked);
/** @type {Cells | null} */
let shown = null;
let asked = "";

/** @param {string} file @param {string | null} [sheet] */
export function openFile(file, sheet = null, row = 1) {
  Object.assign(opened, { file, sheet, row });
  location.hash = "tables";
  dispatchEvent(new Event("changed"));
}

/** @param {Place} place */
export function showPlace({ file, sheet, cell }) {
  openFile(file, sheet, Math.max(Number(cell.replace(/\D/g, "")) - ROWS_ABOVE_AN_ERROR, 1));
}

/** @param {{file: string, sheet: string | null}} other */
const isHere = ({ file, sheet }) =>
  file === opened.file && (!shown?.sheet || sheet === shown.sheet);

/** Tells whether an input's value takes from a sheet. @param {string} value @param {string} file @param {string | null} [sheet] */
const isOf = (value, file, sheet) =>
  value === file || `${value}#`.startsWith(sheet ? `${file}#${sheet}#` : `${file}#`);

/**
 * Names the picked columns by their headings, if they surely have any, so that the pick still holds
 * when they move.
 * @param {Setup} setup @param {string} role @param {string} reference
 */
async function byHeadings(setup, role, reference) {
  const [, table] = /^(.*)#@[A-Z,@]+$/.exec(reference) ?? [];
  if (!table) return reference;
  const alone = { ...setup, inputs: { ...setup.inputs, [role]: [reference] } };
  /** @type {{readings: TableReading[]}} */
  const { readings } = await ask("reading", { setup: alone });
  const [read, another] = readings.filter(
    (x) => x.role === role && x.pick?.startsWith(`${table}#`),
  );
  return read?.pick && read.header && !read.assumptions.length && !another
    ? `${table}#${read.pick.split("#").at(-1)}`
    : reference;
}

/**
 * Reads a table in some role, in place of how its sheet was read in that role, or `also` beside that.
 * @param {string} role @param {string} picked
 */
function use(role, picked, also = false) {
  const [{ repeats, rule }, { file }, sheet] = [fieldOf(role), opened, shown?.sheet];
  // A table that is named takes the place of all the workbook's in its role, so those are named too.
  const fellows = (project.reading?.readings ?? []).flatMap((x) =>
    x.role === role && x.pick && !rule ? x.pick : [],
  );
  return change(async ({ setup }) => {
    const reference = await byHeadings(setup, role, picked);
    const all = repeats ? (setup.inputs[role] ?? fellows) : [];
    const others = also ? all : all.filter((x) => !isOf(x, file, sheet));
    for (const name of Object.keys(setup.inputs))
      if (name !== "problem" || reference === file) dropValues(setup, name, (x) => x === reference);
    setInput(setup, role, [...others, reference]);
  });
}

function showPicked() {
  const whole = shown?.sheet ? "this sheet" : "this table";
  const words = grid.pick.startsWith("@") ? "columns " : "cells ";
  const what = grid.pick && words + grid.pick.replaceAll("@", "").replaceAll(",", ", ");
  part("#picked").textContent = `Use ${what || whole} as`;
  const { name = "", help = "", repeats = false } = fieldOf(control("#role").value) ?? {};
  part("#role-help").textContent = help.replace(/; FILE#[^.]*/, "");
  const taken = project.reading?.readings.some((x) => isHere(x) && x.role === name);
  part("#also").hidden = !(repeats && taken && grid.pick);
}

/** @param {TableReading} reading */
function described({ role, summary, assumptions, ignored, candidates }) {
  const instead = (/** @type {string} */ pick) =>
    element(
      "p",
      "",
      link(`Read ${pick} instead`, () => use(role, pick)),
    );
  return [
    element("p", "", summary),
    ...(ignored.length ? [element("p", "quiet", `Left out: ${ignored.join("; ")}.`)] : []),
    ...assumptions.map((text) => element("p", "warning", text)),
    ...(fieldOf(role) ? candidates.filter((x) => fileOf(x) === opened.file).map(instead) : []),
  ];
}

async function load() {
  const [{ setup }, { file, sheet }] = [project, opened];
  const key = JSON.stringify([opened, setup.files[file], setup.inputs.encoding]);
  if (key === asked) return;
  asked = key;
  const cells = await ask("cells", { setup, ...opened }).catch((error) => error.message);
  if (key !== asked) return;
  if (typeof cells === "string" && sheet) return openFile(file);
  shown = typeof cells === "string" ? null : cells;
  grid.fill(shown, shown ? "This kind of file is read, but its cells are not shown." : cells);
  const used = Object.values(setup.inputs)
    .flat()
    .some((x) => isOf(x, file, shown?.sheet));
  control("#role").value = (!used && fieldOf(shown?.suggested ?? "")?.name) || "";
}

function showPaging() {
  const { rows = [], before = 0, after = 0, sheet = null } = shown ?? {};
  const from = (/** @type {string} */ text, /** @type {number} */ row) =>
    link(text, () => openFile(opened.file, sheet, row));
  const green = part("#cells .read") ? " Green cells are read." : "";
  refill(part("#paging"), [
    ...(rows.length ? [`${counted(before + rows.length + after, "row")}.${green}`] : []),
    ...(before ? [from("Earlier rows", Math.max(rows[0] - 200, 1))] : []),
    ...(after ? [from("Later rows", rows[rows.length - 1] + 1)] : []),
  ]);
}

export async function showTable() {
  if (!opened.file) return;
  await load();
  const tab = (/** @type {string} */ sheet) => {
    const onclick = () => openFile(opened.file, sheet);
    return make("button", { onclick, ariaPressed: `${sheet === shown?.sheet}` }, sheet);
  };
  refill(part("#sheets"), (shown?.sheets ?? []).map(tab));
  const readings = (project.reading?.readings ?? []).filter(isHere);
  const place = project.reading?.error?.place;
  refill(part("#readings"), readings.flatMap(described));
  grid.mark(readings, place && isHere(place) ? place.cell : null);
  showPicked();
  showPaging();
}

const roles = project.forms.fields.filter(({ table }) => table);
const groups = [
  ...new Set([...roles.map(({ group }) => group).filter((x) => x !== "Other"), "Other"]),
];
part("#role").append(new Option("Choose a role…", ""));
for (const label of groups) {
  const options = roles
    .filter(({ group }) => group === label)
    .map(({ title, name, help }) => Object.assign(new Option(title, name), { title: help }));
  part("#role").append(make("optgroup", { label }, ...options));
}
part("#role").onchange = showPicked;
part("#use").onsubmit = (event) => {
  event.preventDefault();
  const role = control("#role").value;
  const picks = role === "problem" ? [] : [shown?.sheet, grid.pick];
  use(role, [opened.file, ...picks].filter(Boolean).join("#"), event.submitter?.id === "also");
  grid.clear();
};

// Drawing a building in cells. The drawing is one of the project's tables, as --plan reads it.

import { control, part } from "../dom.js";
import { change, dropValues, project, setInput, upload } from "../project.js";
import { AISLE, Easel, FLOOR, isName } from "./easel.js";

const FILE = "drawing.csv";
const ROLES = ["plan", "building"];
const field = (/** @type {string} */ name) => control(`#drawing [name=${name}]`);
const easel = new Easel(part("canvas"), draw);
/** The digests of what the easel shows. @type {{cells?: string, tracing?: string | null}} */
const loaded = {};
const hasBays = () => field("role").value === "plan";

/** @param {string[][]} cells */
const csvOf = (cells) =>
  cells.map((row) => `${row.map((x) => `"${x.replaceAll('"', '""')}"`).join(",")}\n`).join("");

/** @param {string} csv */
const cellsOf = (csv) =>
  (csv.match(/[^\r\n]+/g) ?? []).map((line) =>
    [...`${line},`.matchAll(/(?:"((?:[^"]|"")*)"|([^,]*)),/g)].map(
      ([, quoted, bare]) => (quoted?.replaceAll('""', '"') ?? bare) || FLOOR,
    ),
  );

/** Returns the cells at the size that the form asks for. @param {string[][]} cells */
const resized = (cells) =>
  Array.from({ length: field("down").valueAsNumber }, (_, i) =>
    Array.from({ length: field("across").valueAsNumber }, (_, j) => cells[i]?.[j] ?? FLOOR),
  );

function save() {
  const [role, size, csv] = [field("role").value, field("size").value, csvOf(easel.cells)];
  change(async ({ setup }) => {
    setup.files[FILE] = loaded.cells = (await upload(new Blob([csv]), FILE)).digest;
    for (const other of ROLES) dropValues(setup, other, (value) => value === FILE);
    setInput(setup, role, [FILE]);
    setInput(setup, "cell_size", size && size !== "1" ? [size] : []);
  });
}

/** Bays count on from the last name, if it ends in a number: A09 is followed by A10. */
function suggestName(last = "") {
  const drawn = new Set(easel.cells.flat());
  const [, stem, digits] = /^(.*?)(\d{1,9})$/.exec(last) ?? ["", "Bay ", "1"];
  const bay = (/** @type {number} */ number) => stem + `${number}`.padStart(digits.length, "0");
  let number = Number(digits);
  while (drawn.has(bay(number))) number++;
  const next = project.problem?.facilities.find((name) => !drawn.has(name));
  field("label").value = hasBays() ? bay(number) : (next ?? "");
}

/** A name has one rectangle, so drawing it again moves it. */
function draw() {
  const brush = control("#drawing [name=brush]:checked").value;
  const name = field("label")
    .value.trim()
    .replace(/^[=+@-]/, "'$&"); // no formula in a spreadsheet
  const mark = brush === "name" ? name : brush;
  if (!mark) return field("label").focus();
  const [{ selection }, moves] = [easel, isName(mark)];
  const rest = (/** @type {string} */ old) => (moves && old === mark ? FLOOR : old);
  easel.show(
    easel.cells.map((row, i) => row.map((old, j) => (selection.holds(i, j) ? mark : rest(old)))),
  );
  if (moves) suggestName(mark);
  showForm();
  save();
}

function showForm() {
  const used = FILE in project.setup.files;
  // The grid may not shrink so far that it cuts the drawing.
  const ends = easel.cells.map((row) => row.findLastIndex((mark) => mark !== FLOOR) + 1);
  field("across").min = `${Math.max(...ends, 2)}`;
  field("down").min = `${Math.max(ends.findLastIndex(Boolean) + 1, 2)}`;
  part("#named").textContent = hasBays() ? "A bay or room, named" : "Today's place of";
  part("#aisle").hidden = hasBays();
  field("trace").textContent = loaded.tracing ? "Remove the picture" : "Draw over a picture";
  part("#drawn").textContent = used
    ? "Distances are measured on this drawing."
    : "Draw only if your tables have no building or distances.";
}

export async function showBuilding() {
  const { setup, tracing } = project.head.document;
  const digest = setup.files[FILE];
  if (!project.unsaved && (digest !== loaded.cells || !easel.cells.length)) {
    loaded.cells = digest;
    const cells = digest ? cellsOf(await (await fetch(`files/${digest}`)).text()) : [];
    if (cells.length) {
      field("down").valueAsNumber = cells.length;
      field("across").valueAsNumber = cells[0].length;
    }
    easel.show(resized(cells));
  }
  if (!project.unsaved && digest) {
    field("role").value = ROLES.find((x) => setup.inputs[x]?.includes(FILE)) ?? field("role").value;
    if (!field("size").matches(":focus")) field("size").value = setup.inputs.cell_size?.[0] ?? "1";
  }
  if (tracing !== loaded.tracing) {
    loaded.tracing = tracing;
    const picture = tracing && (await (await fetch(`files/${tracing}`)).blob());
    easel.tracing = picture ? await createImageBitmap(picture) : null;
  }
  if (!field("label").value) suggestName();
  showForm();
  easel.show(easel.cells);
}

/** Makes the grid as tall as the picture, unless that would cut a drawing. @param {File} file */
async function trace(file) {
  const picture = await createImageBitmap(file).catch(() => {
    throw new Error(`${file.name} is not a picture. Use a PNG or a JPEG.`);
  });
  if (!(FILE in project.setup.files)) {
    const rows = Math.round((field("across").valueAsNumber * picture.height) / picture.width);
    field("down").valueAsNumber = Math.min(Math.max(rows, 2), Number(field("down").max));
    easel.show(resized([]));
  }
  await change(async (plan) => {
    plan.tracing = (await upload(file, file.name)).digest;
  });
}

for (const name of ["role", "across", "down", "size"]) {
  field(name).onchange = () => {
    if (!(/** @type {HTMLFormElement} */ (part("#drawing")).reportValidity())) return;
    const kept = (/** @type {string} */ x) => (hasBays() && x === AISLE ? FLOOR : x);
    easel.show(resized(easel.cells).map((row) => row.map(kept)));
    if (name === "role") {
      control("#drawing [value=name]").checked = true;
      suggestName();
    }
    showForm();
    if (FILE in project.setup.files) save();
  };
}
field("trace").onclick = () =>
  loaded.tracing
    ? change((plan) => Object.assign(plan, { tracing: null }))
    : field("picture").click();
field("picture").onchange = () => {
  for (const file of field("picture").files ?? []) trace(file);
  field("picture").value = "";
};
part("#drawing").onsubmit = (event) => event.preventDefault();

// The project's files: adding them, from an example, a drop or the clipboard, and listing their uses.

import {
  capitalised,
  control,
  element,
  link,
  make,
  part,
  refill,
  showAlert,
  showDialog,
} from "../dom.js";
import { ask, change, dropValues, fieldOf, fileOf, project, setInput, upload } from "../project.js";
import { opened, openFile } from "./table.js";

/** @import {Setup} from "../project.js" */

/** A pick by a column's letter or by a range, which does not follow cells that move. */
const BY_PLACE = /[#,=]@[A-Z]|#[A-Z]*\d*:[A-Z\d]+(#|$)/;

/** Uses a file as its name or its sheets suggest, unless that role is taken. @param {Setup} setup @param {string} file */
async function guessRole(setup, file) {
  if (Object.values(setup.inputs).flat().map(fileOf).includes(file)) return;
  const { role } = await ask("cells", { setup, file, sheet: null, row: 1 }).catch(() => ({}));
  const others = setup.inputs[role] ?? [];
  if (role && (!others.length || fieldOf(role).repeats)) setInput(setup, role, [...others, file]);
}

export const guessRoles = () =>
  change(async ({ setup }) => {
    for (const file of Object.keys(setup.files)) await guessRole(setup, file);
  });

/** A file replaces the one of its name, and keeps that one's uses. @param {File[]} files */
async function addFiles(files) {
  let last = "";
  const before = project.setup;
  await change(async ({ setup }) => {
    for (const file of files) {
      const { name, digest } = await upload(file, file.name);
      setup.files[name] = digest;
      await guessRole(setup, name);
      last = name;
    }
  });
  if (last) openFile(last);
  const changed = (/** @type {string} */ x) =>
    before.files[fileOf(x)] !== project.setup.files[fileOf(x)];
  const placed = Object.values(before.inputs)
    .flat()
    .filter((x) => changed(x) && BY_PLACE.test(x));
  if (placed.length)
    showAlert(`Check that these are still the right cells in the new file: ${placed.join("; ")}`);
}

/** @param {string} text */
function addPasted(text) {
  let number = 1;
  while (`pasted-${number}.tsv` in project.setup.files) number++;
  if (text.trim()) addFiles([new File([text], `pasted-${number}.tsv`)]);
}

/** @param {string} example */
const startFrom = (example) =>
  change(async (plan) => {
    const { name, digest } = await ask("examples", { name: example });
    plan.setup = { files: { [name]: digest }, inputs: { problem: [name] } };
  });

/** @param {string} file */
const removeFile = (file) =>
  change(({ setup }) => {
    delete setup.files[file];
    for (const role of Object.keys(setup.inputs))
      dropValues(setup, role, (x) => fileOf(x) === file);
  });

/** @param {string} file @param {Setup} setup */
export const fileAddress = (file, setup) =>
  `files/${setup.files[file]}?name=${encodeURIComponent(file)}`;

/** @param {string} file */
function card(file) {
  const uses = Object.entries(project.setup.inputs).flatMap(([role, values]) =>
    values
      .filter((value) => fileOf(value) === file)
      .map((value) => {
        const words = [fieldOf(role).title, ...value.split("#").slice(1)].join(" · ");
        const drop = () => change(({ setup }) => dropValues(setup, role, (x) => x === value));
        return element("div", "quiet", words, link("Clear", drop, `Clear ${words}`));
      }),
  );
  const name = link(file, () => openFile(file));
  name.classList.add("name");
  const save = () => make("a", { href: fileAddress(file, project.setup), download: file }).click();
  const remove = link("Remove", () => removeFile(file), `Remove ${file}`);
  return element(
    "div",
    file === opened.file ? "file current" : "file",
    element("div", "", name),
    ...(uses.length ? uses : [element("div", "quiet warning", "Not used yet")]),
    element("div", "", link("Download", save, `Download ${file}`), remove),
  );
}

export function showFiles() {
  const files = Object.keys(project.setup.files);
  if (!files.includes(opened.file)) Object.assign(opened, { file: files[0], sheet: null, row: 1 });
  refill(part("#files"), files.map(card));
  part("#welcome").hidden = files.length > 0;
  part("#table").hidden = part("#afresh").hidden = !files.length;
}

/** @param {Record<string, string>} abouts */
function showExamples(abouts) {
  const tile = (/** @type {string} */ name) => {
    const title = element("strong", "", capitalised(name));
    return make("button", { onclick: () => startFrom(name) }, title, abouts[name] ?? "");
  };
  refill(part("#examples"), project.forms.examples.map(tile));
}

showExamples({});
ask("examples").then(showExamples);
const chooser = control("#chooser");
part("#add").onclick = part("#drop").onclick = () => chooser.click();
chooser.onchange = () => {
  addFiles([...(chooser.files ?? [])]);
  chooser.value = "";
};
part("#afresh").onclick = () => {
  const said = [
    "The tables, rules and settings will be cleared. The layouts stay, each with its own, and Undo brings all back.",
    "For a separate project, start the app with a new name:",
  ].map((text) => element("p", "", text));
  const clear = () => change((plan) => Object.assign(plan, { setup: { files: {}, inputs: {} } }));
  const command = element("code", "", "qaptain app NAME.qaptain");
  showDialog("Start again", [...said, command], ["Clear", clear]);
};
part("#paste").onclick = () => {
  const box = make("textarea", { rows: 10, ariaLabel: "Cells", required: true, wrap: "off" });
  const how = element(
    "p",
    "quiet",
    "Copy cells in a spreadsheet, headings too, and paste them here.",
  );
  showDialog("Paste cells", [how, box], ["Add", () => addPasted(box.value)]);
};
addEventListener("paste", (event) => {
  const typing = /** @type {Element} */ (event.target).matches("input, textarea");
  if (typing || part("[data-screen=tables]").hidden) return;
  addPasted(event.clipboardData?.getData("text/plain") ?? "");
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  addFiles([...event.dataTransfer.files]);
});

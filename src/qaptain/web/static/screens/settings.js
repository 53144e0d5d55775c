// A field for each declared input that is a value and no table.

import { element, link, make, part } from "../dom.js";
import { applies, change, fileOf, project, SITE, setInput } from "../project.js";

/** @import {Field} from "../project.js" */

const isTable = (/** @type {string} */ value) => fileOf(value) in project.setup.files;

/** @param {Field} field */
function entry(field) {
  const { name, title, help, value, choices, example, repeats } = field;
  const options = ["", ...choices].map((choice) => new Option(choice));
  const box = value === "switch" ? make("input", { type: "checkbox" }) : null;
  const input = box ?? (choices.length ? make("select", {}, ...options) : make("input", {}));
  input.name = name;
  input.onchange = () => {
    const text = box ? (box.checked ? "yes" : "") : input.value;
    const typed = (repeats ? text.split(";") : [text]).map((x) => x.trim()).filter(Boolean);
    change(({ setup }) => {
      const tables = repeats || !typed.length ? (setup.inputs[name] ?? []).filter(isTable) : [];
      setInput(setup, name, [...tables, ...typed]);
    });
  };
  const label = make(
    "label",
    {},
    element("strong", "", title),
    input,
    element("span", "quiet", help),
  );
  const update = () => {
    const typed = (project.setup.inputs[name] ?? []).filter((x) => !isTable(x));
    label.hidden = !applies(field) && field.group !== SITE;
    const filed = project.reading?.problem?.settings[name];
    const form = /x/.test(example) ? (/\d+x\d+/.exec(help)?.[0] ?? example) : "";
    input.setAttribute("placeholder", filed ? `${filed}, from the tables` : form && `e.g. ${form}`);
    if (box) box.checked = typed.length > 0;
    else if (!input.matches(":focus") && !project.unsaved) input.value = typed.join("; ");
  };
  return { field, label, update };
}

const entries = project.forms.fields.filter(({ value }) => value).map(entry);
const labels = (/** @type {boolean} */ usual) =>
  entries
    .filter(({ field }) => field.usual === usual && field.group !== SITE)
    .map(({ label }) => label);
const more = element("div", "fields", ...labels(false));
part("#settings").append(
  ...labels(true),
  element("details", "", element("summary", "", "More settings"), more),
);

for (const { field, label } of entries.filter(({ field }) => field.group === SITE))
  part("#sizes").append(Object.assign(label, { title: field.help }));

export function showSettings() {
  for (const { update } of entries) update();
}

/** Returns the settings that a message names, each as a way to it. @param {string} message */
export const settingsIn = (message) =>
  entries
    .filter(({ field }) => message.includes(`“${field.title}”`) && field.group !== SITE)
    .map(({ field, label }) =>
      link(`Set ${field.title}`, () => {
        location.hash = "rules";
        dispatchEvent(new Event("changed"));
        label.closest("details")?.setAttribute("open", "");
        label.control?.focus();
      }),
    );

// Adding rules by choosing names, and showing which of them an error is about.

import { control, element, link, part, refill } from "../dom.js";
import {
  applies,
  change,
  dropValues,
  fieldOf,
  fileOf,
  project,
  same,
  setInput,
} from "../project.js";

const field = (/** @type {string} */ name) => control(`#rule [name=${name}]`);
const RULES = project.forms.fields.filter(({ rule }) => rule);

/** @param {string} name */
const isFacility = (name) => project.problem?.facilities.includes(name);

/** @param {string} text */
function namesIn(text) {
  const at = text.lastIndexOf("=");
  const [before, after] =
    at < 0 || isFacility(text) ? [text] : [text.slice(0, at), text.slice(at + 1)];
  return { names: isFacility(before) ? [before] : before.split(";"), after };
}

/** @param {string} role @param {string} text */
function ruleLine(role, text) {
  const { title, rule, help } = fieldOf(role);
  const { names, after } = namesIn(text);
  const rounded = after?.replace(/\d+\.\d{3,}/g, (digits) => Number(digits).toFixed(2));
  const bound = /at (least|most)/.exec(help)?.[0];
  const more = after ? (rule === "PAIR" ? ` at ${rounded}` : `, ${bound} ${after} apart`) : "";
  const filed = fileOf(text) in project.setup.files;
  const words = `${title}: ${filed ? `those in ${text}` : names.join(" and ") + more}`;
  const blamed = project.reading?.error?.rules.some((rule) => same(rule, [role, text]));
  // A search that fails names only facilities, so their rules are no more than suspects.
  const suspect = !filed && names.every((name) => project.failure.includes(`"${name}"`));
  const drop = () => change(({ setup }) => dropValues(setup, role, (x) => x === text));
  const said = words + (blamed ? " (cannot hold)" : suspect ? " (may clash)" : "");
  return element(
    "li",
    blamed || suspect ? "clash" : "",
    said,
    link("Remove", drop, `Remove ${words}`),
  );
}

function showForm() {
  const { rule, help } = fieldOf(field("role").value);
  const placed = rule === "PAIR";
  part("#joiner").textContent = placed ? "at" : "and";
  part("#rule-help").textContent = help;
  field("two").setAttribute("list", placed ? "location-names" : "facility-names");
  field("two").required = !placed || Boolean(project.problem?.locations.length);
  field("distance").hidden = !rule?.includes("=");
  field("distance").required = Boolean(rule?.endsWith("=D"));
}

export function showRules() {
  const chosen = field("role").value;
  const option = (/** @type {{title: string, name: string}} */ { title, name }) =>
    new Option(title, name, false, name === chosen);
  field("role").replaceChildren(...RULES.filter(applies).map(option));
  const lines = RULES.flatMap(({ name }) =>
    (project.setup.inputs[name] ?? []).map((text) => ruleLine(name, text)),
  );
  const sheets = (project.reading?.readings ?? [])
    .filter(({ role }) => RULES.some(({ name }) => name === role))
    .map(({ summary }) => element("li", "quiet", summary));
  const none = element("li", "quiet", "No rule has been added here.");
  refill(part("#rule-list"), [...(lines.length ? lines : [none]), ...sheets]);
  showForm();
}

field("role").onchange = showForm;
part("#rule").onsubmit = (event) => {
  event.preventDefault();
  const [role, one, two] = ["role", "one", "two"].map((name) => field(name).value);
  const distance = field("distance").hidden ? "" : field("distance").value;
  const parts = fieldOf(role).rule === "PAIR" ? [one, two] : [`${one};${two}`, distance];
  const text = parts.filter(Boolean).join("=");
  change(({ setup }) => setInput(setup, role, [...(setup.inputs[role] ?? []), text]));
  for (const name of ["one", "two", "distance"]) field(name).value = "";
  field("one").focus();
};

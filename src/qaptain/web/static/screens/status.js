// The line at the bottom: what to do next, what is wrong, or that the problem can be solved.

import { counted, element, link, make, part, refill, showDialog } from "../dom.js";
import { change, project, SITE, setInput } from "../project.js";
import { settingsIn } from "./settings.js";
import { showPlace } from "./table.js";

const MOST_OFFERS = 3;
const sites = project.forms.fields.filter(({ group }) => group === SITE);

/** Tells an error that only asks for a building, as yet not given. @param {string} message */
const asksForSite = (message) =>
  sites.some(({ title }) => message.includes(`“${title}”`)) &&
  !sites.some(({ name }) => name in project.setup.inputs);

/** @param {import("../project.js").Offer} offer */
const offered = ({ role, value, pick }) =>
  link(`Use ${pick.slice(value.length + 1)}`, () =>
    change(({ setup }) =>
      setInput(
        setup,
        role,
        (setup.inputs[role] ?? []).map((x) => (x === value ? pick : x)),
      ),
    ),
  );

export function showStatus() {
  const [{ reading, setup }, status] = [project, part("#status")];
  status.classList.remove("wrong");
  if (!Object.keys(setup.files).length) return refill(status, ["Nothing leaves this computer."]);
  if (!Object.keys(setup.inputs).length)
    return refill(status, ["Next, choose each table's role, and press Use."]);
  if (!reading) return refill(status, ["Reading the tables…"]);
  const { error, problem, warnings, notes } = reading;
  const [message, place] = [error?.message ?? project.failure, error?.place];
  const unfinished = !place && asksForSite(message);
  const lines = notes.map((x) => element("p", warnings.includes(x) ? "warning" : "quiet", x));
  if (unfinished) lines.push(element("p", "", message));
  const doubts = warnings.length ? `${counted(warnings.length, "assumption")} to check` : "";
  const more = link(doubts || "What was read", () => showDialog("What was read", lines));
  more.classList.toggle("warning", Boolean(doubts));
  status.classList.toggle("wrong", Boolean(message) && !unfinished);
  const building = make("a", { href: "#building" }, "draw the building or give its size");
  refill(status, [
    unfinished
      ? element("p", "", "Next, ", building, ". Or add a table of locations or distances.")
      : element("p", "", message || `Ready to solve: ${problem?.summary}.`),
    ...(place ? [link(`Show cell ${place.cell}`, () => showPlace(place))] : []),
    ...(error?.offers ?? []).slice(0, MOST_OFFERS).map(offered),
    ...(unfinished ? [] : settingsIn(message)),
    ...(lines.length ? [more] : []),
  ]);
}

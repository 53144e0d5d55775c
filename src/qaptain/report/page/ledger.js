// What a change saves, what it costs and when it pays back, as in report/ledger.py.

/** @typedef {{unit: string, per: string, price: number | null}} Units */
/**
 * @typedef {object} Ledger
 * @property {Units} units
 * @property {number} before The travel at the start.
 * @property {number} after
 * @property {boolean} maximizing
 * @property {number} movingCost
 * @property {number} moves
 * @property {string} among How many facilities there are, in words.
 */

/** Whole, or to three digits if it is a fraction under 100. @param {number} value */
export function headline(value) {
  const digits =
    Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 };
  return (value + 0).toLocaleString("en", { ...digits, roundingMode: "halfEven" });
}

/** As `cell_text` in report/tables.py. @param {number} value */
export function cellText(value) {
  const digits =
    Math.abs(value) < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 };
  return value.toLocaleString("en", { ...digits, roundingMode: "halfEven" });
}

/** @param {number} share */
export const percent = (share, places = 1) =>
  `${(100 * share).toFixed(places).replace(/^-(?=[0.]*$)/, "")}%`;

/** @param {number} periods @param {string} per */
function paybackWords(periods, per) {
  if (!(periods > 0 && periods < Infinity)) return "never";
  const count = headline(Number(periods.toPrecision(3)));
  if (!/^\p{L}+$/u.test(per) || per.endsWith("s")) return `${count} x ${per}`;
  return `${count} ${per}${count === "1" ? "" : "s"}`;
}

/** Returns each figure's title, value and remark. @param {Ledger} ledger */
export function ledgerCards({ units, before, after, maximizing, movingCost, moves, among }) {
  const change = maximizing ? after - before : before - after;
  const saving = Math.abs(change) > 1e-12 * Math.abs(before) ? change : 0;
  const travel = (/** @type {number} */ amount) => `${headline(amount)} ${units.unit}`.trimEnd();
  const period = units.per && ` per ${units.per}`;
  const share = before ? ` (${percent(saving / Math.abs(before))})` : "";
  const against = `against ${travel(before)} at the start`;
  const cards = [[(maximizing ? "Gain" : "Saving") + period, travel(saving) + share, against]];
  if (units.price) cards.push([`Worth${period}`, headline(units.price * saving), "as money"]);
  cards.push(["Moves", moves.toLocaleString("en"), `of ${among}`]);
  if (movingCost) cards.push(["Moving costs", headline(movingCost), "once"]);
  if (movingCost && units.price) {
    const periods = movingCost / (units.price * saving);
    cards.push(["Payback", paybackWords(periods, units.per || "period"), "from the move"]);
  }
  return cards;
}

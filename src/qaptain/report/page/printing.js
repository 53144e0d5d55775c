// Prints each chart so that no letter is under 7 points. One that is too large is cut into sheets.

import { element, withAttributes } from "./elements.js";

const [SHEET_WIDTH, SHEET_HEIGHT] = [680, 860]; // in pixels, within both A4 and Letter
const LEAST_FONT = 9.6;
const MOST_GROWTH = 1.15; // names may be enlarged by this much, and still fit their boxes
const OVERLAP = 110; // in the chart's pixels, so that each name is whole on some sheet

/** @param {Element} text */
const fontOf = (text) => Number.parseFloat(getComputedStyle(text).fontSize);

/** Returns where each sheet begins along one side. @param {number} length @param {number} reach */
function beginnings(length, reach) {
  const count = length <= reach + 0.5 ? 1 : Math.ceil((length - OVERLAP) / (reach - OVERLAP));
  return Array.from({ length: count }, (_, k) => k && (k * (length - reach)) / (count - 1));
}

/** @param {SVGSVGElement} svg */
function sheetsOf(svg) {
  const { width, height } = svg.viewBox.baseVal;
  const fonts = [...svg.querySelectorAll("text")].map(fontOf);
  const usual = fonts.toSorted((a, b) => a - b)[Math.floor(0.7 * fonts.length)] ?? Infinity;
  const whole = Math.min(1, SHEET_WIDTH / width, SHEET_HEIGHT / height);
  const scale = Math.max(whole, LEAST_FONT / (MOST_GROWTH * usual));
  const across = Math.min(width, SHEET_WIDTH / scale);
  const down = Math.min(height, SHEET_HEIGHT / scale);
  const copy = /** @type {SVGSVGElement} */ (svg.cloneNode(true));
  copy.querySelectorAll("text").forEach((text, k) => {
    text.style.fontSize = `${Math.max(fonts[k], LEAST_FONT / scale)}px`;
  });
  const style = `width:${across * scale}px;height:${down * scale}px`;
  return beginnings(height, down).flatMap((y) =>
    beginnings(width, across).map((x) => {
      const sheet = /** @type {SVGSVGElement} */ (copy.cloneNode(true));
      return withAttributes(sheet, { viewBox: `${x} ${y} ${across} ${down}`, style });
    }),
  );
}

function removeSheets() {
  for (const sheets of document.querySelectorAll(".sheets")) sheets.remove();
}

addEventListener("beforeprint", () => {
  removeSheets();
  for (const chart of document.querySelectorAll(".chart")) {
    const svg = (chart.querySelector(".redrawn") ?? chart).querySelector("svg");
    if (svg?.viewBox.baseVal?.width) chart.append(element("div", "sheets", ...sheetsOf(svg)));
  }
});
addEventListener("afterprint", removeSheets);

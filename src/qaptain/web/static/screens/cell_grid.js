// A sheet's cells, where a range or some columns can be picked by pointer or by keyboard.

import { element, make } from "../dom.js";
import { Selection } from "./selection.js";

/** @import {TableReading} from "../project.js" */
/**
 * @typedef {{sheets: string[], sheet: string | null, rows: number[], columns: string[],
 *   cells: string[][], before: number, after: number, suggested: string | null}} Cells
 */

/** @param {string} letters */
const columnNumber = (letters) => [...letters].reduce((n, x) => n * 26 + x.charCodeAt(0) - 64, 0);

/** @param {TableReading} reading @param {number} row @param {string} column */
function covers({ range, columns }, row, column) {
  const [, left, top, right = left, bottom = top] = /(\D+)(\d+)(?::(\D+)(\d+))?/.exec(range) ?? [];
  const across = columnNumber(column);
  const between = columnNumber(left) <= across && across <= columnNumber(right);
  const taken = columns.length ? columns.some((x) => x.column === column) : between;
  return taken && Number(top) <= row && row <= Number(bottom);
}

export class CellGrid {
  /** @param {HTMLElement} frame @param {() => void} picked */
  constructor(frame, picked) {
    this.frame = frame;
    this.picked = picked;
    /** @type {Cells | null} */
    this.sheet = null;
    /** @type {HTMLElement[][]} */
    this.cells = [];
    /** @type {HTMLElement[]} */
    this.fields = [];
    /** The picked columns, in the order of the clicks. @type {number[]} */
    this.columns = [];
    this.selection = new Selection();
    frame.onkeydown = (event) => {
      const { rows = [], columns = [] } = this.sheet ?? {};
      if (event.key === " ") this.toggle(this.selection.end[1]);
      else if (event.key === "Escape") this.clear();
      else if (!this.selection.follow(event, rows.length, columns.length)) return;
      event.preventDefault();
      this.paint()?.scrollIntoView({ block: "nearest", inline: "nearest" });
    };
  }

  /** What follows the sheet's name in a pick. A range to the last row shown goes on to the end. */
  get pick() {
    const [{ sheet }, { top, left, bottom, right }] = [this, this.selection.box];
    if (!sheet) return "";
    if (this.columns.length) return this.columns.map((j) => `@${sheet.columns[j]}`).join(",");
    if (top === bottom && left === right) return "";
    const last = bottom === sheet.rows.length - 1 ? "" : sheet.rows[bottom];
    return `${sheet.columns[left]}${sheet.rows[top]}:${sheet.columns[right]}${last}`;
  }

  clear() {
    this.columns = [];
    this.selection.start(this.selection.end);
    this.paint();
  }

  /** @param {number} j */
  toggle(j) {
    const { columns } = this;
    this.columns = columns.includes(j) ? columns.filter((k) => k !== j) : [...columns, j];
    this.selection.start(this.selection.end);
    this.paint();
  }

  /** @param {Cells | null} sheet @param {string} otherwise */
  fill(sheet, otherwise) {
    [this.sheet, this.columns, this.selection] = [sheet, [], new Selection()];
    this.cells = (sheet?.cells ?? []).map((row, i) => row.map((text, j) => this.cell(text, i, j)));
    this.fields = (sheet?.columns ?? []).map(() => element("small", ""));
    if (!sheet?.rows.length) return this.frame.replaceChildren(element("p", "pane", otherwise));
    const letters = sheet.columns.map((letter, j) =>
      make("th", { onclick: () => this.toggle(j) }, letter, this.fields[j]),
    );
    const rows = this.cells.map((row, i) =>
      element("tr", "", element("th", "", `${sheet.rows[i]}`), ...row),
    );
    const head = element("thead", "", element("tr", "", element("th", ""), ...letters));
    this.frame.replaceChildren(element("table", "", head, element("tbody", "", ...rows)));
    this.frame.scrollTo(0, 0);
  }

  /** @param {string} text @param {number} i @param {number} j */
  cell(text, i, j) {
    const reach = (/** @type {boolean} */ stretch) => {
      this.columns = [];
      if (stretch) this.selection.end = [i, j];
      else this.selection.start([i, j]);
      this.paint();
    };
    const cell = make("td", { onpointerdown: (event) => reach(event.shiftKey) }, text);
    cell.onpointerenter = (event) => event.buttons === 1 && reach(true);
    return cell;
  }

  /** @param {TableReading[]} readings @param {string | null} wrong A cell, such as B4. */
  mark(readings, wrong) {
    const { rows = [], columns = [] } = this.sheet ?? {};
    for (const [j, column] of columns.entries()) {
      const filled = readings.flatMap((x) => x.columns).find((x) => x.column === column);
      this.fields[j].textContent = filled?.field ?? "";
      for (const [i, row] of rows.entries()) {
        const reading = readings.find((each) => covers(each, row, column));
        const { classList } = this.cells[i][j];
        classList.toggle("read", Boolean(reading));
        classList.toggle("heading", reading?.header === row);
        classList.toggle("wrong", `${column}${row}` === wrong);
      }
    }
    this.frame.querySelector(".wrong")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** Shows what is picked, and returns the cell that the keyboard is at. */
  paint() {
    const [{ selection, columns }, ranged] = [this, this.pick.includes(":")];
    for (const [i, row] of this.cells.entries()) {
      for (const [j, { classList }] of row.entries()) {
        classList.toggle("picked", columns.includes(j) || (ranged && selection.holds(i, j)));
        classList.toggle("cursor", i === selection.end[0] && j === selection.end[1]);
      }
    }
    this.picked();
    return this.frame.querySelector(".cursor");
  }
}

// The layouts that have been tried from one answer.

import { differing } from "./boxes.js";

/** @import {Layout, Model, Rectangle} from "./model.js" */

export class Session {
  /** @param {Model} model */
  constructor(model) {
    this.model = model;
    this.history = [model.answer];
    this.position = 0;
    /** An edit that is shown, and not yet kept. @type {Layout | null} */
    this.draft = null;
  }

  get kept() {
    return this.history[this.position];
  }

  get shown() {
    return this.draft ?? this.kept;
  }

  /** @param {Rectangle[]} rectangles */
  propose(rectangles) {
    const known = [this.model.answer, this.kept, this.shown].find(
      (layout) => !differing(rectangles, layout.rectangles).includes(true),
    );
    this.draft = known ?? this.model.completed(rectangles);
  }

  /** Keeps the draft, and tells whether that changed anything. */
  keep() {
    const [layout, changed] = [this.shown, this.shown !== this.kept];
    if (changed) this.history.splice(++this.position, Infinity, layout);
    this.draft = null;
    return changed;
  }

  /** Goes back or forward, and tells whether it could. @param {number} way */
  step(way) {
    const possible = this.position + way in this.history;
    if (possible) this.position += way;
    this.draft = null;
    return possible;
  }
}

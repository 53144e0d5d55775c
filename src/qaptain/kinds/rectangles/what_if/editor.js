// The editor: it passes gestures to a kind's moves, keeps the layouts, and shows each one.

import { element, saveFile, unpacked } from "../../../report/page/elements.js";
import { KeptEdits } from "../../../report/page/following.js";
import { clamp, differing } from "./boxes.js";
import { followLayout } from "./follower.js";
import { Form } from "./form.js";
import { listenToKeys, listenToPointer } from "./gestures.js";
import { Plan } from "./plan.js";
import { appraised, csvOf, totalFlows } from "./pricing.js";
import { brokenRules, costCards } from "./readout.js";
import { Session } from "./session.js";

/** @import {Data, Edit, Kind, Layout, Moves, Rectangle} from "./model.js" */
/** @import {Appraisal} from "./pricing.js" */

const MOST_ZOOM = 8;

export class Editor {
  /** @param {HTMLElement} section @param {Data} data @param {(answer: number) => Kind} kindFor */
  constructor(section, data, kindFor) {
    /** @type {KeptEdits<Rectangle[]>} */
    this.edits = new KeptEdits(section.querySelector("script")?.textContent ?? "");
    /** The layout that the rest of the page shows. @type {Layout | null} */
    this.followed = null;
    this.section = section;
    this.data = data;
    this.kindFor = kindFor;
    this.flows = totalFlows(data);
    /** Each answer keeps its own edits. @type {{kind: Kind, session: Session}[]} */
    this.opened = [];
    /** @type {WeakMap<Layout, Appraisal>} */
    this.appraisals = new WeakMap();
    /** @type {number | null} */
    this.selected = null;
    this.held = false;
    this.words = "";
    this.answer = data.shown;
    this.plan = new Plan(
      this.part(".plan"),
      data.names.map(({ name }) => name),
    );
    this.form = new Form(this.part("form"), this);
    this.listen();
    this.open(data.shown);
  }

  get current() {
    if (!this.opened[this.answer]) {
      const kind = this.kindFor(this.answer);
      const [session, edit] = [new Session(kind.model), this.edits.recall(`${this.answer}`)];
      if (edit) session.propose(edit);
      session.keep();
      this.opened[this.answer] = { kind, session };
    }
    return this.opened[this.answer];
  }

  get kind() {
    return this.current.kind;
  }

  get session() {
    return this.current.session;
  }

  /** @template {Element} [T=HTMLElement] @param {string} selector */
  part(selector) {
    return /** @type {T} */ (this.section.querySelector(selector));
  }

  listen() {
    const actions = {
      undo: () => this.step(-1),
      redo: () => this.step(1),
      reset: () => this.reset(),
      out: () => this.zoom(1 / 1.5),
      in: () => this.zoom(1.5),
      save: () => this.save(),
    };
    for (const [name, action] of Object.entries(actions))
      this.part(`[name=${name}]`).onclick = action;
    this.section.addEventListener("keydown", (event) => {
      if (event.key === "Escape" && this.held) this.release(false);
      if (event.key.toLowerCase() !== "z" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.step(event.shiftKey ? 1 : -1);
    });
    this.plan.root.addEventListener("focusout", () => this.held && this.release(true));
    // On a phone, the height changes with every scroll and with the keyboard.
    let width = innerWidth;
    addEventListener("resize", () => {
      if (width !== innerWidth && !this.held) this.settle("");
      width = innerWidth;
    });
    listenToPointer(this);
    listenToKeys(this);
  }

  /** @param {number} answer */
  open(answer) {
    this.session.draft = null;
    this.answer = answer;
    this.settle("");
  }

  /** @param {number | null} i */
  select(i) {
    this.selected = i;
    this.show(
      i === null ? "" : this.kind.moves.whyFixed(i) || `${this.data.names[i].name} is chosen.`,
    );
  }

  reveal() {
    if (this.selected !== null) this.plan.reveal(this.session.shown.rectangles[this.selected]);
  }

  /** @param {number} i */
  pickUp(i) {
    const reason = this.kind.moves.whyFixed(i);
    this.held = !reason;
    this.show(reason || `Picked up ${this.data.names[i].name}.`);
  }

  /** Shows an edit without keeping it. @param {Edit | undefined} edit @param {Rectangle | null} ghost */
  preview(edit, ghost = null) {
    if (!edit) return;
    this.session.propose(edit.rectangles);
    this.words = edit.words;
    this.show(edit.words, ghost);
  }

  /** Ends a move. @param {boolean} keep */
  release(keep) {
    if (!keep) this.session.draft = null;
    this.session.keep();
    this.settle((keep && this.words) || "Nothing moved.");
  }

  /** Makes an edit to the selected facility. @param {(moves: Moves, layout: Layout, i: number) => Edit | undefined} change */
  apply(change) {
    const [i, { moves }] = [this.selected, this.kind];
    if (i === null || moves.whyFixed(i)) {
      return this.show(i === null ? "Choose a facility first." : moves.whyFixed(i));
    }
    this.preview(change(moves, this.session.shown, i));
    this.release(true);
  }

  turn() {
    this.apply((moves, layout, i) => moves.shaping?.turned(layout, i));
  }

  /** @param {number} way */
  step(way) {
    if (this.held) this.release(false);
    else if (this.session.step(way)) this.settle(way < 0 ? "Undone." : "Redone.");
  }

  // A reset is one more step, so that it too can be undone.
  reset() {
    this.preview({ rectangles: this.kind.model.answer.rectangles, words: "Reset." });
    this.release(true);
  }

  /** @param {number} factor */
  zoom(factor) {
    this.plan.zoom = clamp(this.plan.zoom * factor, 1, MOST_ZOOM);
    this.settle("");
    this.reveal();
  }

  save() {
    saveFile("what-if.csv", [csvOf(this.kind.model, this.session.shown)]);
    this.show("Saved as what-if.csv, for --start or evaluate.");
  }

  /** Lets go, and draws everything anew. @param {string} words */
  settle(words) {
    [this.held, this.words] = [false, ""];
    const [{ kind, answer }, layout] = [this, this.session.kept];
    this.plan.fit(kind.scene(this.session.shown));
    this.show(words);
    if (layout === this.followed) return;
    this.followed = layout;
    const edit = layout === kind.model.answer ? null : layout.rectangles;
    this.edits.keep(`${answer}`, edit, () => [csvOf(kind.model, layout)]);
    // What grows or shrinks above must not move the plan from under the pointer.
    const top = this.section.getBoundingClientRect().top;
    followLayout(kind, layout, this.appraisal(layout), answer === this.data.shown, this.plan.root);
    if (words) scrollBy(0, this.section.getBoundingClientRect().top - top);
  }

  /** @param {Layout} layout */
  appraisal(layout) {
    const known = this.appraisals.get(layout) ?? appraised(this.kind.model, layout);
    this.appraisals.set(layout, known);
    return known;
  }

  /** @param {string} words @param {Rectangle | null} ghost Without one, the start's place is shown. */
  show(words, ghost = null) {
    const { data, selected, held, session } = this;
    const [{ model, moves }, layout] = [this.kind, session.shown];
    const now = this.appraisal(layout);
    const changed = differing(layout.rectangles, model.answer.rectangles);
    this.plan.draw(layout, {
      looks: changed.map((is, i) => (is ? "changed" : moves.whyFixed(i) && "fixed")),
      breaches: now.breaches,
      selected,
      held,
      resizable: selected !== null && !!moves.shaping?.allows(selected),
      flows: selected === null ? [] : this.flows[selected],
      ghost: ghost ?? (selected === null ? null : (data.start?.[selected] ?? null)),
    });
    const [cards, { verdict, texts }] = [
      costCards(data, now, this.appraisal(model.answer)),
      brokenRules(now),
    ];
    this.part(".readout").replaceChildren(...cards);
    this.part(".broken").replaceChildren(...texts.map((text) => element("li", "", text)));
    this.part(".action").textContent = words;
    this.part(".verdict").textContent = verdict;
    const costs = cards.map(
      (card) => `${[...card.children].map((x) => x.textContent).join(", ")}.`,
    );
    this.part(".spoken").textContent =
      words && [words, ...costs, verdict, texts.join("; ")].join(" ");
    const idle = {
      undo: !session.position,
      redo: session.position === session.history.length - 1,
      reset: session.kept === model.answer,
      out: this.plan.zoom === 1,
      in: this.plan.zoom === MOST_ZOOM,
    };
    // Not `disabled`, which would take the focus from a button that has just been pressed.
    for (const [name, is] of Object.entries(idle))
      this.part(`[name=${name}]`).ariaDisabled = `${is}`;
    this.form.refresh();
  }
}

/** Starts the editor of a report. @template {Data} D @param {(data: D, answer: number) => Kind} kindOf */
export function startEditor(kindOf) {
  const section = /** @type {HTMLElement} */ (document.getElementById("what-if"));
  const ready = unpacked(section.querySelector("script")?.textContent ?? "").then(
    (data) => new Editor(section, data, (answer) => kindOf(data, answer)),
  );
  section.addEventListener("choose", async (event) => {
    (await ready).open(/** @type {CustomEvent<number>} */ (event).detail);
  });
}

// The form that chooses a facility, takes exact numbers for it, and turns or swaps it.

import { element } from "../../../report/page/elements.js";

/** @import {Editor} from "./editor.js" */

export class Form {
  /** @param {HTMLFormElement} form @param {Editor} editor */
  constructor(form, editor) {
    this.editor = editor;
    const [menus, buttons] = [form.querySelectorAll("select"), form.querySelectorAll("button")];
    this.facility = menus[0];
    this.other = menus[1];
    this.turn = buttons[0];
    this.swap = buttons[1];
    for (const menu of [this.facility, this.other]) {
      menu.append(...editor.data.names.map(({ name }) => new Option(name)));
      menu.selectedIndex = -1;
    }
    const fields = editor.kind.moves.fields(editor.session.shown, 0);
    this.inputs = fields.map(({ label }, field) => {
      const input = Object.assign(document.createElement("input"), {
        type: "number",
        step: "any",
        name: label,
      });
      form.querySelector(".fields")?.append(element("label", "", label, input));
      input.onchange = () => {
        const value = input.valueAsNumber;
        if (!(Math.abs(value) < 1e50)) editor.show(`${label} must be a number.`);
        else editor.apply((moves, layout, i) => moves.entered(layout, i, field, value));
      };
      return input;
    });
    this.turn.hidden = !editor.kind.moves.shaping;
    this.turn.onclick = () => editor.turn();
    this.swap.onclick = () => {
      const j = this.other.selectedIndex;
      if (j < 0 || j === editor.selected) editor.show("Choose another one to swap with.");
      else editor.apply((moves, layout, i) => moves.swapped(layout, i, j));
    };
    this.facility.onchange = () => {
      editor.select(this.facility.selectedIndex);
      editor.reveal();
    };
    form.onsubmit = (event) => event.preventDefault();
  }

  refresh() {
    const { selected, kind, session } = this.editor;
    const movable = selected !== null && !kind.moves.whyFixed(selected);
    const fields = selected === null ? [] : kind.moves.fields(session.shown, selected);
    this.facility.selectedIndex = selected ?? -1;
    this.turn.ariaDisabled = this.swap.ariaDisabled = `${!movable}`;
    this.inputs.forEach((input, k) => {
      input.value = fields[k] ? `${Number(fields[k].value.toPrecision(8))}` : "";
      input.disabled = !movable || !!fields[k].fixed;
    });
  }
}

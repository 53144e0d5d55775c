// Small helpers for the screens. Names only ever become text nodes and attributes.

import { element } from "../../report/page/elements.js";

export { element };

/** @template {Element} [T=HTMLElement] @param {string} selector */
export const part = (selector) => /** @type {T} */ (document.querySelector(selector));

/** @param {string} selector */
export const control = (selector) => /** @type {HTMLInputElement} */ (part(selector));

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Partial<HTMLElementTagNameMap[K]>} properties @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} text @param {() => unknown} onclick @param {string} [ariaLabel] */
export const link = (text, onclick, ariaLabel = text) =>
  make("button", { type: "button", className: "link", onclick, ariaLabel }, text);

/** Replaces what a part holds, and keeps the focus at the same place in it. @param {Element} parent @param {(Node | string)[]} children */
export function refill(parent, children) {
  const controls = () => [...parent.querySelectorAll("button, input")];
  const focused = controls().indexOf(/** @type {Element} */ (document.activeElement));
  parent.replaceChildren(...children);
  if (focused < 0) return;
  /** @type {HTMLElement | undefined} */ (controls()[focused] ?? controls().at(-1))?.focus();
}

/** @param {string} title @param {(Node | string)[]} content @param {[string, () => unknown]} [action] */
export function showDialog(title, content, action) {
  const dialog = /** @type {HTMLDialogElement} */ (part("dialog"));
  const close = { type: /** @type {const} */ ("button"), onclick: () => dialog.close() };
  const buttons = element("p", "row", make("button", { ...close, className: "end" }, "Close"));
  if (action) buttons.append(element("button", "primary", action[0]));
  const form = { className: "stack", method: "dialog", onsubmit: () => void action?.[1]() };
  dialog.ariaLabel = title;
  dialog.replaceChildren(make("form", form, element("h2", "", title), ...content, buttons));
  dialog.showModal();
}

/** @param {string} message */
export function showAlert(message) {
  part("#alert p").textContent = message;
  part("#alert").hidden = !message;
}

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {number} count @param {string} noun */
export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

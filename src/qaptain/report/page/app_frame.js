// The frame in which the app shows a page. The app keeps what is edited there.

export const APP_FRAME = frameElement?.matches("[data-keeps-edits]") ? frameElement : null;

/**
 * Gives the app a layout's file. If the page has not priced the layout, the app writes it anew.
 * @param {string} answer @param {boolean} edited @param {string} file @param {boolean} priced
 */
export function handOver(answer, edited, file, priced) {
  const detail = { answer, edited, file, priced };
  APP_FRAME?.dispatchEvent(new CustomEvent("layout", { detail }));
}

// The dashboard's account of the seed's last merge.

import { find, make, showList } from "./dom.js";

/** @typedef {{time: string, changed: string[], hidden: string[], kept: string[], warnings: string[]}} Merge */

/**
 * @param {Merge | undefined} merge
 * @returns {void}
 */
export function showMerge(merge) {
  find("#merge", HTMLElement).hidden = !merge;
  if (!merge) return;
  find("#merge-time", HTMLElement).textContent = `${merge.time.slice(0, 19).replace("T", " ")} UTC, by the machine's clock`;
  const parts = { Changes: merge.changed, "Put out of sight": merge.hidden, Kept: merge.kept, Warnings: merge.warnings };
  const shown = Object.entries(parts).filter(([, phrases]) => phrases.length > 0);
  /** @type {(part: [string, string[]]) => HTMLElement} */
  const draw = ([title, phrases]) => make("div", "item", make("b", "", title), make("ul", "", ...phrases.map((phrase) => make("li", "", phrase))));
  showList(find("#merge-report", HTMLElement), shown, draw, "Nothing changed.", ([title]) => title);
}

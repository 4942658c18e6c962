// The dashboard's faults.

import { control, schemaText } from "./api.js";
import { find, make, showList } from "./dom.js";

/**
 * @typedef {object} Fault
 * @property {string} [field]
 * @property {object} [where]
 * @property {string} [userId]
 * @property {number | null} [times]
 * @property {number} [skip]
 * @property {string} [when]
 * @property {number} [delayMs]
 * @property {number} [status]
 * @property {string} [error]
 * @property {boolean} [disconnect]
 */

/** @type {Fault[]} */
const OFFERED = [
  { status: 500 },
  { status: 403 },
  { status: 503 },
  { error: "rate_limit" },
  { error: "internal" },
  { error: "user_does_not_exist" },
  { error: "user_already_exists" },
  { delayMs: 3000 },
  { disconnect: true },
];

/**
 * @param {Fault} fault
 * @returns {string}
 */
export function describe({ delayMs, status, error, disconnect }) {
  const parts = [delayMs !== undefined && `${delayMs} ms delay`, status && `HTTP ${status}`, error, disconnect && "disconnect"];
  return parts.filter(Boolean).join(", then ");
}

/**
 * @param {import("./dashboard.js").Act} act
 * @returns {Promise<void>}
 */
export async function setUpFaults(act) {
  const kind = find("#fault-kind", HTMLSelectElement);
  const field = find("#fault-field", HTMLSelectElement);
  const when = find("#fault-when", HTMLSelectElement);
  kind.append(...OFFERED.map((fault) => new Option(describe(fault))));
  find("#fault-form", HTMLFormElement).onsubmit = (event) => {
    event.preventDefault();
    act(() => control("POST", "faults", { ...OFFERED[kind.selectedIndex], field: field.value || null, when: when.value }));
  };
  // The schema's text, unlike introspection, needs no token and leaves no trace in the journal.
  const roots = (await schemaText()).match(/^type (Query|Mutation) \{$[^]*?^\}/gm) ?? [];
  const names = roots.join("\n").match(/(?<=^ {2})\w+(?=\(|: \w+!$)/gm) ?? [];
  field.append(...[...names.sort(), "trigger"].map((name) => new Option(`on ${name}`, name)));
}

/**
 * @param {Fault[]} faults
 * @returns {void}
 */
export function showFaults(faults) {
  /** @type {(fault: Fault) => HTMLElement} */
  const draw = (fault) => {
    const left = fault.times === null ? "until cleared" : `${fault.times} left`;
    const aim = `${fault.where ? ` with ${JSON.stringify(fault.where)}` : ""}${fault.userId ? ` from ${fault.userId}` : ""}`;
    const where = `on ${fault.field ?? "any field"}${aim}, ${fault.when} it runs${fault.skip ? `, once ${fault.skip} more have passed` : ""}`;
    return make("div", "item row", make("b", "", describe(fault)), where, make("span", "tag end", left));
  };
  showList(find("#faults", HTMLElement), faults, draw, "No faults. Add one, and the next matching request meets it.");
  find("#clear-faults", HTMLButtonElement).disabled = faults.length === 0;
}

// The dashboard's faults, recent requests and deliveries.

import { control, schemaText } from "./api.js";
import { find, make, showList } from "./dom.js";

/**
 * @typedef {object} Fault
 * @property {string} [field]
 * @property {number | null} [times]
 * @property {string} [when]
 * @property {number} [delayMs]
 * @property {number} [status]
 * @property {string} [error]
 * @property {boolean} [disconnect]
 */
/**
 * @typedef {object} Recorded
 * @property {string} time
 * @property {string[]} fields
 * @property {string | null} document
 * @property {object | null} variables
 * @property {{method: string, path: string, body: object | null}} [rest]
 * @property {string} caller
 * @property {number | null} status
 * @property {string[]} errorCodes
 * @property {string | null} hint
 * @property {Fault | null} fault
 */

/**
 * @typedef {object} Delivery
 * @property {string} time
 * @property {string} solutionInstanceId
 * @property {string} method
 * @property {string} path
 * @property {object} query
 * @property {object} headers
 * @property {unknown} body
 * @property {number} status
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
function describe({ delayMs, status, error, disconnect }) {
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
  field.append(...names.sort().map((name) => new Option(`on ${name}`, name)));
}

/**
 * @param {Fault[]} faults
 * @returns {void}
 */
export function showFaults(faults) {
  /** @type {(fault: Fault) => HTMLElement} */
  const draw = (fault) => {
    const left = fault.times === null ? "until cleared" : `${fault.times} left`;
    const where = `on ${fault.field ?? "any field"}, ${fault.when} it runs`;
    return make("div", "item row", make("b", "", describe(fault)), where, make("span", "tag end", left));
  };
  showList(find("#faults", HTMLElement), faults, draw, "No faults. Add one, and the next matching request meets it.");
  find("#clear-faults", HTMLButtonElement).disabled = faults.length === 0;
}

/**
 * @param {Recorded[]} requests Oldest first.
 * @returns {void}
 */
export function showRequests(requests) {
  const whenEmpty = "No requests yet. Point your app at the mock, and they appear here.";
  showList(find("#requests", HTMLElement), requests.reverse(), drawRequest, whenEmpty);
}

/**
 * @param {Recorded} request
 * @returns {HTMLElement}
 */
function drawRequest({ time, fields, document, variables, rest, caller, status, errorCodes, hint, fault }) {
  const heading = drawHeading(time, rest ? `${rest.method} ${rest.path}` : fields.join(", ") || "(no fields)", caller);
  if (fault) heading.append(make("span", "tag", "fault"));
  heading.append(drawResult(status, errorCodes[0]));
  const sent = rest ? [rest.body ?? "No body was read."] : [document ?? "The request could not be read.", variables];
  const text = sent.filter(Boolean).map((it) => (typeof it === "string" ? it : JSON.stringify(it, null, 2)));
  const summary = make("summary", "", heading, hint && make("p", "muted", hint));
  return make("details", "item", summary, make("pre", "", text.join("\n\n")));
}

/**
 * @param {Delivery[]} deliveries Oldest first.
 * @returns {void}
 */
export function showDeliveries(deliveries) {
  /** @type {(delivery: Delivery) => HTMLElement} */
  const draw = ({ time, solutionInstanceId, method, path, query, headers, body, status }) => {
    const heading = drawHeading(time, `${method} ${path}`, `instance ${solutionInstanceId}`);
    heading.append(drawResult(status));
    return make("details", "item", make("summary", "", heading), make("pre", "", JSON.stringify({ body, query, headers }, null, 2)));
  };
  showList(find("#deliveries", HTMLElement), deliveries.reverse(), draw, "No deliveries yet. What an instance's triggerUrl receives appears here.");
}

/**
 * @param {string} time
 * @param {string} what
 * @param {string} who
 * @returns {HTMLElement}
 */
function drawHeading(time, what, who) {
  return make("div", "row", make("code", "muted", time.slice(11, 19)), make("b", "", what), make("span", "muted", who));
}

/**
 * @param {number | null} status
 * @param {string} [errorCode]
 * @returns {HTMLElement}
 */
function drawResult(status, errorCode) {
  const good = status !== null && status < 300 && !errorCode;
  return make("span", good ? "tag good end" : "tag bad end", errorCode ?? String(status ?? "no reply"));
}

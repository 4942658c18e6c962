// The dashboard's journal, unmatched requests and deliveries.

import { describe } from "./dashboard-faults.js";
import { find, heldIn, make, showList } from "./dom.js";

/** @import { Fault } from "./dashboard-faults.js" */
/**
 * @typedef {object} Recorded
 * @property {string} time
 * @property {string[]} fields
 * @property {Record<string, any>[]} inputs
 * @property {string | null} userId
 * @property {true} [waiting]
 * @property {string} [userName] Of the user that it is about.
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
 * @property {string} [bodyBase64]
 * @property {number} status
 * @property {string} [hint]
 * @property {Fault} [fault]
 */

/** @typedef {{time: string, method: string, path: string, status: number, hint: string}} Unmatched */

const filter = find("#request-filter", HTMLInputElement);
const onlyFailures = find("#only-failures", HTMLInputElement);

/** The rows on show, each with its number in its list. @type {WeakMap<Element, {number: number, entry: any}>} */
const rows = new WeakMap();

/**
 * Shows one of the server's bounded lists, newest first.
 * @template {{time: string}} T
 * @param {string} selector
 * @param {T[]} entries Oldest first.
 * @param {number} dropped How many came before them.
 * @param {{draw: (entry: T) => Element, whenEmpty: string, matches?: (entry: T) => boolean}} look
 * @returns {number} How many are shown.
 */
function showHistory(selector, entries, dropped, { draw, whenEmpty, matches = () => true }) {
  const list = find(selector, HTMLElement);
  const current = entries.map((entry, index) => ({ number: dropped + index, entry })).reverse();
  // A row that is being read stays, even once the server has dropped it.
  const held = heldIn(list).flatMap((element) => rows.get(element) ?? []);
  const shown = [...current, ...held.filter(({ number }) => number < dropped)].filter(({ entry }) => matches(entry));
  /** @type {(row: {number: number, entry: T}) => Element} */
  const drawRow = (row) => {
    const element = draw(row.entry);
    rows.set(element, row);
    return element;
  };
  showList(list, shown, drawRow, whenEmpty, ({ number, entry }) => `${number} ${entry.time}`);
  find(`${selector} + .dropped`, HTMLElement).textContent = dropped ? `${dropped.toLocaleString("en")} older entries were dropped.` : "";
  return shown.length;
}

/**
 * @param {{requests: Recorded[], dropped: number}} journal
 * @returns {void}
 */
export function showRequests({ requests, dropped }) {
  const text = filter.value.trim().toLowerCase();
  /** @type {(request: Recorded) => boolean} */
  const matches = (request) => {
    if (onlyFailures.checked && (request.waiting || isSuccess(request.status, request.errorCodes[0]))) return false;
    if (/^[1-5]\d\d$/.test(text)) return request.status === Number(text);
    return !text || Object.values(wordsOf(request)).join(" ").toLowerCase().includes(text);
  };
  const whenEmpty = requests.length > 0 ? "No request matches." : "No requests yet. Point your app at the mock, and they appear here.";
  const count = showHistory("#requests", requests, dropped, { draw: drawRequest, whenEmpty, matches });
  find("#request-count", HTMLElement).textContent = count < requests.length ? `${count} of ${requests.length}` : String(count);
}

/**
 * @param {Recorded} request
 * @returns {string}
 */
function sentText({ document, variables, rest }) {
  if (rest) return rest.body ? JSON.stringify(rest.body, null, 2) : "No body was read.";
  return [document ?? "The request could not be read.", variables && JSON.stringify(variables, null, 2)].filter(Boolean).join("\n\n");
}

/** @type {(fault: Fault) => string} */
const faultText = (fault) => `fault: ${describe(fault)}${fault.when === "after" ? ", after it ran" : ""}`;

/**
 * @param {Recorded} request
 * @returns {{what: string, who: string, fault: string, result: string, inputs: string, hint: string}} All that its row shows.
 */
function wordsOf({ fields, inputs, rest, caller, userId, userName, status, waiting, errorCodes, hint, fault }) {
  const sent = inputs.filter((input) => Object.keys(input).length > 0).map((input) => JSON.stringify(input));
  return {
    what: rest ? `${rest.method} ${rest.path}` : fields.join(", ") || "(no fields)",
    who: caller === "master" ? ["master", userName].filter(Boolean).join(", for ") : (userName ?? userId ?? caller),
    fault: fault ? faultText(fault) : "",
    result: waiting ? "waiting" : (errorCodes[0] ?? String(status ?? "no reply")),
    inputs: sent.join(" ").slice(0, 300),
    hint: hint ?? "",
  };
}

/**
 * @param {Recorded} request
 * @returns {HTMLElement}
 */
function drawRequest(request) {
  const { what, who, fault, result, inputs, hint } = wordsOf(request);
  const heading = drawHeading(request.time, what, who);
  if (fault) heading.append(make("span", "tag", fault));
  heading.append(request.waiting ? make("span", "tag end", result) : drawResult(request.status, request.errorCodes[0]));
  const summary = make("summary", "", heading, inputs && make("code", "inputs", inputs), hint && make("p", "muted", hint));
  return drawDetails(summary, sentText(request));
}

/**
 * @param {{requests: Unmatched[], dropped: number} | null} unmatched Null if this token may not see them.
 * @returns {void}
 */
export function showUnmatched(unmatched) {
  /** @type {(request: Unmatched) => HTMLElement} */
  const draw = ({ time, method, path, status, hint }) => {
    const heading = drawHeading(time, `${method} ${path}`, "");
    heading.append(drawResult(status));
    return make("div", "item", heading, make("p", "muted", hint));
  };
  const whenEmpty = unmatched ? "None. A request with a wrong token or path appears here." : "Only the default account's master token can see them.";
  showHistory("#unmatched", unmatched?.requests ?? [], unmatched?.dropped ?? 0, { draw, whenEmpty });
}

/**
 * @param {{deliveries: Delivery[], dropped: number}} received
 * @returns {void}
 */
export function showDeliveries({ deliveries, dropped }) {
  /** @type {(delivery: Delivery) => HTMLElement} */
  const draw = ({ time, solutionInstanceId, method, path, query, headers, body, bodyBase64, status, hint, fault }) => {
    const heading = drawHeading(time, `${method} ${path}`, `instance ${solutionInstanceId}`);
    if (fault) heading.append(make("span", "tag", faultText(fault)));
    heading.append(drawResult(status || null));
    return drawDetails(make("summary", "", heading, hint && make("p", "muted", hint)), JSON.stringify({ body, bodyBase64, query, headers }, null, 2));
  };
  showHistory("#deliveries", deliveries, dropped, { draw, whenEmpty: "No deliveries yet. What an instance's triggerUrl receives appears here." });
}

/**
 * @param {HTMLElement} summary
 * @param {string} text
 * @returns {HTMLElement}
 */
function drawDetails(summary, text) {
  return make("details", "item", summary, Object.assign(make("pre", "", text), { tabIndex: 0 }));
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
 * @returns {boolean}
 */
function isSuccess(status, errorCode) {
  return status !== null && status < 300 && !errorCode;
}

/**
 * @param {number | null} status
 * @param {string} [errorCode]
 * @returns {HTMLElement}
 */
function drawResult(status, errorCode) {
  return make("span", isSuccess(status, errorCode) ? "tag good end" : "tag bad end", errorCode ?? String(status ?? "no reply"));
}

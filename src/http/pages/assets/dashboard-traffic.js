// The dashboard's journal, unmatched requests and deliveries.

import { userIdOf } from "./dashboard-names.js";
import { find, heldIn, make, showList } from "./dom.js";

/**
 * @typedef {object} Recorded
 * @property {string} time
 * @property {string[]} fields
 * @property {Record<string, any>[]} inputs
 * @property {string | null} userId
 * @property {true} [waiting]
 * @property {string} [user] The name of the user that it is about, which this page adds.
 * @property {string | null} document
 * @property {object | null} variables
 * @property {{method: string, path: string, body: object | null}} [rest]
 * @property {string} caller
 * @property {number | null} status
 * @property {string[]} errorCodes
 * @property {string | null} hint
 * @property {object | null} fault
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
 * @param {Map<string, string>} names By user id.
 * @returns {void}
 */
export function showRequests({ requests, dropped }, names) {
  for (const request of requests) {
    const id = userIdOf(request);
    request.user = id && (names.get(id) || id);
  }
  const text = filter.value.trim().toLowerCase();
  /** @type {(request: Recorded) => boolean} */
  const matches = (request) => {
    if (onlyFailures.checked && (request.waiting || isSuccess(request.status, request.errorCodes[0]))) return false;
    const { fields, rest, user, userId, status, errorCodes, hint } = request;
    return !text || [...fields, rest?.path, user, userId, status, ...errorCodes, hint, sentText(request)].join(" ").toLowerCase().includes(text);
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

/**
 * @param {Recorded} request
 * @returns {HTMLElement}
 */
function drawRequest(request) {
  const { time, fields, inputs, rest, caller, user, status, waiting, errorCodes, hint, fault } = request;
  const who = caller === "master" ? ["master", user].filter(Boolean).join(", for ") : (user ?? caller);
  const heading = drawHeading(time, rest ? `${rest.method} ${rest.path}` : fields.join(", ") || "(no fields)", who);
  if (fault) heading.append(make("span", "tag", "fault"));
  heading.append(waiting ? make("span", "tag end", "waiting") : drawResult(status, errorCodes[0]));
  const sent = inputs.filter((input) => Object.keys(input).length > 0).map((input) => JSON.stringify(input));
  const summary = make("summary", "", heading, sent.length > 0 && make("code", "inputs", sent.join(" ").slice(0, 300)), hint && make("p", "muted", hint));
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
  const draw = ({ time, solutionInstanceId, method, path, query, headers, body, bodyBase64, status, hint }) => {
    const heading = drawHeading(time, `${method} ${path}`, `instance ${solutionInstanceId}`);
    heading.append(drawResult(status));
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

// The wording of a failed test's report.

/** @import * as Api from "./api.js" */

const LONGEST_INPUT = 200;

/**
 * Escapes what could steer a terminal or fake a line.
 * @param {string} text
 * @returns {string}
 */
function printable(text) {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/**
 * @param {unknown} value
 * @returns {string}
 */
function brief(value) {
  const json = JSON.stringify(value);
  return printable(json.length > LONGEST_INPUT ? `${json.slice(0, LONGEST_INPUT)}...` : json);
}

/**
 * @param {string} heading
 * @param {(string | null)[]} details
 * @returns {string}
 */
function entry(heading, ...details) {
  const lines = [heading, ...details].flatMap((line) => (line ? printable(line) : []));
  return `  ${lines.join("\n      ")}`;
}

/**
 * @param {Api.RecordedRequest} request
 * @returns {string | null}
 */
function delay({ fault, status }) {
  if (!fault?.delayMs) return null;
  if (status !== null) return `A fault held the reply for ${fault.delayMs} ms.`;
  const effect = fault.when === "after" ? "The request has taken effect, and a" : "A";
  return `${effect} fault holds the reply for ${fault.delayMs} ms. A client with a shorter timeout gives up first.`;
}

/**
 * @param {Api.RecordedRequest} request
 * @returns {string}
 */
function requestEntry(request) {
  const { fields, inputs = [], caller, status, errorCodes, hint } = request;
  const heading = `${fields.join(", ") || "-"}  token=${caller}  ${[status ?? "no reply", ...errorCodes].join(" ")}`;
  const sent = inputs.filter((input) => Object.keys(input).length > 0);
  return entry(heading, sent.length > 0 ? brief(sent.length > 1 ? sent : sent[0]) : null, delay(request), hint);
}

/**
 * @param {Api.UnmatchedRequest} request
 * @returns {string}
 */
function unmatchedEntry({ method, path, status, hint }) {
  return entry(`${method} ${path}  ${status}`, hint);
}

module.exports = { brief, entry, requestEntry, unmatchedEntry };

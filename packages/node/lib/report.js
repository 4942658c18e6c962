// A test's account, and the report on what the mock received during the test.

const { Account } = require("./account.js");

/** @import * as Api from "./api.js" */

const MOST_SHOWN = 50;

/**
 * Escapes what could steer a terminal or fake a line.
 * @param {string} text
 * @returns {string}
 */
function printable(text) {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/**
 * @param {string} heading
 * @param {string | null} hint
 * @returns {string}
 */
function entry(heading, hint) {
  return `  ${printable(heading)}${hint ? `\n      ${printable(hint)}` : ""}`;
}

/** @implements {Api.TestAccount} */
class TestAccount extends Account {
  #earlier;

  /**
   * @param {Api.Account} server
   * @param {string} masterToken
   * @param {Api.UnmatchedRequest | undefined} earlier The last unmatched request before the test.
   */
  constructor(server, masterToken, earlier) {
    super(server.url, masterToken, server.masterToken);
    this.#earlier = earlier;
  }

  /** @type {Api.TestAccount["report"]} */
  async report() {
    const lines = ["Requests that tray-mock received:"];
    try {
      const requests = await this.requests({ last: MOST_SHOWN });
      for (const { fields, caller, status, errorCodes, hint } of requests) {
        lines.push(entry(`${fields.join(", ") || "-"}  token=${caller}  ${[status ?? "no reply", ...errorCodes].join(" ")}`, hint));
      }
      if (requests.length === 0) lines.push("  None. Does the code use tray.graphqlUrl and its token?");

      const unmatched = await this.unmatched({ last: MOST_SHOWN });
      // The server's times mark the start, since a test may have replaced this process's clock.
      const recent = unmatched.slice(unmatched.findLastIndex(({ time }) => time === this.#earlier?.time) + 1);
      if (recent.length > 0) lines.push("Requests that reached no account:");
      for (const { method, path, status, hint } of recent) lines.push(entry(`${method} ${path}  ${status}`, hint));
    } catch (error) {
      lines.push(entry("They could not be read.", String(error)));
    }
    return lines.join("\n");
  }
}

module.exports = { TestAccount };

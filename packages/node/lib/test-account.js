// A test's account, which can tell what the mock received during the test.

const { Account } = require("./account.js");
const { control } = require("./http.js");
const { brief, entry, requestEntry, unmatchedEntry } = require("./report.js");

/** @import * as Api from "./api.js" */
/** @typedef {{unmatchedTime: string | undefined, received: number}} Before What the default account had seen when the test began. */

const MOST_SHOWN = 50;
const CUT = "  (Older ones are left out.)";

/**
 * @param {Api.Account} account
 * @returns {Promise<number>} How many requests it has got, cleared ones included.
 */
async function received(account) {
  return (await control(account, "GET", "requests?last=0")).received ?? 0;
}

/**
 * @param {Api.Account} server
 * @returns {Promise<Before>}
 */
async function lookBefore(server) {
  const [latest] = await server.unmatched({ last: 1 });
  // The server's time marks the start, since a test may replace this process's clock.
  return { unmatchedTime: latest?.time, received: await received(server) };
}

/** @implements {Api.TestAccount} */
class TestAccount extends Account {
  #server;
  #before;

  /**
   * @param {Api.Account} server
   * @param {string} masterToken
   * @param {Before} before
   */
  constructor(server, masterToken, before) {
    super(server.url, masterToken, server.masterToken);
    this.#server = server;
    this.#before = before;
  }

  /** @type {Api.TestAccount["notices"]} */
  async notices() {
    const { unfired = [] } = await control(this, "GET", "faults");
    const notices = unfired.map((/** @type {Api.Fault} */ fault) => `This fault never fired: ${brief(fault)}`);
    if ((await received(this)) === 0 && ![0, this.#before.received].includes(await received(this.#server))) {
      notices.push(
        "The test's account got no request, but the default account did. If the app has one fixed token, " +
          "turn on trayFixedToken, or pass borrowMasterToken to testAccount.",
      );
    }
    return notices;
  }

  /** @type {Api.TestAccount["report"]} */
  async report() {
    const lines = ["Requests that tray-mock received:"];
    try {
      lines.push(...(await this.#requestLines()));
      lines.push(...(await this.#unmatchedLines()));
      lines.push(...(await this.notices()));
    } catch (error) {
      lines.push(entry("They could not be read.", String(error)));
    }
    return lines.join("\n");
  }

  /** @returns {Promise<string[]>} */
  async #requestLines() {
    const { requests, incomplete } = await control(this, "GET", `requests?last=${MOST_SHOWN + 1}`);
    const lines = requests.slice(-MOST_SHOWN).map(requestEntry);
    if (incomplete || requests.length > MOST_SHOWN) lines.unshift(CUT);
    if (lines.length > 0) return lines;

    lines.push("  None. Does the code use tray.graphqlUrl and its token?");
    const named = process.env.TRAY_MOCK_URL?.replace(/\/+$/, "");
    if (named && named !== this.url) {
      lines.push(entry(`TRAY_MOCK_URL names ${named}, but this test's server is ${this.url}. With trayFixedToken, the fixtures use the first.`));
    }
    return lines;
  }

  /** @returns {Promise<string[]>} */
  async #unmatchedLines() {
    /** @type {{requests: Api.UnmatchedRequest[]}} */
    const { requests } = await control(this.#server, "GET", `unmatched?last=${MOST_SHOWN + 1}`);
    const recent = requests.slice(requests.findLastIndex(({ time }) => time === this.#before.unmatchedTime) + 1);
    const lines = recent.slice(-MOST_SHOWN).map(unmatchedEntry);
    if (recent.length > MOST_SHOWN) lines.unshift(CUT);
    return lines.length > 0 ? ["Requests that reached no account:", ...lines] : [];
  }
}

module.exports = { TestAccount, lookBefore };

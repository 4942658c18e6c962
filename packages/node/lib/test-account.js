// A test's account, which can tell what the mock received during the test. The server words all of it.

const { Account } = require("./account.js");
const { bareCall } = require("./socket.js");

/** @import * as Api from "./api.js" */

/** @implements {Api.TestAccount} */
class TestAccount extends Account {
  /** @type {Api.TestAccount["notices"]} */
  async notices() {
    return (await bareCall(this, "GET", "notices")).notices;
  }

  /** @type {Api.TestAccount["report"]} */
  async report() {
    const named = process.env.TRAY_MOCK_URL?.replace(/\/+$/, "");
    const query = named && named !== this.url ? `?elsewhere=${encodeURIComponent(named)}` : "";
    return bareCall(this, "GET", `report${query}`).catch((error) => `tray-mock's report could not be read. ${error}`);
  }
}

/** The account of a whole run. Deleting it only undoes the test that is running. */
class RunAccount extends TestAccount {
  #defaultToken;

  /**
   * @param {string} url
   * @param {string} masterToken
   * @param {string} defaultToken
   */
  constructor(url, masterToken, defaultToken) {
    super(url, masterToken, defaultToken);
    this.#defaultToken = defaultToken;
  }

  /**
   * @param {string} masterToken One that a test has chosen.
   * @returns {RunAccount}
   */
  bearing(masterToken) {
    return new RunAccount(this.url, masterToken, this.#defaultToken);
  }

  /** @type {Api.Account["delete"]} */
  async delete() {
    await bareCall(this, "DELETE", "savepoint");
  }
}

module.exports = { RunAccount, TestAccount };

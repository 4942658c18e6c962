// A running server: one that we started, or one that we were pointed at.

const { readFileSync } = require("node:fs");
// Jest's jsdom environment has no global one.
const { TextDecoder } = require("node:util");
const { Account } = require("./account.js");
const { control } = require("./http.js");
const { lease } = require("./lease.js");
const { asPath, startProcess } = require("./process.js");
const { TestAccount, lookBefore } = require("./test-account.js");

/** @import * as Api from "./api.js" */

const BUILT_IN_TOKEN = "tray-mock-master-token";

/**
 * @param {string} path
 * @returns {string}
 */
function readSeed(path) {
  const bytes = readFileSync(path);
  return new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8", { fatal: true }).decode(bytes);
}

/**
 * @param {Api.NewAccountOptions} settings
 * @returns {object} The same, with a seed's text in place of its path.
 */
function toSend(settings) {
  const path = asPath(settings.seed);
  return { ...settings, seed: path ? readSeed(path) : settings.seed };
}

/** @implements {Api.TrayMock} */
class TrayMock extends Account {
  #stop;

  /**
   * @param {import("./process.js").Ready} ready
   * @param {() => Promise<void>} [stop] Only for a server that we started.
   */
  constructor(ready, stop) {
    super(ready.url, ready.masterToken);
    this.httpsUrl = ready.httpsUrl;
    this.caFile = ready.caFile;
    this.#stop = stop;
  }

  /** @type {typeof Api.TrayMock.start} */
  static async start(options = {}) {
    const { ready, stop } = await startProcess(options);
    return new TrayMock(ready, stop);
  }

  /** @type {typeof Api.TrayMock.connect} */
  static async connect({ url = process.env.TRAY_MOCK_URL, masterToken = process.env.TRAY_MOCK_MASTER_TOKEN } = {}) {
    if (!url) throw new Error("TrayMock.connect needs a url, or TRAY_MOCK_URL, which `tray-mock run` sets.");
    if (!/^https?:\/\//.test(url)) throw new Error(`${url} is not a URL such as http://localhost:8729`);
    const mock = new TrayMock({ url: url.replace(/\/+$/, ""), masterToken: masterToken || BUILT_IN_TOKEN });
    // A wrong URL or token fails here, not in the first test.
    await mock.clock();
    return mock;
  }

  /** @type {Api.TrayMock["account"]} */
  async account(settings = {}) {
    const { masterToken } = await control(this, "POST", "accounts", toSend(settings));
    return new Account(this.url, masterToken, this.masterToken);
  }

  /** @type {Api.TrayMock["testAccount"]} */
  async testAccount(settings = {}) {
    const before = await lookBefore(this);
    const borrowing = { borrowSeededTokens: true, ...settings };
    // A server that we started ends with this process, and takes its accounts with it.
    const leased = this.#stop ? undefined : await lease(this, toSend(borrowing));
    const { masterToken } = leased ?? (await this.account(borrowing));
    return new TestAccount(this, masterToken, before);
  }

  /** @type {Api.TrayMock["stop"]} */
  async stop() {
    await this.#stop?.();
  }
}

module.exports = { TrayMock };

// A running server: one that we started, or one that we were pointed at.

const { Account } = require("./account.js");
const { control } = require("./http.js");
const { startProcess } = require("./process.js");
const { toSend } = require("./seed.js");
const { bareCall } = require("./socket.js");
const { TestAccount } = require("./test-account.js");

/** @import * as Api from "./api.js" */

const BUILT_IN_TOKEN = "tray-mock-master-token";

/** The servers that this process started. They end with it, and take their accounts with them. @type {WeakSet<object>} */
const started = new WeakSet();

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
    if (stop) started.add(this);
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
    const borrowing = toSend({ borrowSeededTokens: true, ...settings });
    const { masterToken } = await (started.has(this) ? control(this, "POST", "accounts", borrowing) : bareCall(this, "POST", "leases", borrowing));
    return new TestAccount(this.url, masterToken, this.masterToken);
  }

  /** @type {Api.TrayMock["stop"]} */
  async stop() {
    await this.#stop?.();
  }
}

module.exports = { BUILT_IN_TOKEN, TrayMock, started };

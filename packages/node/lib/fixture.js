// One test's way through its savepoint. Vitest, Jest and Playwright Test share it.

const { takeRefusals } = require("./guard.js");
const { isStopped } = require("./http.js");
const { runFor, runOn } = require("./run.js");
const { toSend } = require("./seed.js");
const { bareCall } = require("./socket.js");
const { ofFile } = require("./state.js");

/** @import * as Api from "./api.js" */
/** @import { Run, Wish } from "./run.js" */
/**
 * @typedef {object} Settings Each seed's path is absolute.
 * @property {string} name
 * @property {Wish} run What the project's config asks of the run.
 * @property {Api.NewAccountOptions} account
 * @property {boolean} [strict]
 * @property {boolean} [concurrent]
 */

/** What `setUpTray` chose for this file. @returns {{run?: Run, strict?: boolean}} */
const chosen = () => ofFile("chosen", () => ({}));

/**
 * @param {Api.SetUpOptions} options
 * @returns {Promise<{tray: Api.TestAccount, end: () => void}>} `end` throws if a hook tried to reach Tray.
 */
async function setUp({ seed, strict, fixedToken, ...unknown }) {
  for (const name of Object.keys(unknown)) throw new TypeError(`setUpTray takes seed, strict and fixedToken, not ${name}`);
  const choice = chosen();
  const run = (choice.run ??= await runFor({ seed, fixedToken }));
  choice.strict ??= strict;
  const stopGuard = run.guard();
  const end = () => {
    stopGuard();
    const refusal = takeRefusals();
    if (refusal) throw new Error(refusal);
  };
  return { tray: /** @type {Api.TestAccount} */ (run.account), end };
}

/**
 * @param {any} error
 * @returns {{message?: string}}
 */
function unlessGone(error) {
  // The test may have deleted its account, or the server may have stopped.
  if (error.code !== "forbidden" && !isStopped(error.cause)) throw error;
  return {};
}

class Test {
  #settings;
  /** @type {{run: Run, tray: Api.TestAccount, stopGuard: () => void} | undefined} */
  #entered;

  /** @param {Settings} settings */
  constructor(settings) {
    this.#settings = settings;
  }

  /** @returns {Promise<Run>} */
  async usualRun() {
    return chosen().run ?? runFor(this.#settings.run);
  }

  /**
   * @param {Api.TrayMock} mock
   * @returns {Promise<Run>}
   */
  runOn(mock) {
    return runOn(mock, this.#settings.run);
  }

  /**
   * Opens the savepoint before the test's hooks. Tests that run at the same time cannot share one.
   * @returns {Promise<Api.TrayMock>}
   */
  async start() {
    const run = await this.usualRun();
    if (!this.#settings.concurrent) await this.enter(run);
    return run.mock;
  }

  /**
   * @param {Run} run
   * @returns {Promise<Api.TestAccount>}
   */
  async enter(run) {
    if (this.#entered?.run === run) return this.#entered.tray;
    await this.#leave();
    const tray = await this.#open(run);
    this.#entered = { run, tray, stopGuard: run.guard() };
    return tray;
  }

  /**
   * @param {Run} run
   * @returns {Promise<Api.TestAccount>}
   */
  async #open({ mock, account, seed, isTakenOver }) {
    const { concurrent, run: wish } = this.#settings;
    const settings = { ...this.#settings.account };
    if (concurrent || !account) {
      // On a server that was taken over, the run has borrowed the tokens already.
      const loan = isTakenOver ? { borrowSeededTokens: false } : { borrowMasterToken: wish.fixedToken };
      return mock.testAccount({ ...loan, ...settings, seed: settings.seed ?? (isTakenOver ? seed : undefined) });
    }
    // What wider hooks made stays, unless the test has a seed of its own.
    if (JSON.stringify(settings.seed) === JSON.stringify(seed)) delete settings.seed;
    await bareCall(account, "POST", "savepoint", toSend(settings));
    return settings.masterToken ? account.bearing(settings.masterToken) : account;
  }

  /** @returns {Promise<void>} */
  async #leave() {
    const entered = this.#entered;
    this.#entered = undefined;
    entered?.stopGuard();
    await entered?.tray.delete().catch(unlessGone);
  }

  /**
   * Says what there is to say about the test, and undoes it. It throws if the test must fail.
   * @param {{passed: boolean, failed: boolean}} result A skipped test has neither passed nor failed.
   * @returns {Promise<void>}
   */
  async finish({ passed, failed }) {
    const tray = this.#entered?.tray;
    try {
      // Not as an attachment, which Playwright's terminal reporters cut short.
      if (tray && failed) console.error(await tray.report());
      const refusal = (tray || chosen().run) && takeRefusals();
      if (refusal) throw new Error(refusal);
      if (!tray || !passed) return;
      const query = new URLSearchParams({ test: this.#settings.name.slice(0, 500) });
      const { message } = await bareCall(tray, "GET", `notices?${query}`).catch(unlessGone);
      if (!message) return;
      if (this.#settings.strict ?? chosen().strict ?? true) throw new Error(message);
      // Not through the console, whose warnings some suites turn into failures.
      process.stderr.write(`${message}\n`);
    } finally {
      await this.#leave();
    }
  }
}

module.exports = { Test, chosen, setUp };

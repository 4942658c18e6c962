// A run: one server and one account for all of a worker's tests.

const { startGuard } = require("./guard.js");
const { startProcess } = require("./process.js");
const { toSend } = require("./seed.js");
const { BUILT_IN_TOKEN, TrayMock, started } = require("./server.js");
const { bareCall } = require("./socket.js");
const { ofFile, ofWorker } = require("./state.js");
const { RunAccount } = require("./test-account.js");

/** @import * as Api from "./api.js" */
/** @typedef {{seed?: Api.Options["seed"], fixedToken?: boolean}} Wish */
/**
 * @typedef {object} Run
 * @property {Api.TrayMock} mock
 * @property {InstanceType<typeof RunAccount>} [account] None on a server that is neither ours nor taken over.
 * @property {Api.Options["seed"]} [seed] What that account started from.
 * @property {boolean} isTakenOver
 * @property {() => () => void} guard
 */
/** @typedef {{ready: import("./process.js").Ready, stop?: () => Promise<void>, runToken: string}} Begun */

/** @returns {{byKey: Map<string, Promise<Run>>, byServer: WeakMap<object, Run>}} */
const runsOfFile = () => ofFile("runs", () => ({ byKey: new Map(), byServer: new WeakMap() }));

/**
 * @param {Api.TrayMock} mock
 * @param {string} [runToken]
 * @param {Api.Options["seed"]} [seed]
 * @returns {Promise<Run>}
 */
async function register(mock, runToken, seed) {
  const account = runToken === undefined ? undefined : new RunAccount(mock.url, runToken, mock.masterToken);
  // A mock with HTTPS may be what Tray's hosts lead to.
  const { hasHttps } = await bareCall(mock, "GET", "health").catch(() => ({}));
  const isTakenOver = account !== undefined && runToken !== mock.masterToken;
  const run = { mock, account, seed, isTakenOver, guard: hasHttps ? () => () => {} : startGuard };
  runsOfFile().byServer.set(mock, run);
  return run;
}

/**
 * @param {{url: string, masterToken: string} | undefined} shared
 * @param {Api.Options["seed"]} seed
 * @returns {Promise<Begun>}
 */
async function begin(shared, seed) {
  if (shared) return { ready: shared, runToken: (await bareCall(shared, "POST", "leases?run=true", toSend({ seed }))).masterToken };
  const { ready, stop } = await startProcess({ seed });
  return { ready, stop, runToken: ready.masterToken };
}

/**
 * A run that an earlier file of this worker began goes on. Its app was loaded afresh, so its account is too.
 * @param {string} key
 * @param {() => Promise<Begun>} beginAnew
 * @returns {Promise<Begun>}
 */
async function resumed(key, beginAnew) {
  /** @type {Map<string, Begun>} */
  const earlier = ofWorker("runs", () => new Map());
  const found = earlier.get(key);
  try {
    if (found) {
      const account = { url: found.ready.url, masterToken: found.runToken };
      await bareCall(account, "DELETE", "savepoint");
      await bareCall(account, "POST", "reset");
      return found;
    }
  } catch {
    // That file stopped the server.
  }
  const begun = await beginAnew();
  earlier.set(key, begun);
  return begun;
}

/**
 * @param {{url: string, masterToken: string} | undefined} shared The server to take over. Without it, the run starts its own.
 * @param {Api.Options["seed"]} seed
 * @returns {Promise<Run>}
 */
function runWith(shared, seed) {
  const { byKey } = runsOfFile();
  const key = JSON.stringify(shared ? shared.url : [seed]);
  const start = async () => {
    const { ready, stop, runToken } = await resumed(key, () => begin(shared, seed));
    return register(new TrayMock(ready, stop), runToken, seed);
  };
  const run = byKey.get(key) ?? start();
  byKey.set(key, run);
  return run;
}

/**
 * @param {Wish} wish
 * @returns {Promise<Run>} On the server in TRAY_MOCK_URL with a fixed token, and otherwise on one of its own.
 */
async function runFor({ seed, fixedToken }) {
  const { TRAY_MOCK_URL: url, TRAY_MOCK_MASTER_TOKEN: token } = process.env;
  if (fixedToken && url && !/^https?:\/\//.test(url)) throw new Error(`${url} is not a URL such as http://localhost:8729`);
  return runWith(fixedToken && url ? { url: url.replace(/\/+$/, ""), masterToken: token || BUILT_IN_TOKEN } : undefined, seed);
}

/**
 * @param {Api.TrayMock} mock Perhaps from a fixture of the user's own.
 * @param {Wish} wish
 * @returns {Promise<Run>}
 */
async function runOn(mock, { seed, fixedToken }) {
  const known = runsOfFile().byServer.get(mock);
  if (known) return known;
  if (fixedToken && (seed || !started.has(mock))) return runWith({ url: mock.url, masterToken: mock.masterToken }, seed);
  return register(mock, started.has(mock) ? mock.masterToken : undefined);
}

/** @returns {boolean} */
const hasRun = () => runsOfFile().byKey.size > 0;

module.exports = { hasRun, runFor, runOn };

// What the fixtures for Vitest and Playwright Test share.

const { existsSync } = require("node:fs");
const { resolve } = require("node:path");
const { isStopped } = require("./http.js");
const { TrayMock } = require("./server.js");

/** @import * as Api from "./api.js" */

/** This worker's servers, by their seed. They end with it. @type {Map<string, Promise<Api.TrayMock>>} */
const servers = new Map();

/**
 * @param {Api.Options["seed"]} seed
 * @param {string[]} folders A relative path starts from the first of these that has it.
 * @returns {Api.Options["seed"]}
 */
function located(seed, folders) {
  if (typeof seed !== "string") return seed;
  const paths = folders.map((folder) => resolve(folder, seed));
  return paths.find((path) => existsSync(path)) ?? paths[0];
}

/**
 * @param {Pick<Api.Fixtures, "traySeed" | "trayFixedToken">} settings
 * @param {string[]} folders
 * @returns {Promise<Api.TrayMock>}
 */
function serverFor({ traySeed, trayFixedToken }, folders) {
  if (trayFixedToken && process.env.TRAY_MOCK_URL) return TrayMock.connect();
  const options = { seed: located(traySeed, folders) };
  const key = JSON.stringify(options);
  const server = servers.get(key) ?? TrayMock.start(options);
  servers.set(key, server);
  return server;
}

/**
 * @param {Pick<Api.Fixtures, "trayMock" | "traySeed" | "trayFixedToken" | "trayAccount">} settings
 * @param {string[]} folders
 * @returns {Promise<Api.TestAccount>}
 */
function accountFor({ trayMock, traySeed, trayFixedToken, trayAccount }, folders) {
  // With a fixed token, something else may have started the server, without this seed.
  const settings = trayFixedToken ? { borrowMasterToken: true, seed: traySeed, ...trayAccount } : { ...trayAccount };
  return trayMock.testAccount({ ...settings, seed: located(settings.seed, folders) });
}

/**
 * @param {any} error
 * @returns {never[]}
 */
function unlessGone(error) {
  // The test may have deleted its account, or the server may have stopped.
  if (error.code !== "forbidden" && !isStopped(error.cause)) throw error;
  return [];
}

/**
 * Says what there is to say about a test, and deletes its account.
 * @param {Api.TestAccount} account
 * @param {{name: string, passed: boolean, failed: boolean, strict: boolean}} test A skipped one has neither passed nor failed.
 * @returns {Promise<void>}
 */
async function finish(account, { name, passed, failed, strict }) {
  try {
    // Not as an attachment, which Playwright's terminal reporters cut short.
    if (failed) console.error(await account.report());
    const notices = passed ? await account.notices().catch(unlessGone) : [];
    if (notices.length === 0) return;
    const text = [`tray-mock: the test ${JSON.stringify(name)} may have proved nothing.`, ...notices].join("\n  ");
    if (strict) throw new Error(text);
    // Not through the console, whose warnings some suites turn into failures.
    process.stderr.write(`${text}\n`);
  } finally {
    await account.delete().catch(unlessGone);
  }
}

module.exports = { accountFor, finish, serverFor };

// What the fixtures for Vitest and Playwright Test share.

const { resolve } = require("node:path");
const { TrayMock } = require("./server.js");

/** @import * as Api from "./api.js" */

/** This worker's servers, by their seed. They end with it. @type {Map<string, Promise<Api.TrayMock>>} */
const servers = new Map();

/**
 * @param {Api.Options["seed"]} seed
 * @param {string} folder What a relative path starts from.
 * @returns {Promise<Api.TrayMock>}
 */
function serverFor(seed, folder) {
  const options = { seed: typeof seed === "string" ? resolve(folder, seed) : seed };
  const key = JSON.stringify(options);
  const server = servers.get(key) ?? TrayMock.start(options);
  servers.set(key, server);
  return server;
}

/**
 * @param {Api.TestAccount} account
 * @returns {Promise<void>}
 */
async function cleanUp(account) {
  try {
    await account.delete();
  } catch (error) {
    // The test may have deleted it.
    if (/** @type {any} */ (error).code !== "forbidden") throw error;
  }
}

module.exports = { cleanUp, serverFor };

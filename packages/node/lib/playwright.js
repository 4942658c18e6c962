// Playwright's `test`, with the fixtures that api.d.ts describes.

const { dirname } = require("node:path");
// @ts-expect-error Playwright is the user's, and no dependency of this package.
const { test: base, expect } = require("@playwright/test");
const { accountFor, finish, serverFor } = require("./fixture.js");

/** @import { Fixtures } from "./api.js" */

/**
 * @param {{config: {configFile?: string}}} info
 * @returns {string[]} What a seed's relative path starts from.
 */
function foldersOf({ config }) {
  return [config.configFile ? dirname(config.configFile) : process.cwd()];
}

// Playwright reads which fixtures a function needs from the pattern of its first parameter.
const test = base.extend({
  traySeed: [undefined, { option: true }],
  trayFixedToken: [false, { option: true }],
  trayStrict: [false, { option: true }],
  trayAccount: [undefined, { option: true }],

  /** @type {(needs: Fixtures, use: Function, info: any) => Promise<void>} */
  trayMock: async ({ traySeed, trayFixedToken }, use, info) => use(await serverFor({ traySeed, trayFixedToken }, foldersOf(info))),

  /** @type {(needs: Fixtures, use: Function, info: any) => Promise<void>} */
  tray: async ({ trayMock, traySeed, trayFixedToken, trayAccount, trayStrict }, use, info) => {
    const account = await accountFor({ trayMock, traySeed, trayFixedToken, trayAccount }, foldersOf(info));
    await use(account);
    const { title, status, expectedStatus } = info;
    await finish(account, { name: title, passed: status === "passed", failed: status !== expectedStatus, strict: trayStrict });
  },
});

module.exports = { test, expect };

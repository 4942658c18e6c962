// Playwright's `test`, with the fixtures that api.d.ts describes.

const { dirname } = require("node:path");
// @ts-expect-error Playwright is the user's, and no dependency of this package.
const { test: base, expect } = require("@playwright/test");
const { cleanUp, serverFor } = require("./fixture.js");

/** @import { Fixtures } from "./api.js" */

// Playwright reads which fixtures a function needs from the pattern of its first parameter.
const test = base.extend({
  traySeed: [undefined, { option: true }],

  /** @type {(needs: Fixtures, use: Function, info: any) => Promise<void>} */
  trayMock: async ({ traySeed }, use, { config }) => {
    await use(await serverFor(traySeed, config.configFile ? dirname(config.configFile) : process.cwd()));
  },

  /** @type {(needs: Fixtures, use: Function, info: any) => Promise<void>} */
  tray: async ({ trayMock }, use, info) => {
    const account = await trayMock.testAccount();
    await use(account);
    // Not as an attachment, which the terminal's reporters cut short.
    if (info.status !== info.expectedStatus) console.error(await account.report());
    await cleanUp(account);
  },
});

module.exports = { test, expect };

// Playwright's `test`, with the fixtures that api.d.ts describes.

const { dirname } = require("node:path");
// @ts-expect-error Playwright is the user's, and no dependency of this package.
const { test: base, expect } = require("@playwright/test");
const { Test } = require("./fixture.js");
const { hasRun, runFor } = require("./run.js");
const { located } = require("./seed.js");

/** @import * as Api from "./api.js" */
/** @typedef {InstanceType<typeof Test>} Running */
/** @typedef {Api.Fixtures & {trayTest: {test: Running, isHook: boolean}}} Needs */

/**
 * @param {Api.Options["seed"]} seed
 * @param {{config: {configFile?: string}}} info
 * @returns {Api.Options["seed"]}
 */
function find(seed, { config }) {
  return located(seed, [config.configFile ? dirname(config.configFile) : process.cwd()]);
}

// Playwright reads which fixtures a function needs from the pattern of its first parameter.
const test = base.extend({
  traySeed: [undefined, { option: true }],
  trayFixedToken: [false, { option: true }],
  trayStrict: [true, { option: true }],
  trayAccount: [undefined, { option: true }],

  // Before the `beforeAll` hooks, which must not reach a shared server's default account either.
  trayRun: [
    /** @type {(needs: {}, use: Function, info: any) => Promise<void>} */
    // eslint-disable-next-line no-empty-pattern
    async ({}, use, info) => {
      const { traySeed, trayFixedToken } = info.project.use;
      if (trayFixedToken) await runFor({ seed: find(traySeed, info), fixedToken: true });
      await use();
    },
    { scope: "worker", auto: true, box: true },
  ],

  trayTest: [
    /** @type {(needs: Needs, use: Function, info: any) => Promise<void>} */
    async ({ traySeed, trayFixedToken, trayStrict, trayAccount }, use, info) => {
      const run = { seed: find(info.project.use.traySeed, info), fixedToken: trayFixedToken };
      const account = { ...trayAccount, seed: find(trayAccount?.seed ?? traySeed, info) };
      const test = new Test({ name: info.title, run, account, strict: trayStrict });
      await use({ test, isHook: true });
      await test.finish({ passed: info.status === "passed", failed: info.status !== info.expectedStatus });
    },
    { box: true },
  ],

  // Playwright sets this up for each test, and not for `beforeAll` or `afterAll`, whose work stays.
  traySavepoint: [
    /** @type {(needs: Needs, use: Function) => Promise<void>} */
    async ({ trayTest, trayFixedToken }, use) => {
      trayTest.isHook = false;
      if (trayFixedToken || hasRun()) await trayTest.test.start();
      await use();
    },
    { auto: true, box: true },
  ],

  /** @type {(needs: Needs, use: Function) => Promise<void>} */
  trayMock: async ({ trayTest }, use) => use(trayTest.isHook ? (await trayTest.test.usualRun()).mock : await trayTest.test.start()),

  /** @type {(needs: Needs, use: Function) => Promise<void>} */
  tray: async ({ trayTest, trayMock }, use) => {
    const run = await trayTest.test.runOn(trayMock);
    await use((trayTest.isHook && run.account) || (await trayTest.test.enter(run)));
  },
});

module.exports = { test, expect };

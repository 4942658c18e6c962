// Vitest's `test` with the fixtures that api.d.ts describes, and `setUpTray`.

import { createRequire } from "node:module";
// @ts-expect-error Vitest is the user's, and no dependency of this package.
import { afterAll, beforeEach, expect, inject, test as base } from "vitest";
import { Test, chosen, setUp } from "./fixture.js";
import { hasRun, runFor } from "./run.js";
import { located } from "./seed.js";

/** @import * as Api from "./api.js" */
/** @typedef {InstanceType<typeof Test>} Running */
/** @typedef {Api.Fixtures & {task: any, onTestFinished: Function, trayTest: Running}} Context */

/**
 * @param {Api.Options["seed"]} seed
 * @returns {Api.Options["seed"]} A relative path starts from the working folder, or else from the nearest
 * folder above the test's file that has it, such as the root of its project.
 */
function find(seed) {
  const parts = (expect.getState().testPath ?? "").split("/");
  const above = parts.map((/** @type {string} */ _, /** @type {number} */ count) => parts.slice(0, count).join("/")).filter(Boolean);
  return located(seed, [process.cwd(), ...above.reverse()]);
}

/** The tests that are running. A fixture and the hook of `setUpTray` may both ask. @type {WeakMap<object, Running>} */
const running = new WeakMap();

/**
 * @param {Pick<Context, "task" | "onTestFinished"> & Partial<Api.Fixtures>} context
 * @returns {Promise<Running>}
 */
async function begin({ task, onTestFinished, traySeed, trayFixedToken, trayStrict, trayAccount }) {
  const begun = running.get(task);
  if (begun) return begun;
  const test = new Test({
    name: task.name,
    run: { seed: find(inject("traySeed")), fixedToken: trayFixedToken },
    account: { ...trayAccount, seed: find(trayAccount?.seed ?? traySeed) },
    strict: trayStrict,
    concurrent: task.concurrent,
  });
  running.set(task, test);
  // This runs after all of the test's hooks and fixtures, even if one of them throws.
  onTestFinished(() => {
    running.delete(task);
    return test.finish({ passed: task.result?.state === "pass", failed: task.result?.state === "fail" });
  });
  if (trayFixedToken || chosen().run || hasRun()) await test.start();
  return test;
}

/** @type {(options?: Api.SetUpOptions) => Promise<Api.TestAccount>} */
export async function setUpTray({ seed = inject("traySeed"), strict = inject("trayStrict"), fixedToken = inject("trayFixedToken"), ...rest } = {}) {
  const { tray, end } = await setUp({ seed: find(seed), strict, fixedToken, ...rest });
  beforeEach((/** @type {Context} */ { task, onTestFinished }) => begin({ task, onTestFinished, trayAccount: inject("trayAccount") }).then(() => {}));
  afterAll(end);
  return tray;
}

// Vitest reads which fixtures a function needs from the pattern of its first parameter.
const FIXTURES = {
  traySeed: [undefined, { injected: true }],
  trayFixedToken: [false, { injected: true }],
  trayStrict: [undefined, { injected: true }],
  trayAccount: [undefined, { injected: true }],

  trayTest: [
    /** @type {(needs: Context, use: Function) => Promise<void>} */
    async ({ task, onTestFinished, traySeed, trayFixedToken, trayStrict, trayAccount }, use) =>
      use(await begin({ task, onTestFinished, traySeed, trayFixedToken, trayStrict, trayAccount })),
    { auto: true },
  ],

  /** @type {(needs: Context, use: Function) => Promise<void>} */
  trayMock: async ({ trayTest }, use) => use(await trayTest.start()),

  /** @type {(needs: Context, use: Function) => Promise<void>} */
  tray: async ({ trayTest, trayMock }, use) => use(await trayTest.enter(await trayTest.runOn(trayMock))),
};

/**
 * In Vitest 3 a fixture goes on using those that it was defined beside, whatever `extend` overrides.
 * So there each `extend` defines all of them again.
 * @param {Record<string, unknown>} fixtures
 * @returns {any}
 */
function extendAnew(fixtures) {
  const extended = base.extend(fixtures);
  extended.extend = (/** @type {object} */ more) => extendAnew({ ...fixtures, ...more });
  return extended;
}

const isVitest3 = createRequire(import.meta.url)("vitest/package.json").version.startsWith("3.");
export const test = isVitest3 ? extendAnew(FIXTURES) : base.extend(FIXTURES);

// Before the file's `beforeAll` hooks, which must not reach a shared server's default account either.
if (inject("trayFixedToken") && process.env.TRAY_MOCK_URL) await runFor({ seed: find(inject("traySeed")), fixedToken: true });

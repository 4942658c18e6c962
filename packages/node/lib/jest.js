// `setUpTray` for Jest 30.
//
// Jest runs a setup file's `afterEach` before the test file's own, and the savepoint must close after
// those. So this listens to the events of Jest's runner instead.

// @ts-expect-error Jest is the user's, and no dependency of this package.
const { addEventHandler } = require("jest-circus");
const { Test, chosen, setUp } = require("./fixture.js");
const { located } = require("./seed.js");

/** @import * as Api from "./api.js" */
/** @typedef {InstanceType<typeof Test>} Running */

/** @type {(options?: Api.SetUpOptions) => Promise<Api.TestAccount>} */
async function setUpTray(options = {}) {
  const earlier = chosen().run?.account;
  if (earlier) return earlier;
  const { tray, end } = await setUp({ ...options, seed: located(options.seed, [process.cwd()]) });
  /** @type {WeakMap<object, Running>} */
  const running = new WeakMap();

  /** @type {(event: {name: string, test: any}) => Promise<void>} */
  const follow = async ({ name, test }) => {
    if (name === "test_started") {
      const own = new Test({ name: test.name, run: {}, account: {}, concurrent: test.concurrent });
      running.set(test, own);
      await own.start();
    }
    if (name === "test_done") await running.get(test)?.finish({ passed: test.errors.length === 0, failed: test.errors.length > 0 });
    if (name === "run_finish") end();
  };
  addEventHandler((/** @type {any} */ event, /** @type {any} */ state) =>
    follow(event).catch((error) => void (event.test?.errors ?? state.unhandledErrors).push(error)),
  );
  return tray;
}

module.exports = { setUpTray };

// Vitest's `test`, with the fixtures that api.d.ts describes.

// @ts-expect-error Vitest is the user's, and no dependency of this package.
import { test as base } from "vitest";
import { accountFor, finish, serverFor } from "./fixture.js";

/** @import { Fixtures } from "./api.js" */

/**
 * @param {{file: {filepath: string, name: string}}} task
 * @returns {string[]} What a seed's relative path may start from: the working folder, or the root of the test's project.
 */
function foldersOf({ file }) {
  // A file's name is its path from that root.
  return [process.cwd(), file.filepath.slice(0, -file.name.length)];
}

// Vitest reads which fixtures a function needs from the pattern of its first parameter.
export const test = base.extend({
  traySeed: [undefined, { injected: true }],
  trayFixedToken: [false, { injected: true }],
  trayStrict: [false, { injected: true }],
  trayAccount: [undefined, { injected: true }],

  /** @type {(needs: Fixtures & {task: any}, use: Function) => Promise<void>} */
  trayMock: async ({ traySeed, trayFixedToken, task }, use) => use(await serverFor({ traySeed, trayFixedToken }, foldersOf(task))),

  /** @type {(needs: Fixtures & {task: any}, use: Function) => Promise<void>} */
  tray: async ({ trayMock, traySeed, trayFixedToken, trayAccount, trayStrict, task }, use) => {
    const account = await accountFor({ trayMock, traySeed, trayFixedToken, trayAccount }, foldersOf(task));
    await use(account);
    const state = task.result?.state;
    await finish(account, { name: task.name, passed: state === "pass", failed: state === "fail", strict: trayStrict });
  },
});

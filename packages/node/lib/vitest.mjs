// Vitest's `test`, with the fixtures that api.d.ts describes.

// @ts-expect-error Vitest is the user's, and no dependency of this package.
import { test as base } from "vitest";
import { cleanUp, serverFor } from "./fixture.js";

/** @import { Fixtures } from "./api.js" */

// Vitest reads which fixtures a function needs from the pattern of its first parameter.
export const test = base.extend({
  traySeed: [undefined, { injected: true }],

  /** @type {(needs: Fixtures, use: Function) => Promise<void>} */
  trayMock: async ({ traySeed }, use) => use(await serverFor(traySeed, process.cwd())),

  /** @type {(needs: Fixtures & {task: any}, use: Function) => Promise<void>} */
  tray: async ({ trayMock, task }, use) => {
    const account = await trayMock.testAccount();
    await use(account);
    if (task.result?.state === "fail") console.error(await account.report());
    await cleanUp(account);
  },
});

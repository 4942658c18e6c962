import { type Account, TrayMock } from "tray-mock";

const tray: Account = await (await TrayMock.start({ seed: "seed.yaml" })).account();
export const token: string = (await tray.addUser({ name: "A", externalUserId: "a" })).accessToken;
// @ts-expect-error A misspelt unit.
await tray.advanceClock({ day: 2 });

import { test as playwright } from "tray-mock/playwright";
import { setUpTray } from "tray-mock/jest";
import { test as vitest } from "tray-mock/vitest";

export const url: string = (await setUpTray({ strict: false })).graphqlUrl;

playwright.use({ traySeed: "tray.yaml" });
playwright("typed", async ({ tray, page }) => void (await page.goto(tray.url)));
// @ts-expect-error A misspelt key.
vitest("typed", async ({ tray }) => void (await tray.addFault({ skipp: 1 })));

// The dashboard shows what the server holds, and stays out of the user's way.

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { assertAccessible, browserTest } from "./browser.js";
import { LEADS } from "./server.js";

const folder = mkdtempSync(join(tmpdir(), "tray-mock-test-"));
const [seed, state] = ["seed.yaml", "state.json"].map((name) => join(folder, name));
writeFileSync(seed, "{}");
after(() => rmSync(folder, { recursive: true }));

const addUser = (mock, name, more) => mock.control("POST", "users", { name, externalUserId: name.toLowerCase(), ...more });
const nextPoll = (page) => page.waitForResponse("**/_mock/clock").then(() => page.waitForResponse("**/_mock/clock"));

browserTest("the catalogue shows, and each instance names its solution", async ({ mock, page }) => {
  await addUser(mock, "Ann", { solutionInstances: [{ name: "Mine", solutionId: LEADS }] });
  await page.goto(mock.url);
  await page.locator("#users").getByText("Leads to Slack").waitFor();
  const catalogue = page.locator("#catalogue");
  for (const text of [LEADS, "external_min_score", "Post new leads", "Sandbox", "list_channels"]) assert.ok((await catalogue.textContent()).includes(text), text);
  await mock.control("PUT", "solutions/new", { title: "<b>New</b>" });
  await catalogue.getByText("<b>New</b>").click();
  await catalogue.getByRole("button", { name: "Copy solutionId" }).click();
  assert.equal(await page.evaluate(() => String(getSelection())), "new");
  await assertAccessible(page);
});

browserTest("a state file that cannot be written shows beside the seed's mistake, and so does a silent server", async ({ mock, context, page }) => {
  await page.goto(mock.url);
  mkdirSync(`${state}.tmp`);
  await addUser(mock, "Ann");
  writeFileSync(seed, "usrs: []");
  await page.locator("#files").getByText(/cannot write the state file[^]*usrs/).waitFor();
  await context.route("**/_mock/clock", () => {});
  await page.locator("#problem").getByText("No answer").waitFor();
}, ["--seed", seed, "--watch", "--state-file", state]);

browserTest("a row has its user's present name and its fault, and the filter goes by what it shows", async ({ mock, page }) => {
  for (let count = 0; count < 30; count++) await mock.mutate("authorize", { userId: (await addUser(mock, `User${count}`)).id }, "accessToken");
  const { id } = await addUser(mock, "Ann403");
  await mock.control("POST", "faults", { status: 403 });
  await mock.call("POST", "/graphql", { query: "{ __typename }" });
  await mock.mutate("authorize", { userId: id }, "accessToken");
  await page.goto(mock.url);
  const rows = page.locator("#requests > details");
  const filtered = async (text, count) => {
    await page.locator("#request-filter").fill(text);
    await page.locator("#request-count").getByText(new RegExp(`^${count} of`)).waitFor({ timeout: 3000 }).catch(() => assert.fail(text));
  };
  await filtered("user0 ", 1);
  await filtered("accessToken", 0);
  await filtered("403", 1);
  assert.match(await rows.textContent(), /fault: HTTP 403/);
  await mock.mutate("updateExternalUser", { userId: id, name: "Anne" }, "__typename");
  await mock.control("DELETE", `users/${id}`);
  await filtered("for anne", 2);
});

browserTest("a redraw keeps a click on Copy, the focus and the scroll positions", async ({ mock, page }) => {
  const { id } = await addUser(mock, "Ann");
  const mint = () => mock.mutate("authorize", { userId: id }, "accessToken");
  for (let count = 0; count < 20; count++) await mint();
  await page.setViewportSize({ width: 1200, height: 600 });
  await page.goto(mock.url);
  await page.locator("#requests summary").first().click();
  const copy = page.getByRole("button", { name: "Copy userId" });
  await copy.hover();
  await page.mouse.down();
  await mint();
  await nextPoll(page);
  await page.mouse.up();
  assert.equal(await page.evaluate(() => String(getSelection())), id);

  const scrolled = () => page.evaluate(() => [scrollY, document.querySelector("#requests").scrollTop]);
  const before = await scrolled();
  await mint();
  await page.locator("#request-count").getByText("22").waitFor();
  assert.equal(await page.evaluate(() => document.activeElement.ariaLabel), "Copy userId");
  assert.deepEqual(await scrolled(), before);
});

browserTest("the page's own refused calls are not listed as unmatched", async ({ mock, page }) => {
  await page.goto(mock.url);
  await page.locator("#master-token").fill("wrong");
  await page.locator("#problem").getByText("unknown").waitFor();
  assert.deepEqual((await mock.control("GET", "unmatched")).requests, []);
});

browserTest("a double click adds one user, with no error and no search", async ({ mock, page }) => {
  for (let count = 0; count < 10; count++) await addUser(mock, `User${count}`);
  await page.goto(mock.url);
  await page.getByLabel("New user's name").fill("Ann");
  await page.getByLabel("New user's externalUserId").fill("ann");
  await page.getByRole("button", { name: "Add user" }).dblclick();
  await page.locator("#added").getByText("Added Ann").waitFor();
  await nextPoll(page);
  assert.deepEqual([await page.locator("#refusal").textContent(), await page.locator("#search").inputValue()], ["", ""]);
  assert.match(await page.locator("#account").textContent(), /account's clock[^]*machine's clock/);
});

// The dashboard beside a running app or test, whose traffic it must not disturb.

import assert from "node:assert/strict";
import { assertAccessible, browserTest } from "./browser.js";
import { LEADS } from "./server.js";

const ask = async (mock, query, token) => (await mock.call("POST", "/graphql", { query }, token)).text();

browserTest("no control meets a fault or enters the journal, and a new token comes first", async ({ mock, page }) => {
  const accessTokens = Array.from({ length: 25 }, (_, n) => ({ token: `token-${n}`, expiresAt: n ? null : "2100-01-01T00:00:00Z" }));
  await mock.control("POST", "users", { name: "A", externalUserId: "a", accessTokens, solutionInstances: [{ name: "I", solutionId: LEADS }] });
  await mock.control("POST", "faults", { status: 500 });
  await page.goto(mock.url);
  await page.getByRole("button", { name: "Mint a token for A" }).click();
  await page.locator("#users .secret").first().getByText(/^[0-9a-f]{64}$/).waitFor();
  const [wizard] = await Promise.all([page.waitForEvent("popup"), page.getByRole("button", { name: "Open wizard" }).click()]);
  await wizard.getByTestId("wizard").waitFor();
  page.once("dialog", (dialog) => dialog.accept());
  await page.getByRole("button", { name: "Remove A" }).click();
  await page.getByText("No users yet").waitFor();
  assert.equal((await mock.control("GET", "faults")).unfired.length, 1);
  assert.deepEqual((await mock.control("GET", "requests")).requests, []);
});

browserTest("it follows an account that is deleted and made again", async ({ mock, page }) => {
  await mock.control("POST", "accounts", { masterToken: "rerun" });
  await page.goto(mock.url);
  await page.getByLabel("Master token").fill("rerun");
  await page.getByText("Only the default account's master token").waitFor();
  await mock.control("DELETE", "accounts");
  await page.locator("#problem").getByText("account was deleted").waitFor();
  await mock.control("POST", "accounts", { masterToken: "rerun", seed: { users: [{ name: "Back again", externalUserId: "a" }] } });
  await page.getByText("Back again").waitFor();
});

browserTest("a request's row has its user and its inputs, and says that it waits", async ({ mock, page }) => {
  const [ann, bob] = await Promise.all(["Ann", "Bob"].map((name) => mock.control("POST", "users", { name, externalUserId: `of-${name}` })));
  await ask(mock, "{ __typename }", ann.accessTokens[0].token);
  await mock.control("POST", "faults", { delayMs: 60_000 });
  ask(mock, `mutation { updateExternalUser(input: {userId: "${bob.id}", isTestUser: true}) { __typename } }`).catch(() => {});
  await page.goto(mock.url);
  await page.locator("#requests summary", { hasText: /Bob.*waiting.*"isTestUser":true/ }).waitFor();
  await page.getByLabel("Filter requests").fill("of-ann");
  await page.locator("#request-count").getByText("1 of 2").waitFor();
  assert.match(await page.locator("#requests summary").textContent(), /__typename.*Ann/);
  await assertAccessible(page);
});

browserTest("a scrolled list holds still, and says that older entries were dropped", async ({ mock, page }) => {
  const send = async (from, to) => {
    for (let n = from; n < to; n++) await ask(mock, `{ users(first: ${n}) { __typename } }`);
  };
  await send(0, 60);
  await page.goto(mock.url);
  const row = page.locator("#requests summary", { hasText: '{"first":30}' });
  await row.scrollIntoViewIfNeeded();
  const before = await row.boundingBox();
  await send(60, 1100);
  await page.getByText("100 older entries were dropped").waitFor();
  assert.ok(Math.abs((await row.boundingBox()).y - before.y) < 2);
});

browserTest("a refused delivery shows its reason", async ({ mock, page }) => {
  const user = await mock.control("POST", "users", { name: "A", externalUserId: "a", solutionInstances: [{ name: "I", solutionId: LEADS }] });
  await fetch(user.solutionInstances[0].workflows[0].triggerUrl);
  await page.goto(mock.url);
  await page.locator("#deliveries summary").getByText("The instance is disabled").waitFor();
});

browserTest("a new user is announced, a duplicate gets a plain message, and no page is left empty", async ({ mock, page }) => {
  await mock.control("PUT", "state", { users: Array.from({ length: 10 }, (_, n) => ({ name: `User ${n}`, externalUserId: `e${n}` })) });
  await page.goto(mock.url);
  const add = async () => {
    await page.getByLabel("New user's name").fill("Zoë");
    await page.getByLabel("New user's externalUserId").fill("z");
    await page.getByRole("button", { name: "Add user" }).click();
  };
  await add();
  await page.locator("#added").getByText("Added Zoë").waitFor();
  await add();
  await page.locator("#refusal").getByText('A user with the externalUserId "z" already exists.', { exact: true }).waitFor();

  await page.getByRole("button", { name: "Next" }).click();
  page.once("dialog", (dialog) => dialog.accept());
  await page.getByRole("button", { name: "Remove Zoë" }).click();
  await page.getByText("User 9").waitFor();
});

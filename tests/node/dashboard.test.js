import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { assertAccessible, browserTest } from "./browser.js";
import { LEADS, MARKUP } from "./server.js";

browserTest("the dashboard follows the account, and each action works", async ({ mock, page }) => {
  const click = (name) => page.getByRole("button", { name, exact: true }).click();
  const sees = (area, text) => page.locator(area).getByText(text).first().waitFor();
  await page.goto(mock.url);
  await sees("#users", "No users yet");
  await click("Freeze");
  await sees("#now", "frozen");

  const user = await mock.newUser(MARKUP);
  await user.code();
  await mock.call("POST", "/graphql", { query: `mutation { authorize(input: {userId: ${JSON.stringify(MARKUP)}}) { accessToken } }` });
  await sees("#users b", MARKUP);
  await sees("#users", "5 min 0 s left");
  await sees("#requests", "user_does_not_exist");
  await sees("#requests summary", "<img src=x");
  assert.equal(await page.locator("img").count(), 0);

  await click("+5 minutes");
  await sees("#users", "1 d 23 h left");
  assert.equal(await page.locator("#users time").count(), 1);
  await click("+2 days");
  await page.locator("#users time").waitFor({ state: "detached" });

  const [wizard] = await Promise.all([page.waitForEvent("popup"), click("Open wizard")]);
  await wizard.getByLabel("Channel").fill("x");
  await Promise.all([wizard.waitForEvent("close"), wizard.getByTestId("finish").click()]);
  assert.equal((await user.saved()).solutionInstances[0].configValues[0].value, "x");

  assert.equal(await page.getByLabel("Root field").locator("option").count(), 1 + 14 + 1);
  await page.getByLabel("Root field").selectOption("viewer");
  await click("Add fault");
  await sees("#faults", "on viewer");
  assert.equal((await mock.call("POST", "/graphql", { query: "{ viewer { __typename } }" })).status, 500);
  await sees("#faults", "No faults");

  await page.setViewportSize({ width: 360, height: 700 });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  page.once("dialog", (dialog) => dialog.accept());
  await click("Reset account");
  await sees("#users", "No users yet");
  await sees("#requests", "No requests yet");
});

browserTest("the dashboard shows deliveries and REST requests, and sends the expiring-auth message", async ({ t, mock, page }) => {
  const messages = [];
  const app = createServer(async (request, response) => messages.push(await json(request)) && response.writeHead(202).end());
  await once(app.listen(0, "127.0.0.1"), "listening");
  t.after(() => app.close());
  const user = await mock.control("POST", "users", {
    name: "A",
    externalUserId: "a",
    authentications: [{ id: "a/1", name: "Slack", serviceId: "5e41c000-0000-4000-8000-000000000001" }],
    solutionInstances: [{ name: "Mine", solutionId: LEADS, enabled: true }],
  });
  await fetch(`${user.solutionInstances[0].workflows[0].triggerUrl}/leads`, { method: "POST", body: MARKUP });
  await page.goto(mock.url);
  await page.locator("#deliveries").getByText("POST /leads").click();
  await page.locator("#deliveries pre").getByText("<img src=x").waitFor();

  await page.getByLabel("Expiring-auth URL").fill(`http://127.0.0.1:${app.address().port}/hook`);
  await page.getByRole("button", { name: "Send expiring" }).click();
  await page.getByText("The app answered 202.").waitFor();
  assert.deepEqual(messages.map((it) => it.authId), ["a/1"]);

  await mock.call("DELETE", "/core/v1/authentications/a%2F1");
  await page.locator("#requests details", { hasText: "DELETE /core/v1/authentications/a%2F1" }).locator(".good").getByText("204").waitFor();
});

browserTest("100,000 users are paged and searched", async ({ mock, page }) => {
  const users = Array.from({ length: 100_000 }, (_, n) => ({ name: `User ${n}.`, externalUserId: `e${n}` }));
  await mock.control("PUT", "state", { users });
  await page.goto(mock.url);
  await page.getByText("100,000").waitFor();
  await page.getByRole("button", { name: "Next" }).click();
  await page.getByText("User 10.").waitFor();
  assert.equal(await page.locator("#users article").count(), 10);
  await page.getByRole("button", { name: "Previous" }).click();
  await page.getByText("User 0.").waitFor();
  await page.getByLabel("Search users").fill("USER 99999");
  await page.getByText("User 99999.").waitFor();
});

browserTest("a chosen token is asked for, and all works under a path prefix", async ({ mock, context, page }) => {
  await context.route("http://localhost:1234/**", async (route) => {
    const { pathname, search } = new URL(route.request().url());
    assert.match(pathname, /^\/prefix\//);
    await route.fulfill({ response: await route.fetch({ url: mock.url + pathname.slice("/prefix".length) + search }) });
  });
  const user = await mock.newUser("A");
  await page.goto("http://localhost:1234/prefix/");
  await page.getByText("Enter the master token").waitFor();
  await page.getByLabel("Master token").fill("wrong");
  await page.getByText("This token is unknown").waitFor();
  await page.getByLabel("Master token").fill("my-secret");
  await page.getByText("id of A").first().waitFor();

  await page.goto(`http://localhost:1234/prefix/external/solutions/acme/configure/${user.instanceId}?code=${await user.code()}`);
  await page.getByTestId("finish").click();
  await page.getByText("Configuration saved").waitFor();
}, ["--master-token", "my-secret"]);

browserTest("unmatched requests show to the default account alone", async ({ mock, page }) => {
  await mock.call("POST", "/graphql", {}, "mistyped");
  await page.goto(mock.url);
  await page.locator("#unmatched").getByText("This token is unknown").waitFor();
  const { masterToken } = await mock.control("POST", "accounts", {});
  await page.getByLabel("Master token").fill(masterToken);
  await page.getByText("Only the default account's master token").waitFor();

  await page.getByLabel("Master token").fill("wrong");
  await page.locator("#problem").getByText("This token is unknown").waitFor();
});

browserTest("the whole journal is filtered, and an open row stays put with its exact numbers", async ({ mock, page }) => {
  const headers = { authorization: `Bearer ${mock.masterToken}`, "content-type": "application/json" };
  const send = async (count) => {
    for (let sent = 0; sent < count; sent++) await (await mock.call("POST", "/graphql", { query: "{ __typename }" })).text();
  };
  await fetch(mock.graphqlUrl, { method: "POST", headers, body: '{"query": "{ oldest }", "variables": {"n": 9007199254740993}}' });
  await send(40);
  await page.goto(mock.url);
  const counts = (text) => page.locator("#request-count").getByText(text, { exact: true }).waitFor();
  await counts("41");
  await page.getByLabel("Failures only").check();
  await counts("1 of 41");
  await page.getByLabel("Failures only").uncheck();
  await page.getByLabel("Filter requests").fill("__TYPE");
  await counts("40 of 41");
  await page.getByLabel("Filter requests").fill("");
  await counts("41");

  const row = page.locator("#requests details", { hasText: "oldest" });
  await row.locator("summary").click();
  await row.locator("pre").getByText('"n": 9007199254740993').waitFor();
  await assertAccessible(page);
  const before = await row.boundingBox();
  await send(1000);
  await counts("1001");
  assert.ok(Math.abs((await row.boundingBox()).y - before.y) < 2);
  assert.ok(await row.locator("pre").isVisible());
});

browserTest("an instance shows what can be copied, and a delivery its exact numbers", async ({ mock, context, page }) => {
  const { solutionInstances: [instance] } = await mock.control("POST", "users", {
    name: "A",
    externalUserId: "a",
    authentications: [{ id: "my-auth", name: "Slack", serviceId: "5e41c000-0000-4000-8000-000000000001" }],
    solutionInstances: [{
      name: "Mine",
      solutionId: LEADS,
      enabled: true,
      configValues: [{ externalId: "external_channel", value: MARKUP }],
      authValues: [{ externalId: "external_slack_authentication", authId: "my-auth" }],
    }],
  });
  const [{ triggerUrl }] = instance.workflows;
  await fetch(triggerUrl, { method: "POST", headers: { "content-type": "application/json" }, body: '{"id": 123456789012345678901234567890}' });
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto(mock.url);
  const shown = { id: instance.id, external_channel: JSON.stringify(MARKUP), external_slack_authentication: "my-auth", triggerUrl };
  for (const [label, text] of Object.entries(shown)) {
    await page.getByRole("button", { name: `Copy ${label}`, exact: true }).click();
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), text);
  }
  await page.locator("#deliveries summary").click();
  await page.locator("#deliveries pre").getByText("123456789012345678901234567890").waitFor();
  await assertAccessible(page);
  await page.setViewportSize({ width: 390, height: 800 });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
});

browserTest("a user is added and removed, and removing and resetting ask first", async ({ mock, page }) => {
  await page.goto(mock.url);
  await page.getByLabel("New user's name").fill("Zoë");
  await page.getByLabel("New user's externalUserId").fill("z");
  await page.getByRole("button", { name: "Add user" }).click();
  const questions = [];
  page.on("dialog", (dialog) => (questions.push(dialog.message()) > 2 ? dialog.accept() : dialog.dismiss()));
  await page.getByRole("button", { name: "Remove Zoë" }).click();
  await page.getByRole("button", { name: "Reset account" }).click();
  assert.equal((await mock.control("GET", "users")).total, 1);
  await page.getByRole("button", { name: "Remove Zoë" }).click();
  await page.getByText("No users yet").waitFor();
  for (const question of questions) assert.match(question, /authentications.* will be lost/);
});

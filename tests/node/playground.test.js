import assert from "node:assert/strict";
import { answerFromPackages, assertAccessible, browserTest } from "./browser.js";
import { CDN, FORMS, open } from "./playground.js";

for (const [name, form] of Object.entries(FORMS)) {
  browserTest(`${name} keeps drafts, ids and the token, and notices a reset`, async (fixtures) => {
    const { mock, page } = fixtures;
    const { pick, run, step, type, query } = await open(form, fixtures);
    await step("Create a user", "userId");
    await step("Mint a token", "accessToken");
    await pick("List solutions");
    const draft = "query Mine { viewer { details { email } } }";
    await type(draft);
    await pick("List users");
    await pick("List solutions");
    assert.equal(await query(), draft);
    await page.reload();
    await page.getByRole("link", { name: "Dashboard" }).click();
    await page.getByRole("link", { name: "Playground" }).click();
    assert.equal(await query(), draft);
    await run("tray-mock.invalid");
    assert.equal((await mock.control("GET", "requests")).requests.at(-1).caller, "user");
    await step("Update the user", "Renamed User");
    if (name === "GraphiQL") {
      await page.getByRole("button", { name: "Show History" }).click();
      await page.locator(".graphiql-history").getByText("Mine").waitFor();
    }
    assert.equal(await page.evaluate(() => localStorage.length), 0);

    await mock.control("POST", "clock", { advanceSeconds: 2 * 86400 });
    await page.reload();
    await page.getByText("token is no longer valid").waitFor();
    await mock.control("POST", "reset");
    await page.reload();
    await page.getByText("is gone, perhaps after a reset").waitFor();
    await assertAccessible(page);
    await pick("Start over");
    assert.equal(await page.locator("#user-token").inputValue(), "");
    await pick("List solutions");
    assert.equal(await query(), draft);
    await pick("Discard my edits");
    assert.match(await query(), /solutions/);
  });

  browserTest(`${name} offers the user's id for a placeholder`, async (fixtures) => {
    const { pick, run, step, type } = await open(form, fixtures);
    await step("Create a user", "userId");
    await type('mutation { authorize(input: {userId: "d869ec65-XXXX-XXXX-XXXX-ac5c1a3958b6"}) { accessToken } }');
    await run("user_does_not_exist");
    assert.match(await fixtures.page.locator("#hint").textContent(), /placeholder/);
    await pick("Put in the current user's id");
    await run("accessToken");
  });

  browserTest(`${name} completes the lifecycle with no id copied by hand`, async (fixtures) => {
    const { mock, page } = fixtures;
    const { run, step } = await open(form, fixtures);

    await step("Create a user", "userId");
    await run("user_already_exists");
    assert.match(await page.locator("#hint").textContent(), /Its userId is/);
    await step("List users", "Test User");
    await page.getByLabel("User token").check();
    await run("Unauthorized");
    assert.match(await page.locator("#hint").textContent(), /Mint a token first/);

    await step("Mint a token", "accessToken");
    await step("List solutions", "Leads to Slack");
    await step("Create an instance", "My integration");
    await step("Mint a wizard code", "authorizationCode");
    const [wizard] = await Promise.all([page.waitForEvent("popup"), page.getByText("Open the wizard").click()]);
    await wizard.getByLabel("Channel").fill("from-the-playground");
    await Promise.all([wizard.waitForEvent("close"), wizard.getByTestId("finish").click()]);
    await step("Enable the instance", "from-the-playground");
    assert.equal((await mock.control("GET", "state")).users[0].solutionInstances[0].enabled, true);
    await step("Remove the user", "clientMutationId");
    assert.deepEqual((await mock.control("GET", "state")).users, []);
  });
}

browserTest("a silent CDN gives the built-in editor, and GraphiQL is offered if it comes late", async ({ mock, context, page }) => {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await context.route(CDN, (route) => released.then(() => answerFromPackages(route)));
  await page.goto(mock.graphqlUrl, { waitUntil: "commit" });
  await page.getByText("Schema", { exact: true }).click();
  await page.locator("#schema").getByText("type ExternalUser").waitFor();
  await assertAccessible(page);
  await page.getByLabel("Operation").fill("{ viewer { sol");

  release();
  await page.getByRole("button", { name: "Switch to GraphiQL" }).click();
  await page.locator(".graphiql-query-editor").getByText("sol").click();
  await page.keyboard.press("End");
  await page.keyboard.press("Control+Space");
  await page.locator(".CodeMirror-hints").getByText("solutionInstances", { exact: true }).waitFor();
  await page.getByRole("button", { name: "Show Documentation Explorer" }).click();
  await page.locator(".graphiql-doc-explorer").getByText("CreateExternalUserInput").waitFor();
});

browserTest("a bundle that fails its integrity hash is not run", async ({ mock, context, page }) => {
  const headers = { "access-control-allow-origin": "*" };
  await context.route(CDN, (route) => route.fulfill({ body: "window.tampered = true", contentType: "text/javascript", headers }));
  await page.goto(mock.graphqlUrl);
  await page.locator("#plain").waitFor();
  assert.equal(await page.evaluate(() => window.tampered), undefined);
});

browserTest("a late GraphiQL takes over if nothing was typed, and its docs leave room at 390 px", async ({ mock, context, page }) => {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await context.route(CDN, (route) => released.then(() => answerFromPackages(route)));
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto(mock.graphqlUrl, { waitUntil: "commit" });
  await page.locator("#plain").waitFor();
  release();
  const editor = page.locator(".graphiql-query-editor");
  await editor.waitFor();
  const before = await editor.boundingBox();
  await page.getByRole("button", { name: "Show Documentation Explorer" }).click();
  await page.locator(".graphiql-doc-explorer").waitFor();
  const after = await editor.boundingBox();
  assert.ok(after.width >= before.width - 20 && after.height > 150, JSON.stringify([before, after]));
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
});

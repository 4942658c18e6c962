// The playground's current user, and its way back after something has died.

import assert from "node:assert/strict";
import { assertAccessible, browserTest } from "./browser.js";
import { FORMS, open } from "./playground.js";

const REMOVE = (id) => `mutation { removeExternalUser(input: {userId: "${id}"}) { clientMutationId } }`;
const PLACEHOLDER = "d869ec65-XXXX-XXXX-XXXX-ac5c1a3958b6";
const users = async (mock) => (await mock.control("GET", "users")).users;

for (const [name, form] of Object.entries(FORMS)) {
  browserTest(`${name}: an edited step follows the current user, and so does the token`, async (world) => {
    const { mock, page } = world;
    const { pick, step, type } = await open(form, world);
    await step("Create a user", "userId");
    await step("Mint a token", "accessToken");
    await pick("Remove the user");
    await type(REMOVE(PLACEHOLDER));
    await pick("Put in the current user's id");

    await step("Create a user", "userId");
    const [ann, bob] = await users(mock);
    assert.match(await page.locator("#current-user").textContent(), new RegExp(bob.externalUserId));
    assert.equal(await page.locator("#user-token").inputValue(), "");
    await step("Remove the user", "clientMutationId");
    assert.deepEqual((await users(mock)).map(({ id }) => id), [ann.id]);
  });

  browserTest(`${name}: a request about another user runs, says so, and changes nothing that is kept`, async (world) => {
    const { mock, page } = world;
    const { pick, run, step, type } = await open(form, world);
    const other = await mock.control("POST", "users", { name: "Other", externalUserId: "other" });
    await step("Create a user", "userId");
    await step("Mint a token", "accessToken");
    const [, current] = await users(mock);
    const token = await page.locator("#user-token").inputValue();
    await pick("List users");
    await type(`mutation { authorize(input: {userId: "${other.id}", clientMutationId: "${current.id}"}) { accessToken } }`);
    await run("accessToken");
    await page.locator("#about").getByText("Other (other), who is not the current user").waitFor();
    await type(`# Not ${current.id}\n${REMOVE(other.id)}`);
    await run("removeExternalUser");

    const { masterToken } = await mock.control("POST", "accounts", {});
    await page.locator("#master-token").fill(masterToken);
    await page.reload();
    await page.locator("#current-user").getByText("None yet").waitFor();
    await page.locator("#master-token").fill(mock.masterToken);
    assert.equal(await page.locator("#user-token").inputValue(), token);
    await step("Update the user", "Renamed User");
    assert.ok(await page.locator("#stale").isHidden());
  });

  browserTest(`${name}: a paste at an empty start, an expiry and a reset each lead to a working run`, async (world) => {
    const { mock, page } = world;
    const { pick, run, step, type } = await open(form, world);
    await type(`mutation { authorize(input: {userId: "${PLACEHOLDER}"}) { accessToken } }`);
    await pick("Add a user and put in their id");
    await page.locator("#placeholder").waitFor({ state: "hidden" });
    await run("accessToken");
    await step("List solutions", "Leads to Slack");
    await step("Create an instance", "My integration");
    await step("Mint a wizard code", "authorizationCode");

    await mock.control("POST", "clock", { advanceSeconds: 2 * 86400 });
    await page.reload();
    await pick("Get a new token");
    await page.getByText("code has expired").waitFor();
    await assertAccessible(page);
    await pick("Get a new code");
    await page.locator("#stale").waitFor({ state: "hidden" });
    await step("Enable the instance", "configValues");
    assert.equal((await users(mock)).length, 1);

    await mock.control("POST", "reset");
    await page.reload();
    await pick("Start over");
    await pick("Add a new user");
    await page.locator("#current-user").getByText("Test User").waitFor();
    await step("Create a user", "accessToken");
  });
}

browserTest("Tab leaves each of GraphiQL's panes, and the choice of the plain editor is kept", async (world) => {
  const { page } = world;
  const { pick, type, query } = await open(FORMS.GraphiQL, world);
  await type("{ mine }");
  for (const pane of [".graphiql-query-editor", ".graphiql-editor-tool", ".result-window"]) {
    for (const key of ["Tab", "Shift+Tab"]) {
      await page.locator(`${pane} .CodeMirror`).first().click();
      await page.keyboard.press("Escape");
      await page.keyboard.press(key);
      assert.equal(await page.locator(`${pane} textarea:focus`).count(), 0, `${key} in ${pane}`);
    }
  }
  assert.equal(await query(), "{ mine }");
  await pick("Use the plain editor");
  await page.reload();
  await page.getByRole("button", { name: "Switch to GraphiQL" }).waitFor();
  assert.equal(await page.getByLabel("Operation").inputValue(), "{ mine }");
});

browserTest("the plain editor shows that it waits, in view, and keeps a late answer out of another step", async (world) => {
  const { page, context } = world;
  await page.setViewportSize({ width: 390, height: 700 });
  const { pick } = await open(FORMS["the built-in editor"], world);
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await context.route("**/graphql", (route) => released.then(() => route.continue()));
  await page.locator("#plain .primary").click();
  const { y } = await page.locator("#result").getByText("Waiting").boundingBox();
  assert.ok(y >= 0 && y < 600, String(y));
  await pick("List users");
  release();
  await page.locator("#steps .done").waitFor();
  assert.match(await page.locator("#result").textContent(), /^Run the operation/);
});

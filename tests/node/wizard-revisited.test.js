// The wizard and the dialog on a second visit, and when something goes wrong on the way.

import assert from "node:assert/strict";
import { assertAccessible, browserTest, openFromApp } from "./browser.js";
import { DIGEST, LEADS } from "./server.js";

const SLACK_SLOT = "external_slack_authentication";
const pathFor = async (user, more = "") => `/external/solutions/acme/configure/${user.instanceId}?code=${await user.code()}${more}`;
const instanceOf = async (user) => (await user.saved()).solutionInstances[0];
const configOf = async (user) => Object.fromEntries((await instanceOf(user)).configValues.map((it) => [it.externalId, it.value ?? null]));
const types = (messages) => messages.map(({ type }) => type.split(".").at(-1));

/** Opens the wizard, lets `act` use it, and finishes. */
async function visit({ mock, page }, user, act) {
  await page.goto(mock.url + (await pathFor(user)));
  await page.locator("#finish:enabled").waitFor();
  await act();
  await page.getByTestId("finish").click();
  await page.getByText("Configuration saved").waitFor();
}

async function change(mock, user, values) {
  const token = (await user.saved()).accessTokens[0].token;
  await mock.mutate("updateSolutionInstance", { solutionInstanceId: user.instanceId, ...values }, "__typename", token);
}

async function userWithTwoAccounts(mock) {
  const user = await mock.newUser("A", LEADS);
  const state = await mock.control("GET", "state");
  state.users[0].authentications = ["old", "new-one"].map((id) => ({ id, name: id, serviceId: state.services[0].id }));
  await mock.control("PUT", "state", state);
  await change(mock, user, { authValues: [{ externalId: SLACK_SLOT, authId: "old" }] });
  return user;
}

browserTest("a cleared default stays cleared", async (world) => {
  const { mock, page } = world;
  const user = await mock.newUser("A", DIGEST);
  await visit(world, user, () => page.getByLabel("Recipient").fill(""));
  assert.deepEqual(await configOf(user), { external_recipient: null, external_weekends: false });
  await visit(world, user, async () => {
    assert.equal(await page.getByLabel("Recipient").inputValue(), "");
    await page.getByLabel("Send at weekends").check();
  });
  assert.deepEqual(await configOf(user), { external_recipient: null, external_weekends: true });
});

browserTest("what the API changes while the wizard is open stays", async (world) => {
  const { mock, page } = world;
  const user = await userWithTwoAccounts(mock);
  await visit(world, user, async () => {
    await change(mock, user, { configValues: [{ externalId: "external_min_score", value: "7" }], authValues: [{ externalId: SLACK_SLOT, authId: "new-one" }] });
    await page.getByLabel("Channel").fill("mine");
  });
  assert.deepEqual(await configOf(user), { external_min_score: 7, external_channel: "mine" });
  assert.equal((await instanceOf(user)).authValues[0].authId, "new-one");
});

browserTest("the dialog does not write an old name back", async ({ mock, page }) => {
  const user = await userWithTwoAccounts(mock);
  await page.goto(`${mock.url}/external/auth/edit/acme/old/?code=${await user.code()}`);
  await mock.call("PUT", "/core/v1/authentications/old", { name: "By the API", credentials: {} });
  await page.getByTestId("finish").click();
  await page.getByText("Authentication saved").waitFor();
  assert.equal((await user.saved()).authentications[0].name, "By the API");
});

browserTest("a cleared number or list keeps its type", async (world) => {
  const { mock, page } = world;
  const configSlots = [{ externalId: "n", title: "Count", defaultValue: 1 }, { externalId: "l", title: "List", defaultValue: [1] }];
  await mock.control("PUT", "solutions/s", { title: "S", configSlots });
  const user = await mock.newUser("A", "s", { configValues: [{ externalId: "n", value: "null" }, { externalId: "l", value: "null" }] });
  await visit(world, user, async () => {
    await page.getByLabel("Count").fill("5");
    await page.getByLabel("List").fill("[5]");
  });
  assert.deepEqual(await configOf(user), { n: 5, l: [5] });
});

browserTest("an optional account can be disconnected", async (world) => {
  const user = await userWithTwoAccounts(world.mock);
  await visit(world, user, () => world.page.getByTestId(`auth-${SLACK_SLOT}`).selectOption({ label: "Not connected" }));
  assert.deepEqual((await instanceOf(user)).authValues, []);
});

for (const [name, open] of Object.entries({ wizard: pathFor, dialog: async (user) => `/external/auth/create/p?skipTitleField=true&code=${await user.code()}` })) {
  const outcomes = async (messages) => types(await messages(1)).filter((type) => ["finish", "cancel", "close"].includes(type));

  browserTest(`${name}: Escape during a save or a composition is no second outcome`, async (world) => {
    const { view, messages } = await openFromApp(world, "iframe", await open(await world.mock.newUser("A")));
    const escape = (isComposing) => view.locator("body").dispatchEvent("keydown", { key: "Escape", isComposing });
    await view.locator("#finish:enabled").waitFor();
    await escape(true);
    await world.context.route(`**/submit/${name}`, (route) => escape(false).then(() => route.continue()));
    await view.getByTestId("finish").click();
    await world.page.waitForFunction(() => window.received.some(({ type }) => type.endsWith("finish")));
    assert.deepEqual(await outcomes(messages), ["finish"]);
  });

  for (const button of ["finish", "cancel"]) {
    browserTest(`${name}: after a lost reply, ${button} tells the app that it was saved`, async (world) => {
      const user = await world.mock.newUser("A");
      const { view, messages } = await openFromApp(world, "iframe", await open(user));
      const lose = (route) => route.fetch().then(() => route.fulfill({ status: 502, body: "<html>Bad gateway" }));
      await world.context.route(`**/submit/${name}`, lose, { times: 1 });
      await view.getByTestId("finish").click();
      await view.getByTestId("status").getByText("may have been saved").waitFor();
      await view.getByTestId(button).click();
      await world.page.waitForFunction(() => window.received.some(({ type }) => type.endsWith("finish")));
      assert.deepEqual(await outcomes(messages), ["finish"]);
      if (name === "dialog") assert.deepEqual((await user.saved()).authentications.map(({ id }) => id), [(await messages(1)).at(-1).authId]);
    });
  }
}

browserTest("the app's errors are readable and in view, and its mistakes are shown", async (world) => {
  const configSlots = Array.from({ length: 12 }, (_, n) => ({ externalId: `s${n}`, title: `Setting ${n}`, defaultValue: n }));
  await world.mock.control("PUT", "solutions/s", { title: "S", configSlots });
  const user = await world.mock.newUser("A", "s");
  const { view, messages, post } = await openFromApp(world, "popup", await pathFor(user, "&customValidation=true"));
  let count = 1;
  const answer = async (message) => {
    await view.getByTestId("finish").click();
    count = (await messages(count + 1)).length;
    await post({ type: "tray.configPopup.client.validation", ...message });
  };
  for (const slot of ["s4", "s5", "s11"]) {
    await answer({ data: { errors: { [slot]: { message: "Too low" } } } });
    const error = view.getByTestId(`error-${slot}`).getByText("Too low", { exact: true });
    const [box, footer] = [await error.boundingBox(), await view.locator("footer").boundingBox()];
    assert.ok(box.y + box.height <= footer.y + 1, slot);
  }
  await answer({ errors: { s0: "Wrong" } });
  await view.getByTestId("status").getByText("outside `data`").waitFor();

  await world.page.goto(world.mock.url + (await pathFor(user, "&customValidation=true")));
  await world.page.getByTestId("finish").click();
  await world.page.getByTestId("status").getByText("no app to ask").waitFor();
  assert.deepEqual(await configOf(user), {});
});

browserTest("for a removed user the form locks, and its message has room", async ({ mock, page }) => {
  const user = await mock.newUser("A");
  await page.setViewportSize({ width: 320, height: 500 });
  await page.goto(mock.url + (await pathFor(user)));
  await mock.mutate("removeExternalUser", { userId: (await user.saved()).id }, "__typename");
  await page.getByTestId("finish").click();
  const status = page.getByTestId("status").getByText("was removed");
  assert.doesNotMatch(await status.textContent(), /new authorization code/);
  assert.ok((await status.boundingBox()).width > 250);
  assert.ok((await page.getByTestId("finish").isDisabled()) && (await page.getByLabel("Channel").isDisabled()));
  await assertAccessible(page);
});

browserTest("spaces are no value for a required slot", async ({ mock, page }) => {
  await mock.control("PUT", "solutions/s", { title: "S", configSlots: [{ externalId: "region", title: "Region", required: true }] });
  await page.goto(mock.url + (await pathFor(await mock.newUser("A", "s"))).replace("?", "/?"));
  await page.getByLabel("Region").fill("  ");
  await page.getByTestId("finish").click();
  await page.getByText("This is required.").waitFor();
});

browserTest("the wizard works in an iframe with the sandbox flags that the docs name", async ({ mock, page }) => {
  const src = mock.url + (await pathFor(await mock.newUser("A")));
  await page.goto(`${mock.url}/schema.graphql`);
  await page.evaluate((src) => document.body.prepend(Object.assign(document.createElement("iframe"), { src, sandbox: "allow-scripts allow-same-origin allow-forms" })), src);
  await page.frameLocator("iframe").getByTestId("finish").click();
  await page.frameLocator("iframe").getByText("Configuration saved").waitFor();
});

import assert from "node:assert/strict";
import { assertAccessible, browserTest, openFromApp } from "./browser.js";
import { DIGEST, MARKUP } from "./server.js";

const READY = { type: "tray.configPopup.ready" };
const FINISH = { type: "tray.configPopup.finish" };
const pathFor = (user, code) => `/external/solutions/acme/configure/${user.instanceId}?code=${code}`;
const configOf = (saved) => Object.fromEntries(saved.solutionInstances[0].configValues.map((it) => [it.externalId, it.value ?? it.rawValue]));

for (const mode of ["popup", "iframe"]) {
  browserTest(`${mode}: Finish saves values and a new authentication, and the next visit shows them`, async (world) => {
    const user = await world.mock.newUser(MARKUP);
    const { view, messages } = await openFromApp(world, mode, pathFor(user, await user.code()));
    assert.deepEqual(await messages(1), [READY]);
    assert.equal(await view.getByTestId("instance-name").textContent(), MARKUP);
    assert.equal(await view.getByLabel("Minimum lead score").inputValue(), "50");
    await view.getByTestId("auth-external_slack_authentication").selectOption({ label: "New authentication…" });
    await view.getByTestId("auth-external_slack_authentication-name").fill(MARKUP);
    await view.getByLabel("Channel").fill(MARKUP);
    await view.getByTestId("finish").click();
    assert.deepEqual(await messages(2), [READY, FINISH]);

    const saved = await user.saved();
    assert.deepEqual(configOf(saved), { external_channel: MARKUP, external_min_score: 50 });
    assert.deepEqual(saved.solutionInstances[0].authValues, [{ externalId: "external_slack_authentication", authId: saved.authentications[0].id }]);
    assert.equal(saved.solutionInstances[0].enabled, false);

    const again = await openFromApp(world, mode, pathFor(user, await user.code()));
    assert.equal(await again.view.getByLabel("Channel").inputValue(), MARKUP);
    assert.equal(await again.view.getByTestId("auth-external_slack_authentication").locator(":checked").textContent(), MARKUP);
    await again.view.getByLabel("Channel").fill("not kept");
    await again.view.getByTestId("cancel").click();
    assert.deepEqual(await again.messages(2), [READY, { type: "tray.configPopup.cancel" }]);
    assert.deepEqual(configOf(await user.saved()), configOf(saved));
  });

  browserTest(`${mode}: custom validation holds Finish until the app finds no errors`, async (world) => {
    const user = await world.mock.newUser("A");
    const { view, messages, post } = await openFromApp(world, mode, `${pathFor(user, await user.code())}&customValidation=true`);
    const answer = (data) => post({ type: "tray.configPopup.client.validation", data });
    await view.getByLabel("Channel").fill("sales");
    await view.getByTestId("finish").click();
    const data = { visibleValues: ["external_channel", "external_min_score"], configValues: { external_channel: "sales", external_min_score: 50 } };
    assert.deepEqual(await messages(2), [READY, { type: "tray.configPopup.validate", data }]);

    // Only the app may answer.
    await view.locator("body").evaluate(() => postMessage({ type: "tray.configPopup.client.validation", data: {} }, "*"));
    await answer({ inProgress: true });
    await answer({ inProgress: false, errors: { external_channel: MARKUP } });
    await view.getByTestId("error-external_channel").getByText(MARKUP).waitFor();
    assert.deepEqual(configOf(await user.saved()), {});

    await view.getByLabel("Channel").fill("#sales");
    await view.getByTestId("finish").click();
    await messages(3);
    await answer({ inProgress: false, errors: {} });
    assert.deepEqual((await messages(4))[3], FINISH);
    assert.equal(configOf(await user.saved()).external_channel, "#sales");
  });

  browserTest(`${mode}: a used, expired or foreign code says which, and posts the error`, async (world) => {
    const [user, other] = [await world.mock.newUser("A"), await world.mock.newUser("B")];
    const [used, expired] = [await user.code(), await user.code()];
    await world.mock.control("POST", "codes/redeem", { code: used });
    await world.mock.control("POST", "clock", { advanceSeconds: 300 });
    for (const [code, cause] of [[used, /already used/], [expired, /expired/], [await other.code(), /another user/]]) {
      const { view, messages } = await openFromApp(world, mode, pathFor(user, code));
      const [{ type, err }] = await messages(1);
      assert.equal(type, "tray.configPopup.error");
      assert.match(err, cause);
      assert.match(await view.getByRole("heading").textContent(), cause);
    }
  });
}

browserTest("the keyboard alone completes the wizard", async (world) => {
  const user = await world.mock.newUser("A", DIGEST);
  const { view, messages } = await openFromApp(world, "popup", pathFor(user, await user.code()));
  await messages(1);
  for (const key of ["Control+A", "m", "e", "Tab", "Space", "Tab", "Tab", "Enter"]) await view.keyboard.press(key);
  assert.deepEqual(await messages(2), [READY, FINISH]);
  assert.deepEqual(configOf(await user.saved()), { external_recipient: "me", external_weekends: true });
});

browserTest("JSON is checked, an untouched value keeps its text, and an existing authentication can be picked", async (world) => {
  const configValues = [{ externalId: "external_channel", value: '{"a":1}' }, { externalId: "external_min_score", value: "1.50" }];
  const user = await world.mock.newUser("A", undefined, { configValues });
  const state = await world.mock.control("GET", "state");
  state.users[0].authentications = state.services.map(({ id, name }) => ({ id: name, name, serviceId: id }));
  await world.mock.control("PUT", "state", state);

  const { view, messages } = await openFromApp(world, "popup", pathFor(user, await user.code()));
  const slack = view.getByTestId("auth-external_slack_authentication");
  await messages(1);
  assert.deepEqual(await slack.locator("option").allTextContents(), ["Not connected", "slack", "New authentication…"]);
  await slack.selectOption("slack");
  await view.getByLabel("Channel").fill("{a");
  await view.getByTestId("finish").click();
  await view.getByText("This must be valid JSON.").waitFor();
  await view.getByLabel("Channel").fill("[2]");
  await view.getByTestId("finish").click();
  await messages(2);
  const saved = await user.saved();
  assert.deepEqual(configOf(saved), { external_channel: [2], external_min_score: "1.50" });
  assert.equal(saved.solutionInstances[0].authValues[0].authId, "slack");
});

browserTest("a save that fails is shown and posted", async (world) => {
  const user = await world.mock.newUser("A");
  const { view, messages } = await openFromApp(world, "iframe", pathFor(user, await user.code()));
  await messages(1);
  await world.mock.control("POST", "reset");
  await view.getByTestId("finish").click();
  const [, { type, err }] = await messages(2);
  assert.equal(type, "tray.configPopup.error");
  assert.equal(await view.getByTestId("status").textContent(), err);
});

browserTest("Finish waits for the required slots", async (world) => {
  const configSlots = [{ externalId: "region", title: "Region", required: true }, { externalId: "note", title: "Note" }];
  await world.mock.control("PUT", "solutions/s", { title: "S", configSlots, authSlots: [{ externalId: "login", title: "Login", required: true }] });
  const user = await world.mock.newUser("A", "s");
  const { view, messages } = await openFromApp(world, "popup", pathFor(user, await user.code()));
  await view.getByTestId("finish").click();
  for (const slot of ["login", "region"]) await view.getByTestId(`error-${slot}`).getByText("This is required.").waitFor();
  await view.getByTestId("auth-login").selectOption("new");
  const errors = () => Promise.all(["login", "region"].map((slot) => view.getByTestId(`error-${slot}`).textContent()));
  assert.deepEqual(await errors(), ["", "This is required."]);
  await view.getByLabel("Region").fill("eu");
  assert.deepEqual(await errors(), ["", ""]);
  assert.equal(await view.locator("[aria-invalid=true]").count(), 0);
  await view.getByTestId("finish").click();
  assert.deepEqual(await messages(2), [READY, FINISH]);
});

browserTest("axe-core finds nothing in the wizard, the dialog or a refusal", async ({ mock, page }) => {
  const user = await mock.newUser("A");
  for (const path of [`solutions/p/configure/${user.instanceId}`, "auth/create/p", "solutions/p/configure/none"]) {
    await page.goto(`${mock.url}/external/${path}?code=${await user.code()}`);
    await assertAccessible(page);
  }
});

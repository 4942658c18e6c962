import assert from "node:assert/strict";
import { browserTest, openFromApp } from "./browser.js";
import { MARKUP } from "./server.js";

const SLACK = "5e41c000-0000-4000-8000-000000000001";
const SALESFORCE = "5e41c000-0000-4000-8000-000000000002";
const SANDBOX = "e4710000-0000-4000-8000-000000000003";

for (const mode of ["popup", "iframe"]) {
  browserTest(`${mode}: the dialog creates an authentication, then edits it`, async (world) => {
    const user = await world.mock.newUser("A");
    const path = `/external/auth/create/acme?code=${await user.code()}&serviceId=${SALESFORCE}&scopes[]=api`;
    const { view, messages } = await openFromApp(world, mode, path);
    await view.getByLabel("Name").fill(MARKUP);
    await view.getByLabel("Service").selectOption({ label: "Salesforce (Sandbox)" });
    await Promise.all([mode === "popup" && view.waitForEvent("close"), view.getByTestId("finish").click()]);
    const received = await messages(1);
    const [created] = (await user.saved()).authentications;
    assert.deepEqual(received, [{ type: "tray.authpopup.finish", authId: created.id, authType: "oauth" }]);
    assert.deepEqual([created.name, created.serviceEnvironmentId, created.scopes], [MARKUP, SANDBOX, ["api"]]);

    const edit = await openFromApp(world, mode, `/external/auth/edit/acme/${created.id}?code=${await user.code()}`);
    assert.equal(await edit.view.getByLabel("Name").inputValue(), MARKUP);
    await edit.view.getByLabel("Name").fill("Renamed");
    await edit.view.getByTestId("finish").click();
    assert.deepEqual(await edit.messages(1), received);
    assert.deepEqual((await user.saved()).authentications, [{ ...created, name: "Renamed" }]);
  });

  browserTest(`${mode}: the dialog fills a slot, closes, and reports a spent code`, async (world) => {
    const user = await world.mock.newUser("A");
    const path = async () => `/external/auth/create/acme/${user.instanceId}/external_slack_authentication?code=${await user.code()}`;
    const spent = await path();
    const closed = await openFromApp(world, mode, spent);
    await closed.view.getByTestId("cancel").click();
    assert.deepEqual(await closed.messages(1), [{ type: "tray.authpopup.close" }]);

    const [{ type, error }] = await (await openFromApp(world, mode, spent)).messages(1);
    assert.equal(type, "tray.authPopup.error");
    assert.match(error, /already used/);

    const { view, messages } = await openFromApp(world, mode, await path());
    await view.getByLabel("Name").fill("For the slot");
    await view.getByTestId("finish").click();
    const [{ authId }] = await messages(1);
    assert.deepEqual((await user.saved()).solutionInstances[0].authValues, [{ externalId: "external_slack_authentication", authId }]);
  });
}

browserTest("a service and an environment that do not belong together post the error", async (world) => {
  const user = await world.mock.newUser("A");
  const path = `/external/auth/create/acme?code=${await user.code()}&serviceId=${SLACK}&serviceEnvironmentId=${SANDBOX}`;
  const [{ type, error }] = await (await openFromApp(world, "popup", path)).messages(1);
  assert.equal(type, "tray.authPopup.error");
  assert.equal(error, `The service environment "${SANDBOX}" does not exist in the service "${SLACK}".`);
});

browserTest("skipTitleField names the authentication after its service", async (world) => {
  const user = await world.mock.newUser("A");
  const { view, messages } = await openFromApp(world, "iframe", `/external/auth/create/acme?code=${await user.code()}&skipTitleField=true`);
  await view.getByLabel("Service").selectOption(SANDBOX);
  assert.equal(await view.getByText("Name", { exact: true }).isVisible(), false);
  await view.getByTestId("finish").click();
  await messages(1);
  assert.equal((await user.saved()).authentications[0].name, "Salesforce");
});

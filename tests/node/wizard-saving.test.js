// The wizard saves what the person sees, and says what it does not know.

import assert from "node:assert/strict";
import { browserTest, openFromApp } from "./browser.js";

const BIG = '{"id": 123456789012345678901234, "note": "a"}';
const SOLUTION = {
  title: "S",
  configSlots: [
    { externalId: "flag", title: "Flag", defaultValue: true },
    { externalId: "needed", title: "Needed", required: true },
    { externalId: "json", title: "Json" },
    { externalId: "lines", title: "Lines", defaultValue: "a\r\nb" },
    { externalId: "count", title: "Count", defaultValue: 5 },
  ],
};

async function openWizard(world, query = "") {
  const { mock } = world;
  await mock.control("PUT", "solutions/s", SOLUTION);
  const configValues = [{ externalId: "flag" }, { externalId: "needed", value: "shown" }, { externalId: "json", rawValue: BIG }];
  const owned = { authorizationCodes: [{ code: "code" }], solutionInstances: [{ id: "i", name: "I", solutionId: "s", configValues }] };
  const user = await mock.control("POST", "users", { name: "A", externalUserId: "a", ...owned });
  const opened = await openFromApp(world, "popup", `/external/solutions/p/configure/i?code=code${query}`);
  await opened.messages(1);
  const saved = async () => {
    const { configValues } = (await mock.control("GET", "users")).users[0].solutionInstances[0];
    return Object.fromEntries(configValues.map(({ externalId, value, rawValue }) => [externalId, rawValue ?? value]));
  };
  return { ...opened, saved, token: user.accessTokens[0].token };
}

browserTest("touched fields are saved, and all else stays exactly as it shows", async (world) => {
  const { view, saved, token } = await openWizard(world);
  await view.setViewportSize({ width: 500, height: 300 });
  await view.getByLabel("Flag").check();
  await view.getByLabel("Flag").uncheck();
  await view.getByLabel("Json").fill((await view.getByLabel("Json").inputValue()).replace('"a"', '"b"'));
  await view.getByLabel("Count").click();
  await view.mouse.wheel(0, -100);
  await world.mock.mutate("updateSolutionInstance", { solutionInstanceId: "i", configValues: [{ externalId: "needed", value: null }] }, "__typename", token);
  await view.getByTestId("finish").click();
  await view.getByText("Configuration saved").waitFor({ timeout: 5000 });
  assert.deepEqual(await saved(), { flag: false, needed: "shown", json: BIG.replace('"a"', '"b"'), lines: "a\r\nb", count: 5 });
});

browserTest("a save without an answer shows as such, ends, and is never called cancelled", async (world) => {
  await world.context.clock.install();
  const { view, messages } = await openWizard(world);
  await world.context.route("**/submit/wizard", () => {});
  await world.context.route("**/submit/cancel", (route) => route.abort());
  await view.getByTestId("finish").click();
  await view.getByText("Saving…").waitFor({ timeout: 5000 });
  await world.context.clock.fastForward(15_000);
  await view.getByText("may have been saved").waitFor();
  await view.getByTestId("cancel").click();
  assert.deepEqual((await messages(3)).map(({ type }) => type.split(".").at(-1)), ["ready", "error", "error"]);
  assert.ok(await view.getByTestId("done").isHidden());
});

browserTest("a solution that changed meanwhile asks for the page to be opened again", async (world) => {
  const { view, saved } = await openWizard(world);
  await world.mock.control("PUT", "solutions/s", { ...SOLUTION, configSlots: [...SOLUTION.configSlots, { externalId: "new", title: "New" }] });
  await view.getByTestId("finish").click();
  await view.getByText(/solution has changed.*Open it again/).waitFor({ timeout: 5000 });
  assert.equal((await saved()).count, undefined);
});

browserTest("validation errors that are no plain object are shown as the app's mistake", async (world) => {
  const { view, post, messages } = await openWizard(world, "&customValidation=true");
  let count = 1;
  for (const errors of [[], "", 5]) {
    await view.getByTestId("finish").click();
    await messages(++count);
    await post({ type: "tray.configPopup.client.validation", data: { inProgress: false, errors } });
    assert.match((await messages(++count)).at(-1).err, /plain object/);
  }
});

for (const [path, type, cause] of [
  ["/external/solutions/p/i?code=code", "tray.configPopup.error", /no page at this path/],
  ["/external/auth/new/p?code=code", "tray.authPopup.error", /no page at this path/],
  ["/external/solutions/p/configure/i", "tray.configPopup.error", /no `code`/],
  ["/external/auth/create/p/i/external_slack_authentication?code=code&serviceId=crm", "tray.authPopup.error", /serviceId is "crm"/],
]) {
  browserTest(`${path} shows the app's mistake and posts it`, async (world) => {
    const solutionInstances = [{ id: "i", name: "I", solutionId: "50100000-0000-4000-8000-000000000001" }];
    await world.mock.control("POST", "users", { name: "A", externalUserId: "a", authorizationCodes: [{ code: "code" }], solutionInstances });
    const { view, messages } = await openFromApp(world, "iframe", path);
    await view.getByTestId("error-message").getByText(cause).waitFor({ timeout: 5000 });
    assert.equal((await messages(1))[0].type, type);
  });
}

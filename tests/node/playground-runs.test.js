// What the playground says before a run, and what it keeps of one.

import assert from "node:assert/strict";
import { browserTest } from "./browser.js";
import { FORMS, open } from "./playground.js";

const users = async (mock) => (await mock.control("GET", "users")).users;
const CREATE = (id, selection) => `mutation { ...create } fragment create on Mutation { made: createExternalUser(input: {name: "${id}", externalUserId: "${id}"}) { ${selection} } }`;

for (const [name, form] of Object.entries(FORMS)) {
  browserTest(`${name}: a user's life marks a test user, and ends with their token refused`, async (world) => {
    const { mock, page } = world;
    const { step } = await open(form, world);
    await step("Create a user", "userId");
    assert.equal((await users(mock))[0].isTestUser, false);
    await step("Update the user", "isTestUser");
    assert.equal((await users(mock))[0].isTestUser, true);
    await step("Mint a token", "accessToken");
    await step("Remove the user", "clientMutationId");
    await step("Try their token", "explicit deny");
    await page.locator("#hint").getByText(/HTTP 403.*was removed/).waitFor();
    assert.equal(await page.locator("#steps .done").count(), 5);
    assert.ok(await page.locator("#stale").isHidden());

    await step("Create a user", "userId");
    assert.equal(await page.locator("#steps .done").count(), 1);
  });

  browserTest(`${name}: it says whom a request is about before it runs`, async (world) => {
    const { mock, page } = world;
    const { step, type } = await open(form, world);
    const other = await mock.control("POST", "users", { name: "Other", externalUserId: "other" });
    await step("Create a user", "userId");
    const note = page.locator("#about");
    await type(`mutation { removeExternalUser(input: {userId: "${other.id}"}) { __typename } }`);
    await note.getByText("Other (other), who is not the current user").waitFor();
    await type("{ __typename }");
    await note.waitFor({ state: "hidden" });
    await page.getByLabel("User token").check();
    await page.locator("#user-token").fill(other.accessTokens[0].token);
    await note.getByText(/token of Other \(other\), who is not/).waitFor();
    assert.equal((await mock.control("GET", "requests")).requests.length, 1);
  });

  browserTest(`${name}: only a creation changes the current user, whatever its aliases`, async (world) => {
    const { mock, page } = world;
    const { run, step, type } = await open(form, world);
    const current = page.locator("#current-user");
    const other = await mock.control("POST", "users", { name: "Other", externalUserId: "other" });
    await type(`{ createExternalUser: users(criteria: {userId: "${other.id}"}) { edges { node { userId: id } } } }`);
    await run("userId");
    assert.match(await current.textContent(), /None yet/);

    await type(CREATE("Ann", "hers: userId"));
    await run("hers");
    assert.match(await current.textContent(), /Ann/);
    const [, ann] = await users(mock);
    await type(`mutation { a: authorize(input: {userId: "${ann.id}"}) { minted: accessToken } }`);
    await run("minted");
    assert.equal(await page.locator("#user-token").inputValue(), (await users(mock))[1].accessTokens[0].token);

    await type(CREATE("Bob", "__typename"));
    await run("__typename");
    assert.match(await current.textContent(), /None yet/);
    assert.match(await page.locator("#hint").textContent(), /did not select.*userId/);
    await step("Remove the user", "user_does_not_exist");
    assert.equal((await users(mock)).length, 3);
  });

  browserTest(`${name}: each draft keeps its token, and a new token replaces a typed one and its error`, async (world) => {
    const { mock, page } = world;
    const { pick, run, step } = await open(form, world);
    await step("Create a user", "userId");
    await pick("List users");
    await page.getByLabel("User token").check();
    await pick("Mint a token");
    await pick("List users");
    assert.ok(await page.getByLabel("User token").isChecked());

    await page.locator("#user-token").fill("pasted");
    await run("explicit deny");
    await pick("Get a new token");
    await page.locator("#stale").waitFor({ state: "hidden" });
    assert.equal(await page.locator("#user-token").inputValue(), (await users(mock))[0].accessTokens[0].token);
    assert.equal(await page.locator("#hint").textContent(), "");
  });

  browserTest(`${name}: at 390 px the result is in view, and a dropped connection is one sentence`, async (world) => {
    const { page, context } = world;
    await page.setViewportSize({ width: 390, height: 700 });
    const { run } = await open(form, world);
    await context.route("**/graphql", (route) => route.abort());
    await run("No answer");
    const result = page.locator(form.result);
    assert.doesNotMatch(await result.textContent(), /stack|\.js/);
    const { y } = await result.getByText("No answer").boundingBox();
    assert.ok(y >= 0 && y < 680, String(y));
  });
}

browserTest("a late answer's hint does not replace a newer run's", async (world) => {
  const { mock, page } = world;
  const { run, type } = await open(FORMS["the built-in editor"], world);
  await mock.control("POST", "faults", { status: 500, delayMs: 500 });
  const late = page.waitForResponse((response) => response.status() === 500);
  await run("Waiting");
  while ((await mock.control("GET", "requests")).requests.length === 0);
  await type("{ usrs }");
  await run("usrs");
  await (await late).finished();
  await page.evaluate(() => fetch("_mock/health"));
  assert.match(await page.locator("#hint").textContent(), /usrs/);
});

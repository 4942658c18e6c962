import assert from "node:assert/strict";
import { answerFromPackages, browserTest } from "./browser.js";

const CDN = "https://cdn.jsdelivr.net/**";
const FORMS = {
  GraphiQL: { cdn: answerFromPackages, run: ".graphiql-execute-button", result: ".result-window" },
  "the built-in editor": { cdn: (route) => route.abort(), run: "#plain .primary", result: "#result" },
};

for (const [name, form] of Object.entries(FORMS)) {
  browserTest(`${name} completes the lifecycle with no id copied by hand`, async ({ mock, context, page }) => {
    await context.route(CDN, form.cdn);
    // Held still, the page's timer cannot give up on the CDN because this machine is busy.
    await page.addInitScript(() => {
      const { setTimeout } = window;
      window.setTimeout = (run, delay, ...rest) => setTimeout(run, delay === 1500 ? 60_000 : delay, ...rest);
    });
    await page.goto(mock.graphqlUrl);
    const run = async (expected) => {
      await page.locator(form.run).click();
      await page.locator(form.result).getByText(expected).first().waitFor();
    };
    const step = async (title, expected) => {
      await page.getByRole("button", { name: title }).click();
      await run(expected);
    };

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

// An HTTPS page opens the wizard at Tray's own address.

import "./guard.js";
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { launch } from "../node/browser.js";
import { DIGEST, inRepository, startMock } from "../node/server.js";

/** The app's page, over HTTPS with a certificate from the mock's CA. */
async function serveHostPage(t, home) {
  const request = "req -x509 -newkey rsa:2048 -nodes -keyout app.key -out app.pem -subj /CN=localhost -CA tls/ca.pem -CAkey tls/ca-key.pem";
  const extensions = "-addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE";
  execFileSync("openssl", `${request} ${extensions}`.split(" "), { cwd: home, stdio: "pipe" });
  const [key, cert] = ["app.key", "app.pem"].map((name) => readFileSync(join(home, name)));
  const html = readFileSync(inRepository("tests/node/host.html"));
  const server = createServer({ key, cert }, (_, response) => response.setHeader("content-type", "text/html").end(html));
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return `https://localhost:${server.address().port}`;
}

/** Finishes the wizard in a browser that has the docs' recipe, changed by `adapt`. */
async function finishWizard(t, adapt) {
  const home = mkdtempSync(join(tmpdir(), "tray-mock-test-"));
  t.after(() => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
  const mock = await startMock("--tls-dir", join(home, "tls"));
  t.after(mock.stop);
  const [, recipe] = readFileSync(inRepository("docs/intercept.md"), "utf8").match(/```js\n([^]*?)```/);
  const config = await import(`data:text/javascript,${encodeURIComponent(recipe.replaceAll("8729", new URL(mock.url).port))}`);
  const { launchOptions, ...contextOptions } = { ...config.default.use, ...adapt(home, config.default.use.launchOptions.args) };
  const browser = await launch(launchOptions.args, { env: { ...process.env, HOME: home } });
  try {
    const page = await browser.newPage(contextOptions);
    const user = await mock.newUser("Test User", DIGEST);
    const src = `https://embedded.tray.io/external/solutions/acme/configure/${user.instanceId}?code=${await user.code()}`;
    await page.goto(`${await serveHostPage(t, home)}/?${new URLSearchParams({ src })}`);
    await page.getByRole("button", { name: "iframe" }).click();
    await page.frameLocator("iframe").getByTestId("config-external_recipient").fill("me@example.test");
    await page.frameLocator("iframe").getByTestId("finish").click();
    await page.waitForFunction(() => window.received.some((it) => it.type === "tray.configPopup.finish"));
    assert.equal((await user.saved()).solutionInstances[0].configValues[0].value, "me@example.test");
    // A browser asks for a favicon beside anything that is not one of our pages.
    assert.equal((await fetch(`${mock.url}/favicon.ico`)).status, 404);
    assert.deepEqual([mock.log(), (await mock.control("GET", "unmatched")).requests], ["", []]);
  } finally {
    await browser.close();
  }
}

test("the docs' Playwright recipe finishes the wizard, and the mock has nothing to say", (t) => finishWizard(t, () => ({})));

test("so does a Chromium that checks certificates and trusts the CA", (t) =>
  finishWizard(t, (home, args) => {
    const store = join(home, ".pki/nssdb");
    mkdirSync(store, { recursive: true });
    execFileSync("certutil", ["-d", `sql:${store}`, "-N", "--empty-password"]);
    execFileSync("certutil", ["-d", `sql:${store}`, "-A", "-t", "C,,", "-n", "mock", "-i", join(home, "tls/ca.pem")]);
    return { ignoreHTTPSErrors: false, launchOptions: { args: args.filter((option) => !option.startsWith("--ignore-")) } };
  }));

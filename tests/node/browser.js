// Chromium, and an app on another origin that opens the mock's pages.

import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { chromium } from "playwright-core";
import { inRepository, startMock } from "./server.js";

const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
export const CHROMIUM = process.env.CHROMIUM ?? onPath.find(existsSync);

export function launch(more = [], options = {}) {
  const args = [...more, "--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  return chromium.launch({ executablePath: CHROMIUM, args, ...options });
}

/** Answers a CDN URL from the npm package that the CDN serves, at that same version. */
export function answerFromPackages(route) {
  const [, name, version, file] = route.request().url().match(/\/npm\/([^@]+)@([^/]+)\/(.+)/);
  const folder = inRepository(`tests/node_modules/${name}`);
  assert.equal(JSON.parse(readFileSync(join(folder, "package.json"))).version, version);
  return route.fulfill({ path: join(folder, file), headers: { "access-control-allow-origin": "*" } });
}

/** A test with its own mock and browser. It fails on any script error or unexpected outside request. */
export function browserTest(name, body, options = []) {
  test(name, async (t) => {
    const mock = await startMock(...options);
    t.after(mock.stop);
    const browser = await launch();
    t.after(() => browser.close());
    const context = await browser.newContext();
    const problems = [];
    context.on("weberror", (error) => problems.push(error.error().message));
    context.on("console", (line) => /Content Security Policy/.test(line.text()) && problems.push(line.text()));
    const isOutside = (url) => !["localhost", "127.0.0.1"].includes(url.hostname);
    await context.route(isOutside, (route) => {
      problems.push(`a request to ${route.request().url()}`);
      return route.abort();
    });
    await body({ t, mock, context, page: await context.newPage() });
    assert.deepEqual(problems, []);
  });
}

/** Fails on whatever axe-core finds in our own markup, which includes the names of GraphiQL's text areas. */
export async function assertAccessible(page) {
  await page.evaluate(readFileSync(inRepository("tests/node_modules/axe-core/axe.min.js"), "utf8"));
  const found = await page.evaluate(async () => {
    // With `preload`, it would fetch GraphiQL's style sheet, which the page's policy forbids.
    const ours = await window.axe.run({ exclude: ["#graphiql"] }, { preload: false });
    const labels = await window.axe.run({ runOnly: ["label"], preload: false });
    return [...ours.violations, ...labels.violations].map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target)}`);
  });
  assert.deepEqual(found, []);
}

/** Opens a path of the mock as a `popup` or an `iframe` of the app in host.html. */
export async function openFromApp({ t, mock, page }, mode, path) {
  const html = readFileSync(new URL("host.html", import.meta.url));
  const server = createServer((_, response) => response.setHeader("content-type", "text/html").end(html));
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  await page.goto(`http://127.0.0.1:${server.address().port}/?${new URLSearchParams({ src: mock.url + path })}`);
  const opening = mode === "popup" ? page.waitForEvent("popup") : page.frameLocator("iframe");
  await page.getByRole("button", { name: mode }).click();
  return {
    view: await opening,
    post: (message) => page.evaluate((it) => window.child.postMessage(it, "*"), message),
    /** Waits for this many messages, and returns all that came. */
    async messages(count) {
      await page.waitForFunction((it) => window.received.length >= it, count);
      return page.evaluate(() => window.received);
    },
  };
}

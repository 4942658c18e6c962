// The package under each test runner and runtime.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inProject } from "./project.js";

test("the README's examples run as pasted", () => {
  const blocks = [...readFileSync("node_modules/tray-mock/README.md", "utf8").matchAll(/^```js\n\/\/ (.+)\n([^]*?)^```/gm)];
  const files = Object.fromEntries(blocks.map(([, name, text]) => [name, text]));
  assert.match(inProject("readme", files, "vitest run vitest.spec.js"), /1 passed/);
  assert.match(inProject("readme", files, "playwright test playwright.spec.js"), /1 passed/);
  assert.match(inProject("readme", files, "node --test hooks.test.js"), /pass 1/);
});

const ASK = `const ask = (tray, token, query = "{ __typename }") => fetch(tray.graphqlUrl, {
  method: "POST", body: JSON.stringify({ query }),
  headers: { authorization: "Bearer " + token, "content-type": "application/json" },
});`;
const ISOLATED = `for (const turn of [1, 2]) test("turn " + turn, async ({ tray }) => {
  expect((await ask(tray, "customer-1-token")).status).toBe(200);
  await tray.setClock("2100-01-01T00:00:00Z");
  expect((await ask(tray, "customer-1-token")).status).toBe(403);
  expect((await tray.requests()).length).toBe(2);
  await fetch(tray.url + "/of-an-earlier-test");
});`;
const FAILING = `test("fails", async ({ tray }) => {
  await ask(tray, "mistyped");
  await ask(tray, tray.masterToken, "{ usrs }");
  await ask(tray, tray.masterToken, "{ \\x1b[2J }");
  expect(1).toBe(2);
});`;
const RUNNERS = {
  Vitest: {
    imports: 'import { test } from "tray-mock/vitest"; import { expect } from "vitest";',
    config: { "vitest.config.js": 'export default { test: { provide: { traySeed: "tray.yaml" }, maxWorkers: 2 } };' },
    command: "vitest run",
  },
  Playwright: {
    imports: 'import { test, expect } from "tray-mock/playwright";',
    config: { "playwright.config.js": 'export default { use: { traySeed: "tray.yaml" }, workers: 2, reporter: "list" };' },
    command: "playwright test",
  },
};

for (const [name, { imports, config, command }] of Object.entries(RUNNERS)) {
  test(`${name} gives each test the seeded token afresh, and explains a failure`, () => {
    const passing = imports + ASK + ISOLATED;
    const output = inProject(name, { ...config, "a.spec.js": passing, "b.spec.js": passing + FAILING }, command, 1);
    assert.match(output, /1 failed[^]*4 passed/);
    assert.match(output, /Cannot query field "usrs"[^]*\\u\{1b\}[^]*reached no account:\n.*POST \/graphql {2}403\n.*This token is unknown/);
    assert.equal(output.match(/Requests that tray-mock received/g).length, 1);
    assert.ok(!output.includes("\x1b[2J") && !output.includes("GET /of-an-earlier-test"), output);
  });
}

test("two tests at once are told that they cannot share a seeded token", () => {
  const { imports, config, command } = RUNNERS.Vitest;
  const tests = `let release;
    const released = new Promise((resolve) => (release = resolve));
    for (const turn of [1, 2]) test.concurrent("turn " + turn, ({ tray }) => released);
    test.afterEach(() => release());`;
  assert.match(inProject("concurrent", { ...config, "a.spec.js": imports + tests }, command, 1), /two tests cannot have them at once/);
});

test("a seed's path works under Jest's jsdom environment", () => {
  const spec = `const { TrayMock } = require("tray-mock");
    test("jsdom", async () => {
      const mock = await TrayMock.start();
      expect(await (await mock.account({ seed: "tray.yaml" })).users()).toHaveLength(1);
      await mock.stop();
    });`;
  assert.match(inProject("jsdom", { "package.json": "{}", "a.test.js": spec }, "jest --env jsdom"), /1 passed/);
});

test("Bun starts, steers and stops a server, and ends without a stop too", () => {
  const script = `import { TrayMock } from "tray-mock";
    const mock = await TrayMock.start({ seed: "tray.yaml" });
    console.log(typeof Bun, (await (await mock.testAccount()).users())[0].accessToken);
    await mock.stop();
    await TrayMock.start();`;
  assert.equal(inProject("bun", { "a.js": script }, "bun a.js"), "object customer-1-token\n");
});

test("a call that nock blocks says so", () => {
  const script = `import nock from "nock"; import { TrayMock } from "tray-mock";
    const mock = await TrayMock.start();
    nock.disableNetConnect();
    await mock.clock().catch((error) => console.log(error.message));
    nock.enableNetConnect("localhost");
    await mock.clock();`;
  assert.match(inProject("nock", { "a.js": script }, "node a.js"), /^[^?]*Disallowed net connect.*enableNetConnect\("localhost"\)/);
});

test("connect finds the mock that run started, and refuses a wrong token at once", () => {
  const script = `import { TrayMock } from "tray-mock";
    const mock = await TrayMock.connect();
    await mock.stop();
    await TrayMock.connect({ url: mock.url + "/", masterToken: "wrong" }).catch((error) => console.log(error.code));
    console.log(mock.masterToken, (await (await mock.account()).unmatched()).map(({ status }) => status));`;
  const output = inProject("connect", { "a.js": script }, "tray-mock run --master-token chosen -- node a.js");
  assert.match(output, /^forbidden\nchosen \[ 403 \]\n/);
  assert.match(inProject("connect", {}, "node a.js", 1), /needs a url, or TRAY_MOCK_URL/);
});

// Planted bugs must fail under each runner, and the same tests must pass without them. Some name Tray's
// hosts, so this runs where only loopback exists. Each title starts with its runner's name.

import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { mkdtempSync, readFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { test } from "node:test";
import { TrayMock } from "tray-mock";
import { inProject } from "./project.js";

assert.deepEqual(Object.keys(networkInterfaces()), ["lo"], "start this test with tests/packages/run");

const APP = `const { TRAY_URL: url, TRAY_MASTER_TOKEN: token, BUG: bug } = process.env;
  async function call(query) {
    const headers = { authorization: "Bearer " + token, "content-type": "application/json" };
    return (await (await fetch(url, { method: "POST", headers, body: JSON.stringify({ query }) })).json()).data;
  }
  exports.signUp = async (id) => (await call('mutation { createExternalUser(input: {name: "A", externalUserId: "' + id + '"}) { userId } }')).createExternalUser.userId;
  exports.close = async (id) => bug || call('mutation { removeExternalUser(input: {userId: "' + id + '"}) { clientMutationId } }');
  exports.list = async () => (await call("{ users { edges { node { id } } } }")).users.edges.map(({ node }) => node.id);`;
const SET_ENV = "Object.assign(process.env, { TRAY_URL: tray.graphqlUrl, TRAY_MASTER_TOKEN: tray.masterToken });";
const HOOKS = 'import { afterAll, afterEach, beforeAll, beforeEach, describe, expect } from "vitest";';
const vitestConfig = (options) => ({ "vitest.config.js": `export default { test: ${JSON.stringify(options)} };` });

const RUNNERS = {
  Vitest: (options = "") => ({
    files: { ...vitestConfig({ setupFiles: "./setup.js" }), "setup.js": `import { setUpTray } from "tray-mock/vitest"; globalThis.tray = await setUpTray(${options}); ${SET_ENV}` },
    head: `${HOOKS} import { test } from "vitest"; import app from "./app.cjs";`,
    command: "vitest run --no-file-parallelism",
  }),
  Jest: (options = "") => ({
    files: {
      "package.json": '{"jest": {"setupFilesAfterEnv": ["./setup.js"]}}',
      "setup.js": `module.exports = async () => { globalThis.tray = await require("tray-mock/jest").setUpTray(${options}); ${SET_ENV} };`,
    },
    head: 'const app = require("./app.cjs");',
    command: "jest --runInBand --no-watchman",
  }),
};

function run({ files, head, command }, tests, status, variables = "") {
  const specs = Object.fromEntries([tests].flat().map((text, index) => [`${index}.spec.js`, `${head}\n${text}`]));
  return inProject(randomUUID(), { "app.cjs": APP, ...files, ...specs }, `${variables} ${command}`, status);
}

function assertOneEscaped(output, host) {
  assert.match(output, /1 failed.*1 passed/);
  assert.ok(output.includes(`tried to connect to ${host},`), output);
}

const CLOSING = `let id;
  beforeEach(async () => void (id = await app.signUp("a")));
  for (const turn of [1, 2]) test("closing leaves no user " + turn, async () => {
    await app.close(id);
    expect(await tray.users()).toEqual([]);
  });`;

async function sharedServer(t) {
  const stateFile = `${mkdtempSync("state-")}/state.json`;
  const shared = await TrayMock.start({ stateFile });
  t.after(() => shared.stop());
  const user = await shared.addUser({ name: "Of the stack", externalUserId: "kept" });
  const assertKept = async () => {
    await shared.stop();
    const saved = JSON.parse(readFileSync(stateFile)).users;
    assert.deepEqual(saved.map((one) => [one.id, one.authentications]), [[user.id, undefined]]);
  };
  return { variables: `TRAY_MOCK_URL=${shared.url} OLD_TOKEN=${user.accessToken}`, assertKept };
}

const WIPING = `afterAll(async () => { for (const id of await app.list()) await app.close(id); });
  beforeAll(() => app.signUp("of-a-hook"));
  test("an old token is refused", async () => {
    await app.signUp("of-a-test");
    const reply = await fetch(process.env.TRAY_URL + "?query={__typename}", { headers: { authorization: "Bearer " + process.env.OLD_TOKEN } });
    expect(reply.headers.get("tray-mock-hint")).toMatch("a test run has the server");
  });`;

for (const [name, runner] of Object.entries(RUNNERS)) {
  test(`${name}: a user from a plain beforeEach is in the test's account`, () => {
    assert.match(run(runner(), CLOSING, 0), /2 passed/);
    assert.match(run(runner(), CLOSING, 1, "BUG=1"), /2 failed/);
  });

  test(`${name}: a wider hook's work stays, and that of a test's own hooks does not`, () => {
    const tests = `beforeAll(() => app.signUp("wide"));
      afterEach(() => app.signUp("late"));
      for (const turn of [1, 2]) test("turn " + turn, async () => expect(await app.list()).toHaveLength(1));`;
    assert.match(run(runner(), [tests, tests], 0), /4 passed/);
  });

  test(`${name}: a fault that never fires fails its test once, unless strict is off`, () => {
    const tests = 'test("unfired", async () => void (await tray.addFault({ status: 500 }))); test("next", () => app.signUp("a"));';
    const output = run(runner(), tests, 1);
    assert.match(output, /1 failed.*1 passed/);
    assert.equal(output.match(/^ *(Error: )?tray-mock: the test/gm).length, 1);
    assert.match(run(runner("{ strict: false }"), tests, 0), /may have proved nothing/);
  });

  test(`${name}: a swallowed connection to Tray fails its test, or the run, and names the host`, () => {
    const call = (host) => `fetch("https://${host}/graphql").catch(() => {})`;
    const output = run(runner(), `test("escapes", async () => void (await ${call("eu1.tray.io")})); test("next", () => {});`, 1, "HTTPS_PROXY=http://localhost:1");
    assertOneEscaped(output, "eu1.tray.io");
    assert.match(run(runner(), `afterAll(async () => void (await ${call("a.trayapp.io")})); test("a", () => {});`, 1), /connect to a\.trayapp\.io/);
  });

  test(`${name}: no hook and no old token reaches a shared server's own users`, async (t) => {
    const { variables, assertKept } = await sharedServer(t);
    assert.match(run(runner("{ fixedToken: true }"), [WIPING, WIPING], 0, variables), /2 passed/);
    await assertKept();
  });
}

const FIXTURE = `${HOOKS} import { test } from "tray-mock/vitest";`;
const plain = (options = {}) => ({ files: vitestConfig(options), head: FIXTURE, command: "vitest run" });

test("Vitest: the last release's set-up has a plain beforeEach in the test's account too", () => {
  const setup = `import { TrayMock } from "tray-mock"; const tray = await TrayMock.start(); process.env.TRAY_MOCK_URL = tray.url; ${SET_ENV}`;
  const runner = plain({ setupFiles: "./setup.js", provide: { trayFixedToken: true } });
  runner.files["setup.js"] = setup;
  const tests = `import app from "./app.cjs"; ${CLOSING.replace("turn, async ()", "turn, async ({ tray })")}`;
  assert.match(run(runner, tests, 0), /2 passed/);
  assert.match(run(runner, tests, 1, "BUG=1"), /2 failed/);
});

test("Vitest: with no settings, an app that reads the token once acts in each test", () => {
  const tests = `for (const turn of [1, 2]) test("turn " + turn, async ({ tray }) => {
    ${SET_ENV}
    const { default: app } = await import("./app.cjs");
    await app.close(await app.signUp("a"));
    expect(await tray.users()).toEqual([]);
  });`;
  assert.match(run(plain(), tests, 0), /2 passed/);
  assert.match(run(plain(), tests, 1, "BUG=1"), /2 failed/);
});

test("Vitest: test.extend sets the seed, strictness and the fixed token", async (t) => {
  const { variables } = await sharedServer(t);
  const tests = `test.extend({ traySeed: "tray.yaml", trayStrict: false }).extend({ trayFixedToken: true })("extended", async ({ tray }) => {
    expect([tray.url, (await tray.users())[0].accessToken]).toEqual([process.env.TRAY_MOCK_URL, "customer-1-token"]);
    await tray.addFault({ status: 500 });
  });`;
  assert.match(run(plain(), tests, 0, variables), /may have proved nothing/);
});

test("Vitest: a fixture that throws in teardown does not leave the test's work behind, and a strict failure skips none", () => {
  const tests = `const throwing = test.extend({ other: async ({ tray }, use) => { await use(1); throw new Error("in teardown"); } });
    throwing("throws", async ({ other, tray }) => void (await tray.addUser({ name: "A", externalUserId: "a" })));
    let isTornDown = false;
    const tidy = test.extend({ other: async ({}, use) => { await use(1); isTornDown = true; } });
    tidy("unfired", async ({ other, tray }) => void (await tray.addFault({ status: 500 })));
    test("next", async ({ tray }) => expect([await tray.users(), isTornDown]).toEqual([[], true]));`;
  assert.match(run(plain(), tests, 1), /2 failed.*1 passed/);
});

test("Vitest: a test that asks for no fixture starts no server, and concurrent tests get an account each", () => {
  assert.match(run(plain(), 'test("plain", () => {});', 0, "TRAY_MOCK_BIN=/nothing"), /1 passed/);
  const tests = `for (const turn of [1, 2, 3]) test.concurrent("turn " + turn, async ({ tray }) => {
    await tray.addUser({ name: "A", externalUserId: "a" });
  });`;
  assert.match(run(plain(), tests, 0), /3 passed/);
});

for (const pool of ["vmThreads", "vmForks"]) {
  test(`Vitest: the files of a worker in ${pool} share one server`, () => {
    const spec = `import { appendFileSync } from "node:fs";
      beforeAll(() => app.signUp("a"));
      test("a", () => appendFileSync("urls", tray.url + "\\n"));`;
    const runner = { ...RUNNERS.Vitest(), command: `vitest run --pool ${pool} --maxWorkers 2 && node -p 'new Set(fs.readFileSync("urls", "utf8").trim().split("\\n")).size + " servers"'` };
    assert.match(run(runner, Array(6).fill(spec), 0), /6 passed[^]*\b[12] servers/);
  });
}

for (const [name, setUp] of Object.entries({
  nock: 'import nock from "nock"; nock.disableNetConnect(); nock.enableNetConnect("api.tray.io"); nock("https://tray.io").get("/").reply(200);',
  msw: `import { http, HttpResponse, passthrough } from "msw"; import { setupServer } from "msw/node";
    setupServer(http.get("https://tray.io/", () => HttpResponse.json({})), http.all("https://api.tray.io/", passthrough)).listen({ onUnhandledRequest: "error" });`,
})) {
  test(`Vitest: beside ${name}, a stubbed host of Tray's passes and a real one fails`, () => {
    const tests = `${setUp}
      test("stubbed", async () => expect((await fetch("https://tray.io/")).status).toBe(200));
      test("real", async () => void (await fetch("https://api.tray.io/").catch(() => {})));`;
    assertOneEscaped(run(RUNNERS.Vitest(), tests, 1), "api.tray.io");
  });
}

test("Playwright: hooks and tests act in the run's account on a shared server, and only a wide hook's work stays", async (t) => {
  const { variables, assertKept } = await sharedServer(t);
  const runner = {
    files: { "playwright.config.js": 'export default { workers: 1, reporter: "list", use: { trayFixedToken: true } };' },
    head: 'import { expect, test } from "tray-mock/playwright"; import app from "./app.cjs"; const { afterAll, beforeAll, beforeEach } = test;',
    command: "playwright test",
  };
  const settings = `${variables}; export TRAY_MOCK_URL OLD_TOKEN; TRAY_URL=$TRAY_MOCK_URL/graphql TRAY_MASTER_TOKEN=tray-mock-master-token`;
  const closing = CLOSING.replace("turn, async ()", "turn, async ({ tray })");
  const wide = `${WIPING} test("wide", async () => expect(await app.list()).toHaveLength(1));`;
  assert.match(run(runner, [wide, closing], 0, settings), /4 passed/);
  assert.match(run(runner, closing, 1, `${settings} BUG=1`), /2 failed/);
  await assertKept();
});

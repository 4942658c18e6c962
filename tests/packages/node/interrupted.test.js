// An interrupted run leaves no account and no server behind.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { TrayMock } from "tray-mock";
import { ENV, inProject, project } from "./project.js";

const shared = await TrayMock.start();
const BORROW = { borrowMasterToken: true };

async function untilFree() {
  while (!(await shared.account(BORROW).then((account) => account.delete().then(() => true), () => false))) await sleep(20);
}

/** Starts a command as the leader of its own process group, and waits until it prints "waiting". */
async function waiting(t, name, files, [command, ...words]) {
  const env = { ...ENV, TRAY_MOCK_URL: shared.url };
  const child = spawn(command, words, { cwd: project(name, files), env, detached: true, stdio: ["pipe", "pipe", "inherit"] });
  t.after(() => child.kill("SIGKILL"));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  while (!(await lines.next()).value.includes("waiting"));
  return { child, lines };
}

for (const signal of ["SIGINT", "SIGKILL"]) {
  test(`${signal} during a Vitest test frees the shared server`, { timeout: 60_000 }, async (t) => {
    const spec = `import { test } from "tray-mock/vitest";
      test.extend({ trayFixedToken: true })("a", ({ tray }) => new Promise(() => console.log("waiting")), 60_000);`;
    const { child } = await waiting(t, "killed", { "a.spec.js": spec }, ["vitest", "run"]);
    await assert.rejects(shared.account(BORROW), /DELETE \/_mock\/accounts/);
    process.kill(-child.pid, signal);
    await untilFree();
  });
}

for (const [name, setUp] of Object.entries({
  "no HTTP mock": "",
  nock: 'const { default: nock } = await import("nock"); nock.disableNetConnect(); nock.enableNetConnect("localhost");',
  msw: `const { http, passthrough } = await import("msw"), { setupServer } = await import("msw/node");
    setupServer(http.all(process.env.TRAY_MOCK_URL + "/*", passthrough)).listen({ onUnhandledRequest: "error" });`,
})) {
  test(`under ${name}, a forgotten account keeps no process alive and ends with it`, { timeout: 60_000 }, async (t) => {
    const script = `import { TrayMock } from "tray-mock"; ${setUp}
      const tray = await (await TrayMock.connect()).testAccount(${JSON.stringify(BORROW)});
      await tray.users();
      console.log("waiting");
      process.stdin.resume();`;
    const { child } = await waiting(t, "forgotten", { "a.js": script }, ["node", "a.js"]);
    await assert.rejects(shared.account(BORROW), { code: "token_taken" });
    child.stdin.end();
    assert.deepEqual(await once(child, "exit"), [0, null]);
    await untilFree();
  });
}

test("a test's account on a shared server gives the server's refusals", async () => {
  const mock = await TrayMock.connect({ url: shared.url });
  await assert.rejects(mock.testAccount({ rateLimt: true }), { code: "invalid_request", message: /rateLimt/ });
  await (await mock.testAccount({ seed: { users: [{ name: "Zoë", externalUserId: "z" }] } })).delete();
});

test("Ctrl-C does not reach a server that the package started", { timeout: 60_000 }, async (t) => {
  const script = `import { TrayMock } from "tray-mock"; import { readFileSync } from "node:fs";
    await TrayMock.start();
    const [server] = readFileSync("/proc/self/task/" + process.pid + "/children", "utf8").split(" ");
    console.log("waiting\\n" + readFileSync("/proc/" + server + "/stat", "utf8").split(" ")[4]);`;
  const { child, lines } = await waiting(t, "group", { "a.js": script }, ["node", "a.js"]);
  const group = Number((await lines.next()).value);
  assert.ok(group > 0 && group !== child.pid);
});

test("teardown survives a server that is gone", () => {
  const spec = 'import { test } from "tray-mock/vitest"; test("a", ({ tray, trayMock }) => trayMock.stop());';
  assert.match(inProject("gone", { "a.spec.js": spec }, "vitest run"), /1 passed/);
});

test("a relative seed is found from the root of a Vitest monorepo", () => {
  const files = {
    "vitest.config.js": 'export default { test: { projects: ["packages/*"] } };',
    "packages/a/vitest.config.js": 'export default { test: { provide: { traySeed: "seeds/own.yaml" } } };',
    "packages/a/seeds/own.yaml": "users: [{name: Own, externalUserId: o}]",
    "packages/a/tests/a.spec.js": `import { test } from "tray-mock/vitest";
      test("a", async ({ tray, expect }) => expect((await tray.users())[0].name).toBe("Own"));`,
  };
  assert.match(inProject("monorepo", files, "vitest run"), /1 passed/);
});

test("the README's Jest recipe has one server at a time", () => {
  const [, recipe] = readFileSync("node_modules/tray-mock/README.md", "utf8").match(/^```js\n\/\/ jest.test.js\n([^]*?)^```/m);
  const count = `test("servers", () => {
    expect(require("node:fs").readFileSync("/proc/self/task/" + process.pid + "/children", "utf8").trim().split(" ")).toHaveLength(1);
  });`;
  const files = Object.fromEntries(Array.from({ length: 25 }, (_, number) => [`${number}.test.js`, recipe + count]));
  assert.match(inProject("jest", { ...files, "package.json": "{}" }, "jest --runInBand --no-watchman"), /50 passed/);
});

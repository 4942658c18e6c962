import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { TrayMock } from "tray-mock";

const START = 'require("tray-mock").TrayMock.start().then((it) => console.log(it.url));';
const answers = (url) => fetch(`${url.trim()}/_mock/health`).then(() => true, () => false);

async function untilGone(url) {
  while (await answers(url)) await setImmediate();
}

test("a server that cannot start gives its stderr", async () => {
  await assert.rejects(TrayMock.start({ seed: { user: [] } }), /unknown field `user`/);
  await assert.rejects(TrayMock.start({ rateLimt: true }), /--rate-limt/);
});

test("stop ends the server, and can be repeated", async () => {
  const mock = await TrayMock.start();
  await mock.stop();
  await mock.stop();
  await assert.rejects(mock.clock(), /Was it stopped/);
});

test("a forgotten stop keeps nothing alive", { timeout: 60_000 }, async () => {
  const { status, stdout } = spawnSync("node", ["-e", START], { encoding: "utf8", timeout: 30_000 });
  assert.equal(status, 0);
  assert.match(stdout, /^http:/);
  await untilGone(stdout);
});

test("the server does not outlive a killed process", { timeout: 60_000 }, async () => {
  const tests = spawn("node", ["-e", `${START} process.stdin.resume()`]);
  const url = String(await once(tests.stdout, "data"));
  assert.ok(await answers(url));
  tests.kill("SIGKILL");
  await untilGone(url);
});

test("an unsupported platform names TRAY_MOCK_BIN", () => {
  const { stderr } = spawnSync("node", ["-e", `Object.defineProperty(process, "arch", {value: "vax"}); ${START}`], { encoding: "utf8" });
  assert.match(stderr, /no binary for \w+-vax.*TRAY_MOCK_BIN/);
});

test("the command line passes on status and signals", async () => {
  assert.equal(spawnSync("npx", ["--no", "--", "tray-mock", "run", "--", "node", "-e", "process.exit(7)"]).status, 7);
  const server = spawn("node_modules/.bin/tray-mock", ["--port", "0", "--json"]);
  const { url } = JSON.parse(await once(server.stdout, "data"));
  server.kill("SIGTERM");
  assert.deepEqual(await once(server, "exit"), [0, null]);
  assert.equal(await answers(url), false);
});

test("the package has the binary's version, and no script or dependency", () => {
  const { version, scripts, dependencies } = JSON.parse(readFileSync("node_modules/tray-mock/package.json"));
  assert.equal(String(spawnSync("node_modules/.bin/tray-mock", ["--version"]).stdout), `tray-mock ${version}\n`);
  assert.deepEqual([scripts, dependencies], [undefined, undefined]);
});

// Tools that stand between `tray-mock run --intercept` and the app, and change its environment.

import assert from "node:assert/strict";
import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { BINARY } from "../node/server.js";
import { ANSWER, APPS, assertReachesMock, intercepted, project, start } from "./intercepted.js";

const APP = join(APPS, "app.cjs");
const TOKEN = { TRAY_MOCK_MASTER_TOKEN: "tray-mock-master-token" };

test("a script that sets NODE_OPTIONS", (t) => {
  const cwd = project(t, { "package.json": { scripts: { test: `NODE_OPTIONS=--max-old-space-size=4096 node ${APP} fetch` } } });
  return assertReachesMock(["npm", "test"], { cwd });
});

test("turbo in strict mode", (t) => {
  const cwd = project(t, {
    "package.json": { name: "root", packageManager: "npm@10.0.0", workspaces: ["app"] },
    "package-lock.json": { lockfileVersion: 3, packages: { "": { workspaces: ["app"] }, app: {} } },
    "turbo.json": { tasks: { test: { cache: false } } },
    "app/package.json": { name: "app", scripts: { test: `node ${APP} fetch` } },
  });
  return assertReachesMock(["turbo", "run", "test", "--env-mode", "strict"], { cwd, env: { HOME: cwd, TURBO_TELEMETRY_DISABLED: "1" } });
});

for (const [name, script] of Object.entries({
  "a worker with an environment of its own": "new worker_threads.Worker(app, { argv: ['fetch'], env })",
  "a worker with arguments of its own": "new worker_threads.Worker(app, { argv: ['fetch'], execArgv: [] })",
  "a forked child with an environment of its own": "child_process.fork(app, ['fetch'], { env, execArgv: [] })",
  "a waited-for child with an environment of its own": "child_process.execFileSync(process.execPath, [app, 'fetch'], { env, stdio: 'inherit' })",
})) {
  test(name, () => assertReachesMock(["node", "-e", `const app = ${JSON.stringify(APP)}, env = ${JSON.stringify(TOKEN)}; ${script}`]));
}

test("a version manager's shim that falls back on the next node in PATH", async (t) => {
  // As nodenv and mise do when no version is pinned.
  const shim = '#!/bin/sh\nexec "$(PATH=$(echo "$PATH" | sed "s|$(dirname "$0"):||") command -v node)" "$@"\n';
  const folder = project(t, { "shims/node": shim });
  chmodSync(join(folder, "shims/node"), 0o755);
  const env = { PATH: `${folder}/shims:${process.env.PATH}` };
  assert.equal((await intercepted(["timeout", "20", "node", "-v"], { env })).stdout.trim(), process.version);
  const child = `child_process.execSync("NODE_OPTIONS= node ${APP} fetch", { stdio: "inherit" })`;
  await assertReachesMock(["node", "-e", child], { env });
});

test("the launcher hands Node every variable as it is", async () => {
  const env = { "my.key": "1", folder: "x", option: "y", IFS: "z" };
  const { stdout, stderr } = await intercepted(["node", "-p", "JSON.stringify(process.env)"], { env });
  const seen = JSON.parse(stdout);
  assert.deepEqual(Object.keys(env).map((name) => seen[name]), Object.values(env), stderr);
});

test("Node's permission model, with what the docs say to allow", async (t) => {
  const cwd = project(t, { "temporary/.keep": "" });
  const flag = process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission";
  const script = `fetch("https://tray.io/graphql?query={__typename}", { headers: { authorization: "Bearer tray-mock-master-token" } })
    .then((reply) => reply.text()).then(console.log)`;
  const allowed = [`--allow-fs-read=${cwd}/temporary/tray-mock-run-*`, "--allow-net"].filter((option) => process.allowedNodeEnvironmentFlags.has(option));
  await assertReachesMock(["node", flag, ...allowed, "-e", script], { env: { TMPDIR: join(cwd, "temporary") } });
});

test("Bun's other commands", async (t) => {
  const cwd = project(t, { "package.json": { scripts: { app: `bun ${APP} https` } }, "a.test.js": `require("bun:test").test("a", () => {});` });
  await assertReachesMock(["sh", "-c", "bun install && bun test && bun run app"], { cwd, env: { HOME: cwd } });
});

test("a temporary folder with a space and a quote in its name", async (t) => {
  // Without a UTF-8 locale, Java can open no file whose name is not ASCII.
  const env = { TMPDIR: join(project(t, { "Zoë's files/.keep": "" }), "Zoë's files"), LANG: "C.UTF-8" };
  for (const command of [["node", APP, "fetch"], ["bun", APP, "https"], ["php", "app.php"], ["java", "App.java"]]) await assertReachesMock(command, { env });
});

test("in a run inside a run, the inner one wins", async () => {
  const inner = [BINARY, "run", "--intercept", "--master-token", "inner", "--"];
  for (const command of [["node", APP, "fetch"], ["java", "App.java"]]) {
    const { stderr } = await assertReachesMock(["npm", "exec", "--call", [...inner, ...command].join(" ")]);
    assert.doesNotMatch(stderr, /keep your proxy/);
  }
});

function nextProject(t) {
  const page = `export default ({ answer }) => <pre dangerouslySetInnerHTML={{ __html: answer }} />;
    export async function getStaticProps() {
      const headers = { authorization: "Bearer tray-mock-master-token" };
      return { props: { answer: await (await fetch("https://tray.io/graphql?query={__typename}", { headers })).text() } };
    }`;
  const cwd = project(t, { "package.json": {}, "own.cjs": "console.log('own preload')", "pages/index.js": page });
  return { cwd, env: { HOME: cwd, NEXT_TELEMETRY_DISABLED: "1", NODE_OPTIONS: `--require ${join(cwd, "own.cjs")}` } };
}

test("next build, beside the user's own --require", async (t) => {
  const settings = nextProject(t);
  const { status, stdout, stderr } = await intercepted(["next", "build", "--no-lint"], settings);
  assert.equal(status, 0, stdout + stderr);
  assert.ok(readFileSync(join(settings.cwd, ".next/server/pages/index.html"), "utf8").includes(ANSWER));
});

test("next dev, beside the user's own --require", async (t) => {
  const dev = start(["next", "dev", "--hostname", "127.0.0.1", "--port", "0"], nextProject(t));
  const ended = once(dev, "exit");
  dev.stderr.resume();
  try {
    let url;
    for await (const line of createInterface(dev.stdout)) {
      url ??= line.match(/http:\/\/127\.0\.0\.1:\d+/)?.[0];
      if (line.includes("Ready")) break;
    }
    dev.stdout.resume();
    const page = await (await fetch(url, { signal: AbortSignal.timeout(180_000) })).text();
    assert.ok(page.includes(ANSWER), page.slice(-1500));
  } finally {
    dev.kill();
    await ended;
  }
});

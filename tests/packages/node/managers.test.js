// The tarball under each package manager. The only registry is a stand-in that has nothing.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";

const tool = (path) => `node ${resolve("node_modules", path)}`;
const [pnpm, yarn1, yarn] = ["pnpm/bin/pnpm.cjs", "yarn/bin/yarn.js", "@yarnpkg/cli-dist/bin/yarn.js"].map(tool);
const MANAGERS = {
  npm: ["npm install -D ./tray-mock.tgz", "npm ci", "npm test"],
  pnpm: [`${pnpm} add -D ./tray-mock.tgz`, `${pnpm} install --frozen-lockfile`, `${pnpm} test`],
  "Yarn 1": [`${yarn1} add -D file:./tray-mock.tgz`, `${yarn1} install --frozen-lockfile`, `${yarn1} test`],
  "Yarn with Plug'n'Play": [`${yarn} add -D tray-mock@file:./tray-mock.tgz`, `${yarn} install --immutable`, `${yarn} test`],
};

for (const [name, [add, installFromLock, runTests]] of Object.entries(MANAGERS)) {
  test(`${name} installs and runs it with no registry`, async (t) => {
    const asked = [];
    const registry = createServer((request, response) => asked.push(request.url) && response.writeHead(404).end());
    await once(registry.listen(0, "127.0.0.1"), "listening");
    const cwd = mkdtempSync(join(tmpdir(), "tray-mock-manager-"));
    t.after(() => registry.close(() => rmSync(cwd, { recursive: true })));
    const url = `http://127.0.0.1:${registry.address().port}`;
    const settings = { npm_config_registry: url, npm_config_audit: "false", npm_config_update_notifier: "false" };
    const env = { PATH: process.env.PATH, HOME: join(cwd, ".home"), YARN_ENABLE_TELEMETRY: "0", ...settings };
    writeFileSync(join(cwd, ".yarnrc"), `registry "${url}"\ndisable-self-update-check true\n`);
    writeFileSync(join(cwd, ".yarnrc.yml"), `npmRegistryServer: "${url}"\nenableNetwork: false\n`);
    copyFileSync("tray-mock.tgz", join(cwd, "tray-mock.tgz"));
    writeFileSync(join(cwd, "package.json"), JSON.stringify({ name: "app", type: "module", scripts: { test: "tray-mock --version && node app.mjs" } }));
    writeFileSync(join(cwd, "app.mjs"), 'import { TrayMock } from "tray-mock"; console.log(await (await TrayMock.start()).users());');

    const script = [add, "rm -rf node_modules .yarn .pnp.*", installFromLock, runTests].join(" && ");
    const { stdout } = await promisify(execFile)("sh", ["-c", script], { cwd, env, timeout: 120_000 });
    assert.match(stdout, /^tray-mock \d.*\n\[\]$/m);
    assert.deepEqual(asked, []);
  });
}

test("the package names no other package to install, and no platform", () => {
  const { optionalDependencies, peerDependencies, os, cpu } = JSON.parse(readFileSync("node_modules/tray-mock/package.json"));
  assert.deepEqual([optionalDependencies, peerDependencies, os, cpu], Array(4).fill(undefined));
});

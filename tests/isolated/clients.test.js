// Apps with Tray's URLs in their source, under `tray-mock run --intercept`.

import "./guard.js";
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { BINARY, inRepository } from "../node/server.js";

const PYTHON = process.env.PYTHON ?? inRepository("target/venv/bin/python");
const CURL = `curl -sS https://tray.io/graphql -H "Authorization: Bearer $TRAY_MOCK_MASTER_TOKEN" --json '{"query": "{ __typename }"}'`;

function intercepted(...command) {
  const options = { cwd: inRepository("tests/isolated/apps"), encoding: "utf8", env: { PATH: process.env.PATH } };
  return spawnSync(BINARY, ["run", "--intercept", "--", ...command], options);
}

for (const command of [
  ...["fetch", "node-fetch", "axios", "axios0", "graphql-request"].map((client) => ["node", "app.cjs", client]),
  ...["requests", "httpx", "strict-urllib"].map((client) => [PYTHON, "app.py", client]),
  ["java", "App.java"],
  ["sh", "-c", CURL],
]) {
  test(`${command.at(-1).slice(0, 15)} reaches the mock`, () => {
    const { status, stdout, stderr } = intercepted(...command);
    assert.equal(status, 0, stderr);
    assert.deepEqual(JSON.parse(stdout), { data: { __typename: "Query" } });
  });
}

test("the certificate is good for each kind of Tray's hosts, and loopback is reached directly", () => {
  const hosts = ["api.eu1.tray.io", "embedded.ap1.tray.io", "app.tray.io", "acme.integration-configuration.com"];
  const urls = [...hosts.map((host) => `https://${host}`), "$TRAY_MOCK_URL"].map((it) => `${it}/_mock/health`);
  const { stdout, stderr } = intercepted("sh", "-c", `curl -sS ${urls.join(" ")}`);
  assert.equal(stdout.match(/"status":"ok"/g)?.length, urls.length, stderr);
});

test("another host is refused, and the log says how to exempt it", () => {
  const { status, stderr } = intercepted("curl", "-sS", "https://api.example.test/");
  assert.equal(status, 56);
  assert.match(stderr, /api\.example\.test is not one of Tray's hosts.*NO_PROXY/);
});

for (const client of ["fetch", "axios"]) {
  test(`${client} without the CA gets a log line that says how to trust it`, () => {
    const { status, stderr } = intercepted("env", "-u", "NODE_EXTRA_CA_CERTS", "-u", "https_proxy", "-u", "HTTPS_PROXY",
      "-u", "npm_config_https_proxy", "node", "app.cjs", client);
    assert.equal(status, 1);
    assert.match(stderr, /have it trust .*ca\.pem/);
  });
}

// The code in docs/testing.md. Its app names Tray's host, so this runs where only loopback exists.
// Fixed ports are free there too.

import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { mkdtempSync, readFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { test } from "node:test";
import { TrayMock } from "tray-mock";
import { inProject } from "./project.js";

assert.deepEqual(Object.keys(networkInterfaces()), ["lo"], "start this test with tests/packages/run");

const section = (title) => readFileSync("testing.md", "utf8").split(/^## /m).find((text) => text.startsWith(title));

/** Each block's first line names its file. Every test file comes twice, so that state left by one would fail the other. */
function files(...titles) {
  const found = {};
  for (const [, text, name] of ["The example app", ...titles].map(section).join("").matchAll(/^```\w+\n((?:\/\/|#) (\S+)\n[^]*?)^```/gm)) {
    found[name] = text;
    if (/^test_|\.(spec|test)\./.test(name)) found[name.replace(".", "_again.")] = text;
  }
  // One app serves both files.
  if (found["test_server.py"]) {
    found["test_server.py"] += found["test_server.py"].match(/^def test_[^]*/m)[0].replace("(", "_again(");
    delete found["test_server_again.py"];
  }
  return found;
}

/** Runs each of a section's commands, which must pass two tests and have nothing to say. */
function assertPasses(title, project) {
  const lines = section(title).match(/^```sh\n([^]*?)\n```/m)[1].split("\n");
  const exports = lines.filter((line) => line.startsWith("export "));
  for (const command of lines.slice(exports.length)) {
    const output = inProject(randomUUID(), project, [...exports, command].join("\n"));
    assert.match(output, /\b2 passed/, command);
    assert.doesNotMatch(output.replace(/^(plugins|rootdir): .*| at .*/gm, ""), /tray-mock|warning/, command);
  }
}

for (const title of ["Pass the settings", "Settings read at import", "An app in another process"]) {
  test(title, () => assertPasses(title, files(title)));
}

test("Tray's URLs in the source", () => assertPasses("Tray's URLs in the source", files("An app in another process")));

test("a shared server keeps its own data and state file", async (t) => {
  const stateFile = `${mkdtempSync("state-")}/state.json`;
  const shared = await TrayMock.start({ port: 8729, stateFile });
  t.after(() => shared.stop());
  await shared.addUser({ name: "Kept", externalUserId: "customer-1" });
  const before = await shared.state();
  assertPasses("A shared server", files("An app in another process"));
  assert.deepEqual(await shared.requests(), []);
  await shared.stop();
  assert.deepEqual(JSON.parse(readFileSync(stateFile)), { ...before, restarts: 0 });
});

test("the recipes", () => {
  assert.match(inProject(randomUUID(), files("Settings read at import", "Recipes"), "vitest run"), /14 passed/);
});

test("without the fixed token, an app in the default account fails a strict test that would have passed", () => {
  const project = files("An app in another process");
  project["pytest.ini"] = "[pytest]\ntray_strict = true";
  project["conftest.py"] = "import pytest, tray_mock\n@pytest.fixture(name='tray_mock')\ndef shared(): return tray_mock.TrayMock.connect()";
  project["test_server.py"] = project["test_server.py"].replaceAll(/assert reply.*/g, "assert reply.ok");
  const output = inProject(randomUUID(), project, "TRAY_MASTER_TOKEN=tray-mock-master-token tray-mock run --intercept -- pytest", 1);
  assert.match(output, /never fired[^]*tray_fixed_token[^]*2 failed/);
});

// The code in docs/testing.md, and that of the last release. Its app names Tray's host, so this runs
// where only loopback exists. Fixed ports are free there too.

import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { mkdtempSync, readFileSync, readdirSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { test } from "node:test";
import { TrayMock } from "tray-mock";
import { inProject } from "./project.js";

assert.deepEqual(Object.keys(networkInterfaces()), ["lo"], "start this test with tests/packages/run");

function guide(name) {
  const section = (title) => readFileSync(name, "utf8").split(/^## /m).find((text) => text.startsWith(title));
  return {
    /** Each block's first line names its file. Every test file comes twice, so that state left by one would fail the other. */
    files(...titles) {
      // The last release had its app in the guide.
      const app = section("The example app") ? [] : readdirSync("example-app");
      const found = Object.fromEntries(app.map((name) => [name, readFileSync(`example-app/${name}`, "utf8")]));
      for (const [, text, name] of ["The example app", ...titles].map(section).join("").matchAll(/^```\w+\n((?:\/\/|#) (\S+)\n[^]*?)^```/gm)) {
        found[name] = text;
        if (/^test_|\.(spec|test|e2e)\./.test(name)) found[name.replace(".", "_again.")] = text;
      }
      // One app serves both files.
      if (found["test_server.py"]) {
        found["test_server.py"] += found["test_server.py"].match(/^def test_[^]*/m)[0].replace("(", "_again(");
        delete found["test_server_again.py"];
      }
      return found;
    },
    commands(title) {
      const lines = [...section(title).matchAll(/^```sh\n([^]*?)\n```/gm)].flatMap(([, text]) => text.split("\n"));
      const exports = lines.filter((line) => line.startsWith("export "));
      return lines.slice(exports.length).map((command) => [...exports, command].join("\n"));
    },
  };
}

const today = guide("testing.md");
const released = guide("testing-released.md");

/** Each command must pass and have nothing to say. */
function assertPasses(commands, project) {
  for (const command of commands) {
    const output = inProject(randomUUID(), project, command);
    assert.match(output, /\b2 passed|pass 1\b/, command);
    assert.doesNotMatch(output.replace(/^(plugins|rootdir): .*| at .*/gm, ""), /tray-mock|warning/, command);
  }
}

async function assertLeavesServerAlone(options, commands, project) {
  const stateFile = `${mkdtempSync("state-")}/state.json`;
  const shared = await TrayMock.start({ port: 8729, stateFile, ...options });
  await shared.addUser({ name: "Kept", externalUserId: "kept" });
  const before = await shared.state();
  try {
    assertPasses(commands, project);
    assert.deepEqual(await shared.requests(), []);
  } finally {
    await shared.stop();
  }
  assert.deepEqual(JSON.parse(readFileSync(stateFile)).users, before.users);
}

test("the set-up for pytest", () => assertPasses(["pytest", "pytest -n 2"], today.files("Set up")));
test("the set-up for Vitest", () => assertPasses(["vitest run"], today.files("Set up")));
test("other runners", () => assertPasses(today.commands("Other runners"), today.files("Other runners")));

test("a shared server on docker/seed.yaml keeps its own data and state file", async () => {
  const project = today.files("Set up");
  const [shared, intercepted] = today.commands("A shared server");
  project["tray.setup.js"] = project["tray.setup.js"].replace("setUpTray()", "setUpTray({ fixedToken: true })");
  const vitest = "TRAY_MOCK_URL=http://localhost:8729 vitest run --no-file-parallelism";
  await assertLeavesServerAlone({ seed: "docker-seed.yaml" }, [shared, vitest], project);
  project["pytest.ini"] = project["pytest.ini"].replace(/.*TRAY_URL.*\n/, "");
  assertPasses([intercepted], project);
});

const JOURNEYS = [
  {
    runner: "pytest",
    app: "app.py",
    command: "pytest -rf test_journey.py",
    bugs: [
      ["47 * 3600", "49 * 3600", "test_token_is_refreshed"],
      ["?code={code}", "?token={code}", "test_wizard_url_works_once"],
      ["enabled: true", "enabled: false", "test_configured_instance_is_enabled"],
      ["== 503", "== 502", "test_event_is_retried_after_a_503"],
      ['if "errors" in reply', "if False", "test_errors_in_a_200_reply_are_raised"],
      ["removeExternalUser", "authorize", "test_background_job_closes_the_account"],
    ],
  },
  {
    runner: "Vitest",
    app: "app.cjs",
    command: "vitest run journey.spec.js",
    bugs: [
      ["47 * 3600", "49 * 3600", "the token is refreshed"],
      ["?code=", "?token=", "the wizard's URL works once"],
      ["enabled: true", "enabled: false", "a configured instance is enabled"],
      ["=== 503", "=== 502", "an event is retried after a 503"],
      ["if (errors)", "if (false)", "errors in a 200 reply are thrown"],
      ["removeExternalUser", "authorize", "a background job closes the account"],
    ],
  },
];

for (const { runner, app, command, bugs } of JOURNEYS) {
  test(`the journey for ${runner} passes, and each of its tests finds a planted bug`, () => {
    const project = today.files("Set up", "A customer's journey");
    assert.match(inProject(randomUUID(), project, command), /\b6 passed/);
    for (const [right, wrong, finder] of bugs) {
      assert.ok(project[app].includes(right), right);
      const output = inProject(randomUUID(), { ...project, [app]: project[app].replace(right, wrong) }, command, 1);
      assert.match(output, new RegExp(`FAIL.*${finder}`));
    }
  });
}

for (const title of ["Pass the settings", "Settings read at import", "An app in another process"]) {
  test(`released: ${title}`, () => assertPasses(released.commands(title), released.files(title)));
}

test("released: Tray's URLs in the source, a shared server and the recipes", async () => {
  const project = released.files("An app in another process");
  assertPasses(released.commands("Tray's URLs in the source"), project);
  await assertLeavesServerAlone({}, released.commands("A shared server"), project);
  assert.match(inProject(randomUUID(), released.files("Settings read at import", "Recipes"), "vitest run"), /14 passed/);
});

test("on a server that was not taken over, an app in the default account fails a test that would have passed", () => {
  const project = released.files("An app in another process");
  project["pytest.ini"] = "[pytest]";
  project["conftest.py"] = "import pytest, tray_mock\n@pytest.fixture(name='tray_mock')\ndef shared(): return tray_mock.TrayMock.connect()";
  project["test_server.py"] = project["test_server.py"].replaceAll(/assert reply.*/g, "assert reply.ok");
  const output = inProject(randomUUID(), project, "TRAY_MASTER_TOKEN=tray-mock-master-token tray-mock run --intercept -- pytest", 1);
  assert.match(output, /never fired[^]*tray_fixed_token[^]*2 failed/);
});

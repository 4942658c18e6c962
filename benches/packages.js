// What the packages add to a suite, beside the same with WireMock.

import { execFileSync } from "node:child_process";
import { Test } from "../packages/node/lib/fixture.js";
import { TrayMock } from "../packages/node/lib/index.js";
import { runOn } from "../packages/node/lib/run.js";
import { alternate, figure, median, ratio, table } from "./lib/report.js";
import { here, start } from "./lib/servers.js";

const TESTS = 200;
process.env.TRAY_MOCK_BIN = here("../target/release/tray-mock");

async function eachTest(arrange) {
  const began = performance.now();
  for (let count = 0; count < TESTS; count++) await arrange();
  return (performance.now() - began) / TESTS;
}

const PYTHON = `
from time import perf_counter as now
began = now()
from tray_mock import TrayMock
from tray_mock._run import Run
with TrayMock.start() as mock:
    run = Run(mock, take_over=False)
    started = now()
    for _ in range(${TESTS}):
        tray = run.begin_test({})
        with run.guard():
            assert tray.notices() == []
        tray.delete()
    print([(started - began) * 1000, (now() - started) * 1000 / ${TESTS}])`;

// Each does for a test what its fixtures do: open the savepoint, ask for notices, and close it.
const contestants = {
  async Node() {
    const began = performance.now();
    const mock = await TrayMock.start();
    const run = await runOn(mock, {});
    const aroundTest = async () => {
      const test = new Test({ name: "a test", run: {}, account: {} });
      await test.enter(run);
      await test.finish({ passed: true, failed: false });
    };
    const times = [performance.now() - began, await eachTest(aroundTest)];
    await mock.stop();
    return times;
  },
  Python: () => JSON.parse(execFileSync("python3", ["-c", PYTHON], { cwd: here("../packages/python") })),
  // It has no accounts, so a test resets it and registers one stub.
  async WireMock() {
    const server = await start("WireMock");
    const stub = { request: { method: "POST", url: "/graphql" }, response: { body: "{}" } };
    const perTest = await eachTest(async () => {
      for (const [path, body] of [["reset"], ["mappings", JSON.stringify(stub)]]) {
        const reply = await fetch(`http://127.0.0.1:${server.port}/__admin/${path}`, { method: "POST", body });
        const text = await reply.text();
        if (!reply.ok) throw new Error(`WireMock answered ${reply.status}: ${text}`);
      }
    });
    await server.stop();
    return [server.launchMs, perTest];
  },
};

const runs = await alternate(Object.values(contestants), (measure) => measure());
const row = table("Packages", "Client", "Starting once, ms", "WireMock against it", "Each test, ms", "WireMock against it");
Object.keys(contestants).forEach((name, index) => {
  const cells = [0, 1].flatMap((measure) => {
    const [own, wireMock] = [runs[index], runs[2]].map((series) => series.map((run) => run[measure]));
    return [figure(median(own)), index < 2 ? ratio(wireMock, own) : ""];
  });
  row(name, ...cells);
});

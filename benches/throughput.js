// Requests a second against the peers, and the cost of an account.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { alternate, figure, median, ratio, table } from "./lib/report.js";
import { OURS, here, seedFile, start, usersJson } from "./lib/servers.js";

const SECONDS = 3;
const WARM_UP_SECONDS = { [OURS]: 1, floor: 1, Mercurius: 5, Apollo: 5, WireMock: 45 };
const ALL = [OURS, "Mercurius", "Apollo", "WireMock", "floor"];
const STATEFUL = ALL.slice(0, 3);
const WORKLOADS = [
  ["variables", "`authorize` with variables", ALL],
  ["inline", "`authorize` with inline values", STATEFUL],
  ["unique", "The same, and a new operation name each time", STATEFUL],
  ["lifecycle", "A user's lifecycle", STATEFUL],
  ["page", "A page of 100 users", STATEFUL],
];

async function load(server, workload, seconds = SECONDS) {
  const cpuBefore = server.cpuMs();
  const options = ["-t1", "-c32", `-d${seconds}s`, "--timeout", "30s", "-s", here("workloads.lua")];
  const output = execFileSync("wrk", [...options, `http://127.0.0.1:${server.port}`, "--", workload], { encoding: "utf8" });
  const { requests, cycles, wrong, seconds: took } = JSON.parse(output.trim().split("\n").at(-1));
  const busy = (server.cpuMs() - cpuBefore) / 1000 / took;
  assert.ok(requests > 0 && wrong === 0, `${server.name} gave ${wrong} wrong answers in ${workload}`);
  // Lets the last requests end, and then the reset, before the core goes to another server.
  await sleep(100);
  await server.reset();
  await sleep(100);
  return { rate: requests / took, cycleRate: cycles / took, busy };
}

const rates = (runs) => runs.map((run) => run.rate);
const busy = (runs) => `${Math.round(100 * median(runs.map((run) => run.busy)))}%`;
const seed = seedFile("thousand.json", usersJson(1000));
let row = table("Throughput", "Workload", `${OURS}, requests/s`, ...ALL.slice(1).map((name) => `Against ${name}`), "Server's core busy");
for (const [workload, title, names] of WORKLOADS) {
  const servers = [];
  for (const name of names) {
    servers.push(await start(name, seed));
    await load(servers.at(-1), workload, WARM_UP_SECONDS[name]);
  }
  const runs = await alternate(servers, (server) => load(server, workload));
  const against = ALL.slice(1).map((_, index) => (runs[index + 1] ? ratio(rates(runs[0]), rates(runs[index + 1])) : ""));
  row(title, figure(median(rates(runs[0]))), ...against, runs.map(busy).join(", "));
  for (const server of servers) await server.stop();
}

// Each new account loads the built-in catalogue.
const servers = { variables: await start(OURS, seed), account: await start(OURS) };
const [ordinary, accounts] = await alternate(Object.keys(servers), (workload) => load(servers[workload], workload));
row = table("Accounts", "Work", "Cost in `authorize` requests");
row("Create an account, create a user in it, delete it", ratio(rates(ordinary), accounts.map((run) => run.cycleRate)));
for (const server of Object.values(servers)) await server.stop();

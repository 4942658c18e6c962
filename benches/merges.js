// What a seed edit costs: the state file and a restart while instances wait, and a merge of many users.

import assert from "node:assert/strict";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { http } from "./lib/client.js";
import { figure, table } from "./lib/report.js";
import { OURS, scratch, seedFile, start, userId, usersJson } from "./lib/servers.js";

const state = join(scratch, "state.json");

/** Starts on this seed and the last run's state. Start-up merges, so the figures include one merge. */
async function run(seed, act = async () => {}) {
  const server = await start(OURS, seedFile("merged.json", seed), [], ["--state-file", state]);
  const cost = { seconds: server.launchMs / 1000, peakMb: server.peakMb() };
  await act(server);
  await server.stop("SIGTERM");
  return { ...cost, fileMb: statSync(state).size / 1e6 };
}

const slots = (count) => Array.from({ length: count }, (_, n) => ({ externalId: `external_${n}`, title: `Setting ${n}` }));
const solution = (count) => ({ id: "s", title: "Leads", configSlots: slots(count), workflows: [{ id: "w", name: "Post", webhook: true }] });
const catalogue = (count) => JSON.stringify({ solutions: [solution(count)] });
const owner = (_, n) => ({ id: userId(n), name: "Test User", externalUserId: `customer-${n}`, solutionInstances: [{ name: "Mine", solutionId: "s" }] });

await run(catalogue(12), async (server) => {
  const [reply] = await server.send([http("PUT", "/_mock/state", { solutions: [solution(12)], users: Array.from({ length: 30_000 }, owner) })]);
  assert.equal(reply.status, 204);
});
const before = await run(catalogue(12));
await run(catalogue(13));
const after = await run(catalogue(13), async (server) => {
  const [reply] = await server.send([http("GET", "/_mock/users?first=1")]);
  assert.match(reply.text, /solutionVersion/);
});
let row = table("30,000 instances wait for one new slot", "What", "Before, MB", "After against before");
row("The state file", figure(before.fileMb), `${figure(after.fileMb / before.fileMb)}×`);
row("Peak memory of a restart", figure(before.peakMb), `${figure(after.peakMb / before.peakMb)}×`);

const costs = [];
for (const count of [100_000, 1_000_000]) {
  rmSync(state);
  await run(usersJson(count));
  costs.push(await run(usersJson(count).replaceAll("Test User", "Renamed"), async (server) => {
    const [reply] = await server.send([http("GET", "/_mock/users?first=1")]);
    assert.match(reply.text, /Renamed/);
  }));
}
rmSync(state);
const [small, large] = costs;
row = table("A restart that merges a new name for every seeded user", "What", "100,000 users", "1,000,000 against 100,000");
row("Seconds", figure(small.seconds), `${figure(large.seconds / small.seconds)}×`);
row("Peak memory, MB", figure(small.peakMb), `${figure(large.peakMb / small.peakMb)}×`);

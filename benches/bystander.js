// How long a small account's requests wait while a large account is listed or replaced.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { Agent, request } from "node:http";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { MASTER, http } from "./lib/client.js";
import { alternate, figure, median, ratio, table } from "./lib/report.js";
import { OURS, seedFile, start, usersJson } from "./lib/servers.js";

const seed = seedFile("large.json", usersJson(300_000));
const server = await start(OURS, seed);
const [created] = await server.send([http("POST", "/_mock/accounts", { seed: {} })]);
const headers = { authorization: `Bearer ${JSON.parse(created.text).masterToken}`, "content-type": "application/json" };
const options = { host: "127.0.0.1", port: server.port, method: "POST", path: "/graphql", headers, agent: new Agent({ keepAlive: true }) };

async function smallRequestMs() {
  const began = performance.now();
  const reply = await new Promise((resolve) => request(options, resolve).end('{"query": "{ users { edges { cursor } } }"}'));
  assert.match(await text(reply), /^{"data"/);
  return performance.now() - began;
}

/** The large request comes from curl, so that reading its reply does not hold up this process. */
async function beside([method, path, body, leastBytes]) {
  const began = performance.now();
  let [took, worst] = [0, 0];
  const large = promisify(execFile)("curl", [
    ...["-sf", "--noproxy", "*", "-o", "/dev/null", "-w", "%{size_download}", "-X", method, "--data-binary", body],
    ...["-H", `Authorization: Bearer ${MASTER}`, "-H", "Content-Type: application/json", `127.0.0.1:${server.port}${path}`],
  ]).finally(() => (took = performance.now() - began));
  while (!took) worst = Math.max(worst, await smallRequestMs());
  assert.ok(Number((await large).stdout) >= leastBytes);
  return { took, worst };
}

const row = table("A bystander", "Work on 300,000 users", "Its time, ms", "Worst wait, ms", "Wait against that time");
for (const [title, work] of Object.entries({
  "An unpaged list": ["POST", "/graphql", '{"query": "{ users { edges { node { id name externalUserId } } } }"}', 30e6],
  "`PUT /_mock/state`": ["PUT", "/_mock/state", `@${seed}`, 0],
})) {
  const [runs] = await alternate([work], beside);
  const [took, worst] = ["took", "worst"].map((key) => runs.map((run) => run[key]));
  row(title, figure(median(took)), figure(median(worst)), ratio(worst, took));
}
await server.stop();

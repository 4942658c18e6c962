// How long a small account's requests wait while another account does long work.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { Agent, request } from "node:http";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { MASTER, graphql, http, rootOf } from "./lib/client.js";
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
async function beside({ state, method = "POST", path = "/graphql", body, status = 200, leastBytes = 0, usersLeft }) {
  if (state) assert.equal((await server.send([http("PUT", "/_mock/state", state)]))[0].status, 204);
  const began = performance.now();
  let [took, worst] = [0, 0];
  const large = promisify(execFile)("curl", [
    ...["-s", "--noproxy", "*", "-o", "/dev/null", "-w", "%{http_code} %{size_download}", "-X", method, "--data-binary", body],
    ...["-H", `Authorization: Bearer ${MASTER}`, "-H", "Content-Type: application/json", `127.0.0.1:${server.port}${path}`],
  ]).finally(() => (took = performance.now() - began));
  while (!took) worst = Math.max(worst, await smallRequestMs());
  const [replyStatus, bytes] = (await large).stdout.split(" ").map(Number);
  assert.ok(replyStatus === status && bytes >= leastBytes, `${path} gave ${replyStatus} and ${bytes} bytes`);
  if (usersLeft !== undefined) {
    const [listed] = await server.send([graphql("{ users { edges { cursor } } }")]);
    assert.equal(rootOf(listed).edges.length, usersLeft);
  }
  return { took, worst };
}

const instances = Array(100_000).fill({ name: "I", solutionId: "s" });
const richUser = { solutions: [{ id: "s", title: "S" }], users: [{ id: "rich", name: "U", externalUserId: "1", solutionInstances: instances }] };
// Its work doubles at each level of the value, until the limit on steps ends the check.
const twice = { oneOf: Array(2).fill({ items: { $ref: "#/definitions/twice" } }) };
const operation = { name: "o", inputSchema: { properties: { v: twice }, definitions: { twice } } };
const costlySchema = { connectorVersions: [{ name: "c", version: "1", operations: [operation] }] };
const deepValue = `${"[".repeat(60)}1${"]".repeat(60)}`;

const row = table("A bystander", "Work", "Its time, ms", "Worst wait, ms", "Wait against that time");
for (const [title, work] of Object.entries({
  "An unpaged list of 300,000 users": { body: '{"query": "{ users { edges { node { id name externalUserId } } } }"}', leastBytes: 30e6 },
  "`PUT /_mock/state` with 300,000 users": { method: "PUT", path: "/_mock/state", body: `@${seed}`, status: 204 },
  "Removing a user who has 100,000 instances": {
    state: richUser,
    body: JSON.stringify({ query: 'mutation { removeExternalUser(input: {userId: "rich"}) { __typename } }' }),
    usersLeft: 0,
  },
  "A schema check that runs out of steps": {
    state: costlySchema,
    path: "/core/v1/connectors/c/versions/1/call",
    body: `{"operation": "o", "input": {"v": ${deepValue}}}`,
    status: 400,
  },
})) {
  const [runs] = await alternate([work], beside);
  const [took, worst] = ["took", "worst"].map((key) => runs.map((run) => run[key]));
  row(title, figure(median(took)), figure(median(worst)), ratio(worst, took));
}
await server.stop();

// Schemas that are costly to check, under a memory cap, and what a large catalogue costs.

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { http } from "./lib/client.js";
import { alternate, figure, median, ratio, table } from "./lib/report.js";
import { OURS, seedFile, start, startCapped } from "./lib/servers.js";

const repeat = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const seed = (operations) => ({
  connectorVersions: [{ name: "c", version: "1", operations }],
  connectors: operations.map(({ name }) => ({ connector: "c", operation: name, output: {} })),
});
const call = (operation, v) => http("POST", "/core/v1/connectors/c/versions/1/call", { operation, input: { v } });
const branching = (levels, leaf) => (levels ? { oneOf: repeat(2, () => branching(levels - 1, leaf)) } : leaf);
const nested = (levels) => (levels ? [nested(levels - 1)] : 1);
const REFERENCE = { $ref: "#/definitions/d" };

/** The schema of the input's one key, its definition, the value, and the right status. */
const CASES = {
  "20,000 wrong items against eight levels of `oneOf`": [{ items: branching(8, { type: "string" }) }, {}, repeat(20_000, Number), 400],
  "An `enum` of 20,000 values behind 2,000 references": [{ allOf: repeat(2000, () => REFERENCE) }, { enum: repeat(20_000, Number) }, 19_999, 200],
  "400 patterns like `\\p{L}{100}`": [{ allOf: repeat(400, (n) => ({ pattern: `\\p{L}{100}|${n}|a` })) }, {}, "a", 200],
  "A recursive `oneOf` that doubles at each of 60 levels": [REFERENCE, branching(1, { items: REFERENCE }), nested(60), 400],
};

let row = table("Costly schemas", "Schema", "Status", "Loading and one call, ms", "Peak memory, MB");
for (const [title, [v, d, value, status]] of Object.entries(CASES)) {
  const requests = [http("PUT", "/_mock/state", seed([{ name: "o", inputSchema: { properties: { v }, definitions: { d } } }])), call("o", value)];
  const [runs] = await alternate([requests], async () => {
    const server = await startCapped();
    const before = server.cpuMs();
    const replies = await server.send(requests);
    assert.deepEqual(replies.map((reply) => reply.status), [204, status], title);
    // The kernel adds a thread's time to its total only when the thread pauses.
    await sleep(20);
    const result = { ms: server.cpuMs() - before, peak: server.peakMb() };
    assert.ok(result.peak < 500, `${title} took ${result.peak} MB`);
    await server.stop();
    return result;
  });
  row(title, status, figure(median(runs.map((run) => run.ms))), figure(Math.max(...runs.map((run) => run.peak))));
}

/** The server's CPU time for 10,000 calls. */
async function callsMs(server, request) {
  const before = server.cpuMs();
  for (let batch = 0; batch < 50; batch++) {
    for (const { text } of await server.send(repeat(200, () => request))) assert.match(text, /"success"/);
  }
  return server.cpuMs() - before;
}

/** Each with a value that matches it. */
const ORDINARY_PATTERNS = [
  ["^[^@\\s]+@[^@\\s]+\\.[a-z]{2,}$", "user@example.com"],
  ["^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$", "00000000-0000-4000-8000-000000000001"],
  ["^\\d{4}-\\d{2}-\\d{2}$", "2030-01-31"],
  ["^\\+?[0-9 ()-]{7,20}$", "+1 (555) 010-0000"],
  ["^.{1,255}$", "Some ordinary text"],
];
// Each gets an ending of its own, so that no two of the 20 are the same.
const patterned = repeat(20, (n) => ORDINARY_PATTERNS[n % 5]).map(([pattern, value], n) => ({ pattern: `${pattern}|^none${n}$`, value }));
const operationOf = (name, schemaOf) => ({ name, inputSchema: { properties: { v: { properties: { ...patterned.map(schemaOf) } } } } });
const pair = [operationOf("with", ({ pattern }) => ({ type: "string", pattern })), operationOf("without", () => ({ type: "string" }))];
const checking = await start(OURS, seedFile("patterns.json", JSON.stringify(seed(pair))));
const values = { ...patterned.map(({ value }) => value) };
const [withPatterns, withNone] = await alternate(pair, ({ name }) => callsMs(checking, call(name, values)));
table("Patterns", "A call with 20 ordinary patterns against one with none")(ratio(withPatterns, withNone));
await checking.stop();

const form = { type: "object", properties: Object.fromEntries(repeat(100, (n) => [`field${n}`, { type: "string", title: `Field ${n}` }])) };
const catalogue = (count) => seedFile(`${count}.json`, JSON.stringify(seed(repeat(count, (n) => ({ name: `operation${n}`, inputSchema: form, outputSchema: form })))));
const servers = [await start(OURS, catalogue(300)), await start(OURS, catalogue(1))];
const [large, small] = await alternate(servers, (server) => callsMs(server, call(`operation${server === servers[0] ? 299 : 0}`, 1)));
const before = servers[0].residentMb();
for (const { status } of await servers[0].send(repeat(100, () => http("POST", "/_mock/accounts")))) assert.equal(status, 201);
row = table("A catalogue of 300 operations", "A call against one with 1 operation", "The server, MB", "Each further account, MB");
row(ratio(large, small), figure(before), figure((servers[0].residentMb() - before) / 100));
for (const server of servers) await server.stop();

// Each limit at a tenth, just below and just above, on a server with a memory cap.

import assert from "node:assert/strict";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { graphql, http, rootOf } from "./lib/client.js";
import { ROUNDS, figure, median, table } from "./lib/report.js";
import { startCapped } from "./lib/servers.js";

const MIB = 2 ** 20;
const repeat = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const padded = (body, size) => body.slice(0, -1) + " ".repeat(size - body.length) + "}";
/** A body of exactly `size` bytes, nearly all of it items of `itemBytes` each. */
const filled = (size, itemBytes, make) => [http("POST", "/graphql", padded(JSON.stringify(make(Math.floor((size - 200) / itemBytes))), size))];
const name = (n) => `n${n.toString(36).padStart(4, "0")}`;
const TAGS = (tags) => `{ viewer { solutions(criteria: {tags: ${tags}}) { __typename } } }`;
const user = (n) => `{"name":"${"N".repeat(63)}","externalUserId":"${String(n).padStart(160, "0")}"}`;

/** The limit, and the requests for an input of size `n`. */
const CASES = {
  "Body of 1 MiB, a list in the document": [MIB, (n) => filled(n, 10, (count) => ({ query: TAGS(JSON.stringify(repeat(count, name))) }))],
  "Body of 1 MiB, a list in a variable": [MIB, (n) => filled(n, 8, (count) => ({ query: `query ($t: [String!]) ${TAGS("$t")}`, variables: { t: repeat(count, name) } }))],
  "Body of 1 MiB, many variables": [MIB, (n) => filled(n, 33, (count) => ({
    query: `query (${repeat(count, (i) => `$${name(i)}:String!`)}) ${TAGS(`[${repeat(count, (i) => `$${name(i)}`)}]`)}`,
    variables: Object.fromEntries(repeat(count, (i) => [name(i), ""])),
  }))],
  "Document nested 64 deep": [64, (n) => [graphql(`{${"... {".repeat(n - 1)}__typename${"}".repeat(n)}`)]],
  "Variables nested 64 deep": [64, (n) => [graphql("{ __typename }", JSON.parse(`${'{"a":'.repeat(n)}1${"}".repeat(n)}`))]],
  "10,000 fields, all different": [10_000, (n) => [graphql(`{ ${repeat(n, (i) => `a${i}: __typename`)} }`)]],
  "10,000 fields, merged into one": [10_000, (n) => [graphql(`{ ${"users(first: 1) { __typename } ".repeat(n / 2)}${"__typename".repeat(n % 2)} }`)]],
  "10,000 fields, a fragment each": [10_000, (n) => [graphql(`{ ${repeat(n, (i) => `...F${i}`)} } ${repeat(n, (i) => `fragment F${i} on Query { __typename }`)}`)]],
  "Seed of 256 MiB": [256 * MIB, (n) => [http("PUT", "/_mock/state", padded(`{"users":[${repeat(Math.floor(n / 256) - 1, user)}]}`, n))]],
  "10,000 accounts": [10_000, (n) => repeat(n - 1, () => http("POST", "/_mock/accounts"))],
};

/** On a new, warmed server: its CPU time, the last reply, and its peak memory. */
async function attempt(requests) {
  const server = await startCapped();
  await server.send([graphql("{ users(first: 1) { __typename } }"), graphql("{ a: __typename }")]);
  const before = server.cpuMs();
  const replies = await server.send(requests);
  // The kernel adds a thread's time to its total only when the thread pauses.
  await sleep(20);
  const result = { ms: server.cpuMs() - before, reply: replies.at(-1), peak: server.peakMb() };
  rootOf((await server.send([graphql("{ __typename }")]))[0]);
  await server.stop();
  return result;
}

const row = table("Limits", "Limit", "At it, ms", "Against a tenth of it", "Peak memory, MB", "Refusal just above, ms");
for (const [title, [limit, requests]] of Object.entries(CASES)) {
  const mostMb = title.startsWith("Seed") ? 1500 : 200;
  const series = async (size, check) => {
    const [runs, built] = [[], requests(size)];
    while (runs.length < ROUNDS) runs.push(await attempt(built));
    for (const { reply } of runs) assert.ok(check(reply), `${title}, at ${size}: ${reply.status} ${reply.text.slice(0, 200)}`);
    return { ms: median(runs.map((run) => run.ms)), peak: Math.max(...runs.map((run) => run.peak)) };
  };
  const accepted = ({ status, text }) => status < 300 && !text.includes('"errors"');
  const [tenth, at] = [await series(Math.round(limit / 10), accepted), await series(limit, accepted)];
  const above = await series(limit + 1, ({ text }) => /limit of/.test(text));
  assert.ok(Math.max(at.peak, above.peak) < mostMb, `${title} took ${at.peak} and ${above.peak} MB`);
  const growth = tenth.ms > 0 ? `${figure(at.ms / tenth.ms)}×` : "Too quick to time";
  row(title, figure(at.ms), growth, figure(at.peak), title.includes("accounts") ? "" : figure(above.ms));
}

const server = await startCapped();
const journal = async (count, padding) => {
  await server.reset();
  await server.send(repeat(count, () => graphql("{ __typename }", { padding: "x".repeat(padding) })));
  return JSON.parse((await server.send([http("GET", "/_mock/requests?last=0")]))[0].text).dropped;
};
assert.deepEqual([await journal(1000, 0), await journal(1001, 0), await journal(8, MIB / 2 - 1000), await journal(8, MIB / 2)], [0, 1, 0, 1]);

/** What the server sends when a request stalls after `cut` bytes. */
async function stall(cut, seconds) {
  const request = graphql("{ __typename }");
  const socket = connect(server.port, "127.0.0.1").on("error", () => {});
  let received = "";
  socket.on("data", (chunk) => (received += chunk)).write(request.slice(0, cut));
  await sleep(seconds * 1000);
  socket.write(request.slice(cut));
  await sleep(200);
  socket.destroy();
  return received.slice(9, 12) || "closed";
}
assert.deepEqual(await Promise.all([stall(20, 29), stall(-5, 29), stall(20, 31), stall(-5, 31)]), ["200", "200", "closed", "408"]);
await server.stop();
console.log("\nThe journal's two bounds held on both sides, and so did the 30 s for a request's head and body.");

// The server's CPU time per request with 1,000,000 users against 1,000, and its memory.

import assert from "node:assert/strict";
import { graphql, mutation, rootOf } from "./lib/client.js";
import { alternate, figure, median, ratio, table } from "./lib/report.js";
import { OURS, seedFile, start, userId, usersJson } from "./lib/servers.js";

/** Small, so that deleting a batch and creating one leaves the small account near its size. */
const BATCH = 200;
const BATCHES = 100;
const random = (limit) => Math.floor(Math.random() * limit);

async function world(count) {
  const server = await start(OURS, seedFile("users.json", usersJson(count)));
  return { server, count, live: Array.from({ length: count }, (_, n) => userId(n)), created: 0 };
}

async function timed(server, request, check) {
  const requests = Array.from({ length: BATCH }, request);
  const before = server.cpuMs();
  const replies = await server.send(requests);
  const cost = server.cpuMs() - before;
  replies.map(rootOf).forEach(check);
  return cost;
}

const lookUp = (key, value) => ({ server, count }) => {
  const query = `query ($it: String) { users(criteria: {${key}: $it}) { edges { node { id name externalUserId } } } }`;
  return timed(server, () => graphql(query, { it: value(random(count)) }), (page) => assert.equal(page.edges.length, 1));
};

function deepPage({ server, count }) {
  const query = "query ($after: String) { users(first: 20, after: $after) { edges { node { id name } } } }";
  const request = () => graphql(query, { after: btoa(userId(count - 21 - random(count / 2))) });
  return timed(server, request, (page) => assert.equal(page.edges.length, 20));
}

async function deleteAndCreate(it) {
  const { server, live } = it;
  const anyUser = () => {
    const index = random(live.length);
    [live[index], live[live.length - 1]] = [live.at(-1), live[index]];
    return live.pop();
  };
  const newUser = () => ({ name: "New", externalUserId: `new-${it.created++}` });
  return {
    delete: await timed(server, () => mutation("removeExternalUser", { userId: anyUser() }, "__typename"), assert.ok),
    create: await timed(server, () => mutation("createExternalUser", newUser(), "userId"), ({ userId }) => live.push(userId)),
  };
}

const worlds = [await world(1_000_000), await world(1000)];
const loaded = [figure(worlds[0].server.launchMs / 1000), figure(worlds[0].server.peakMb())];
let row = table("Scale", "Request", "µs with 1,000 users", "1,000,000 against 1,000");
for (const [title, batch] of Object.entries({
  "Look up by id": lookUp("userId", userId),
  "Look up by external id": lookUp("externalUserId", (n) => `customer-${n}`),
  "A page of 20, deep in the list": deepPage,
  Create: async (it) => (await deleteAndCreate(it)).create,
  Delete: async (it) => (await deleteAndCreate(it)).delete,
})) {
  const [large, small] = await alternate(worlds, async (it) => {
    let total = 0;
    for (let count = 0; count < BATCHES; count++) total += await batch(it);
    return (total * 1000) / BATCH / BATCHES;
  });
  row(title, figure(median(small)), ratio(large, small));
}
for (const { server } of worlds) await server.stop();

row = table("Loading 1,000,000 users", "Seed", "Seconds", "Peak memory, MB");
row("JSON", ...loaded);
const yamlUser = (_, n) => `  - id: ${userId(n)}\n    name: Test User ${n}\n    externalUserId: customer-${n}\n`;
const fromYaml = await start(OURS, seedFile("users.yaml", `users:\n${Array.from({ length: 1_000_000 }, yamlUser).join("")}`));
row("YAML", figure(fromYaml.launchMs / 1000), figure(fromYaml.peakMb()));
await fromYaml.stop();

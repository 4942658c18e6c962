// The time of one request of each other kind, on a small input and on a large one.

import assert from "node:assert/strict";
import { graphql, http, rootOf } from "./lib/client.js";
import { alternate, figure, median, table } from "./lib/report.js";
import { OURS, seedFile, start, userId } from "./lib/servers.js";

const repeat = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const object = (count, value) => Object.fromEntries(repeat(count, (n) => [`key${n}`, value]));

/** A server whose first user has the token `user`, and instances of a solution with a trigger. */
function serverWith({ users = 1, instances = 1, slots = 5 }) {
  const configSlots = repeat(slots, (n) => ({ externalId: `key${n}`, title: "Slot", defaultValue: "" }));
  const configValues = configSlots.map(({ externalId }) => ({ externalId, value: "Some text" }));
  const people = repeat(users, (n) => ({ id: userId(n), name: `Test User ${n}`, externalUserId: `customer-${n}` }));
  people[0].accessTokens = [{ token: "user" }];
  people[0].solutionInstances = repeat(instances, (n) => ({ id: `i${n}`, name: "I", solutionId: "s", enabled: true, configValues }));
  const inputSchema = { additionalProperties: { type: "string", maxLength: 100 } };
  const seed = {
    solutions: [{ id: "s", title: "S", configSlots, workflows: [{ name: "W", webhook: true }] }],
    connectorVersions: [{ name: "c", version: "1", operations: [{ name: "o", inputSchema }] }],
    connectors: [{ connector: "c", operation: "o", output: {} }],
    users: people,
  };
  return start(OURS, seedFile("features.json", JSON.stringify(seed)));
}

const INSTANCES = `{ viewer { solutionInstances { edges { node { id name enabled created
  configValues { externalId value } authValues { externalId authId } workflows { edges { node { triggerUrl } } } } } } } }`;
const POLL = ["health", "clock", "users?first=10", "catalogue", "faults", "requests", "deliveries?refused=true", "unmatched"];
const authorize = (n) => graphql("mutation ($id: ID!) { authorize(input: {userId: $id}) { accessToken } }", { id: userId(n) });

/** Each has its two sizes, and makes a server and a function that gives the requests to time. */
const FEATURES = {
  "A list of 5 or 1,000 instances, with their values": [5, 1000, async (instances) => {
    return [await serverWith({ instances }), () => [graphql(INSTANCES, {}, "user")]];
  }],
  "A REST call with 5 or 10,000 keys, checked against a schema": [5, 10_000, async (keys) => {
    const call = http("POST", "/core/v1/connectors/c/versions/1/call", { operation: "o", input: object(keys, "Some text") });
    return [await serverWith({}), () => [call]];
  }],
  "A trigger delivery with 5 or 10,000 keys": [5, 10_000, async (keys) => {
    const server = await serverWith({});
    const [listed] = await server.send([graphql(INSTANCES, {}, "user")]);
    const { triggerUrl } = rootOf(listed).solutionInstances.edges[0].node.workflows.edges[0].node;
    const delivery = http("POST", new URL(triggerUrl).pathname, object(keys, "Some text"));
    return [server, () => [delivery]];
  }],
  "Finishing a wizard of 5 or 1,000 slots": [5, 1000, async (slots) => {
    const server = await serverWith({ slots });
    return [server, async () => {
      const [minted] = await server.send([http("POST", `/_mock/users/${userId(0)}/codes`)]);
      const url = `http://localhost/external/solutions/acme/configure/i0?code=${JSON.parse(minted.text).code}`;
      return [http("POST", "/_mock/pages/finish", { url, config: object(slots, "Other text") })];
    }];
  }],
  "A savepoint, one write and its undoing, with 10 or 10,000 users": [10, 10_000, async (users) => {
    return [await serverWith({ users }), () => [http("POST", "/_mock/savepoint", {}), authorize(0), http("DELETE", "/_mock/savepoint")]];
  }],
  "The dashboard's poll, with 10 or 1,000 requests in the journal": [10, 1000, async (count) => {
    const server = await serverWith({ users: 1000 });
    await server.send(repeat(count, authorize));
    return [server, () => POLL.map((path) => http("GET", `/_mock/${path}`))];
  }],
};

async function timeMs([server, prepare]) {
  const times = [];
  for (let count = 0; count < 30; count++) {
    const requests = await prepare();
    const began = performance.now();
    const replies = await server.send(requests);
    times.push(performance.now() - began);
    for (const { status, text } of replies) assert.ok(status < 300 && !text.startsWith('{"errors"'), `${status} ${text}`);
  }
  return median(times);
}

const row = table("Other features", "Work", "Small, ms", "Large, ms");
for (const [title, [small, large, arrange]] of Object.entries(FEATURES)) {
  const worlds = [await arrange(small), await arrange(large)];
  row(title, ...(await alternate(worlds, timeMs)).map((times) => figure(median(times))));
  for (const [server] of worlds) await server.stop();
}

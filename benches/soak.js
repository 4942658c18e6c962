// Two million checked requests that cycle everything that could pile up, while the clock moves.

import assert from "node:assert/strict";
import { graphql, http, mutation, rootOf } from "./lib/client.js";
import { figure, table } from "./lib/report.js";
import { OURS, start } from "./lib/servers.js";

const TOTAL = 2_000_000;
const USERS = 100;
const DIGEST = "50100000-0000-4000-8000-000000000002";
const VIEWER = "{ viewer { details { username } } }";
const server = await start(OURS);
let [sent, serial] = [0, 0];

/** Sends one request for each item, and hands each reply back with its item. */
async function each(items, request, check) {
  sent += items.length;
  (await server.send(items.map(request))).forEach((reply, index) => check(reply, items[index]));
}

const status = (expected) => (reply) => assert.equal(reply.status, expected, reply.text);
const advance = (advanceSeconds) => each([0], () => http("POST", "/_mock/clock", { advanceSeconds }), status(200));

/** The default account is never reset, so whatever it fails to forget would show. */
async function cycle() {
  const users = Array.from({ length: USERS }, () => ({ name: `user-${serial++}` }));
  const [evens, odds] = [0, 1].map((rest) => users.filter((_, index) => index % 2 === rest));
  const keep = (key, read) => (reply, user) => (user[key] = read(rootOf(reply)));
  const mintCode = (key) =>
    each(users, (it) => mutation("generateAuthorizationCode", { userId: it.id }, "authorizationCode"), keep(key, (it) => it.authorizationCode));
  const redeem = (it) => http("POST", "/_mock/codes/redeem", { code: it.spare });

  await each(users, ({ name }) => mutation("createExternalUser", { name, externalUserId: name }, "userId"), keep("id", (it) => it.userId));
  const uniqueDocument = (it) => graphql(`mutation M${serial++} { authorize(input: {userId: "${it.id}"}) { accessToken } }`);
  await each(users, uniqueDocument, keep("token", (it) => it.accessToken));
  await each(users, (it) => graphql(VIEWER, {}, it.token), (reply, it) => assert.equal(rootOf(reply).details.username, it.id));
  const instance = (it) => mutation("createSolutionInstance", { solutionId: DIGEST, instanceName: "I" }, "solutionInstance { id }", it.token);
  await each(users, instance, keep("instance", (it) => it.solutionInstance.id));

  // Half finish the wizard, and half walk away from it.
  await mintCode("code");
  const wizard = (it) => http("GET", `/external/solutions/p/configure/${it.instance}?code=${it.code}`);
  await each(users, wizard, (reply, it) => ([, it.key] = reply.text.match(/data-key="(\w+)"/)));
  await each(evens, (it) => http("POST", "/external/submit/wizard", { config: [["external_recipient", it.name]] }, it.key), status(200));
  const values = (it) => graphql("{ viewer { solutionInstances { edges { node { configValues { value } } } } } }", {}, it.token);
  await each(evens, values, (reply, it) => assert.deepEqual(rootOf(reply).solutionInstances.edges, [{ node: { configValues: [{ value: it.name }] } }]));

  await mintCode("spare");
  await each(evens, redeem, (reply, it) => assert.equal(JSON.parse(reply.text).userId, it.id));
  await advance(300);
  await each(odds, redeem, (reply) => assert.match(reply.text, /code_expired/));
  await advance(2 * 24 * 3600);
  await each(users, (it) => graphql(VIEWER, {}, it.token), status(403));
  await each(users, (it) => mutation("removeExternalUser", { userId: it.id }, "__typename"), rootOf);
  await each([0], () => graphql("{ users { edges { cursor } } }"), (reply) => assert.deepEqual(rootOf(reply).edges, []));

  await each(evens, () => http("POST", "/_mock/accounts"), (reply, it) => (it.master = JSON.parse(reply.text).masterToken));
  await each(evens, (it) => mutation("createExternalUser", { name: "N", externalUserId: "same" }, "userId", it.master), rootOf);
  await each(evens, (it) => http("DELETE", "/_mock/account", "", it.master), status(204));
}

const memory = [];
for (let fifth = 1; fifth <= 5; fifth++) {
  while (sent < (TOTAL * fifth) / 5) await cycle();
  memory.push(server.residentMb());
}
await server.stop();
table("Soak", "Requests, all answered correctly", "Memory after each fifth, MB")(sent.toLocaleString("en"), memory.map(figure).join(", "));
assert.ok(memory[4] < 1.15 * memory[1], "memory did not level off");

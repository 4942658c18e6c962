import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { test } from "node:test";
import { TrayMock, TrayMockError } from "tray-mock";

const mock = await TrayMock.start({ masterToken: "chosen", testUsersByDefault: true, allowOrigin: ["http://a.test", "http://b.test"] });

function ask(tray) {
  const headers = { authorization: `Bearer ${tray.masterToken}`, "content-type": "application/json" };
  return fetch(tray.graphqlUrl, { method: "POST", headers, body: '{"query": "{ users { edges { cursor } } }"}' });
}

test("users are read whole, past a page", async () => {
  const users = Array.from({ length: 1000 }, (_, n) => ({ name: "Other", externalUserId: `${n}` }));
  const tray = await mock.account({ seed: { users, solutions: [{ id: "s", title: "S" }] } });
  const solutionInstances = Array(21).fill({ name: "Mine", solutionId: "s", enabled: true });
  const user = await tray.addUser({ name: "Zoë", externalUserId: "z", solutionInstances, authorizationCodes: [{ code: "c" }] });
  assert.ok(user.isTestUser && user.accessToken.length === 64 && user.solutionInstances.length === 21);
  assert.deepEqual((await tray.users()).slice(1000), [user]);
  assert.deepEqual(await tray.users({ search: "zoë" }), [user]);
  assert.equal(await tray.redeemCode("c"), user.id);
  await assert.rejects(tray.redeemCode("c"), { constructor: TrayMockError, code: "code_used", status: 410, message: /already used/ });
});

test("the clock is set, moved, frozen and released", async () => {
  const tray = await mock.account();
  await tray.freezeClock();
  await tray.setClock(new Date("2030-01-01T00:00:00Z"));
  await tray.advanceClock({ days: 1, hours: 2, minutes: 3, seconds: 4, milliseconds: 500 });
  assert.deepEqual(await tray.clock(), { now: "2030-01-02T02:03:04.500Z", frozen: true });
  assert.equal((await tray.unfreezeClock()).frozen, false);
  for (const slip of [{ day: 2 }, 5, {}]) await assert.rejects(tray.advanceClock(slip), TypeError);
});

test("faults and the journal are listed and cleared", async () => {
  const tray = await mock.account();
  const fault = await tray.addFault({ field: "users", status: 503, times: null });
  assert.equal((await ask(tray)).status, 503);
  assert.deepEqual(await tray.faults(), [fault]);
  await tray.clearFaults();
  await ask(tray);
  assert.deepEqual((await tray.requests({ field: "users" })).map((it) => it.status), [503, 200]);
  assert.equal((await tray.requests({ last: 1 })).length, 1);
  await tray.clearRequests();
  assert.deepEqual(await tray.requests(), []);
});

test("a trigger's deliveries are read, and the expiring-auth message is sent", async (t) => {
  const seed = { services: [{ id: "crm", name: "crm" }], solutions: [{ id: "s", title: "S", workflows: [{ name: "W", webhook: true }] }] };
  const tray = await mock.account({ seed });
  const owned = { authentications: [{ id: "a/1", name: "A", serviceId: "crm" }], solutionInstances: [{ name: "I", solutionId: "s", enabled: true }] };
  const [{ triggerUrl }] = (await tray.addUser({ name: "A", externalUserId: "a", ...owned })).solutionInstances[0].workflows;
  assert.ok(triggerUrl.startsWith(tray.url));
  await fetch(`${triggerUrl}/a?b=c`, { method: "POST", body: "text" });
  assert.deepEqual((await tray.deliveries({ last: 1 })).map((it) => [it.path, it.query, it.body]), [["/a", { b: "c" }, "text"]]);
  await fetch(triggerUrl, { method: "POST", body: new Uint8Array([255]) });
  assert.equal((await tray.deliveries({ last: 1 }))[0].bodyBase64, "/w==");
  await tray.clearDeliveries();
  assert.deepEqual(await tray.deliveries(), []);

  const app = createServer((_, response) => response.writeHead(202).end());
  await once(app.listen(0, "127.0.0.1"), "listening");
  t.after(() => app.close());
  assert.equal(await tray.sendExpiringAuth("a/1", { url: `http://127.0.0.1:${app.address().port}` }), 202);
});

test("state is published, restored, reset and deleted", async () => {
  writeFileSync("seed.yaml", "solutions: [{title: Seeded}]");
  const tray = await mock.account({ seed: "seed.yaml" });
  const titles = async () => (await tray.state()).solutions.map((it) => it.title);
  assert.equal((await tray.publishSolution("a/b", { title: "New" })).id, "a/b");
  const saved = await tray.state();
  await tray.reset();
  assert.deepEqual(await titles(), ["Seeded"]);
  await tray.setState(saved);
  assert.deepEqual(await titles(), ["Seeded", "New"]);
  await tray.delete();
  await assert.rejects(titles, { code: "forbidden" });
  assert.equal(mock.masterToken, "chosen");
});

test("a fault skips, and has its own headers and body", async () => {
  const tray = await mock.account();
  await tray.addFault({ status: 429, skip: 1, headers: { "Retry-After": "2" }, body: "<p>Slow down" });
  assert.equal((await ask(tray)).status, 200);
  const reply = await ask(tray);
  assert.deepEqual([reply.status, reply.headers.get("retry-after"), await reply.text()], [429, "2", "<p>Slow down"]);
});

test("the auth dialog is finished, and waiting ends with the report", async () => {
  const tray = await mock.account();
  const user = await tray.addUser({ name: "A", externalUserId: "a", authorizationCodes: [{ code: "of-the-dialog" }] });
  const { authId } = await tray.finishAuthDialog(new URL("/external/auth/create/p?code=of-the-dialog", tray.url), { name: "Team" });
  assert.deepEqual((await tray.users())[0].authentications.map(({ id, name }) => [id, name]), [[authId, "Team"]]);

  await fetch(`${tray.graphqlUrl}?query={__typename}`, { headers: { authorization: `Bearer ${user.accessToken}` } });
  assert.equal((await tray.waitForRequests()).length, 1);
  await assert.rejects(tray.waitForRequests({ count: 2, timeoutMs: 1 }), { code: "timeout", message: /1 of 2 requests[^]*__typename {2}token=user/ });
});

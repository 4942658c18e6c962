// Install the tray-mock package first, as packages/node/README.md says.

import assert from "node:assert/strict";
import { test } from "node:test";
import { request } from "graphql-request";
import { TrayMock } from "tray-mock";

const mock = await TrayMock.start();
const send = (tray, token, query, variables) => request(tray.graphqlUrl, query, variables, { authorization: `Bearer ${token}` });

/** Stands for your own code. A failed create may have worked, so each try looks first. */
async function ensureUser(tray, id, tries = 3) {
  const find = "query ($id: String!) { users(criteria: {externalUserId: $id}) { edges { node { id } } } }";
  const create = 'mutation ($id: String!) { createExternalUser(input: {name: "Test User", externalUserId: $id}) { userId } }';
  try {
    const [found] = (await send(tray, tray.masterToken, find, { id })).users.edges;
    return found?.node.id ?? (await send(tray, tray.masterToken, create, { id })).createExternalUser.userId;
  } catch (error) {
    if (tries === 1) throw error;
    return ensureUser(tray, id, tries - 1);
  }
}

test("a user token expires after two days", async () => {
  const tray = await mock.account();
  const user = await tray.addUser({ name: "Test User", externalUserId: "customer-1" });
  const whoAmI = () => send(tray, user.accessToken, "{ viewer { details { name } } }");
  assert.equal((await whoAmI()).viewer.details.name, "Test User");

  await tray.advanceClock({ days: 2 });
  await assert.rejects(whoAmI, (error) => error.response.status === 403);
});

test("a retry after a lost reply finds the user", async () => {
  const tray = await mock.account();
  await tray.addFault({ field: "createExternalUser", status: 500, when: "after" });

  const id = await ensureUser(tray, "customer-1");
  assert.deepEqual((await tray.users()).map((user) => user.id), [id]);
  assert.equal((await tray.requests({ field: "createExternalUser" })).length, 1);
});

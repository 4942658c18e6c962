// Needs `tray-mock` on the PATH, or its path in TRAY_MOCK_BIN.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { GraphQLClient } from "graphql-request";

const binary = process.env.TRAY_MOCK_BIN ?? "tray-mock";
const server = spawn(binary, ["--port", "0", "--json", "--quiet"], { stdio: ["ignore", "pipe", "inherit"] });
const mock = JSON.parse((await once(createInterface(server.stdout), "line"))[0]);
after(() => server.kill());

const client = (token) => new GraphQLClient(mock.graphqlUrl, { headers: { authorization: `Bearer ${token}` } });

async function control(token, path, body) {
  const headers = { authorization: `Bearer ${token}` };
  const response = await fetch(`${mock.url}/_mock/${path}`, { method: "POST", headers, body: JSON.stringify(body) });
  const reply = await response.json();
  assert.ok(response.ok, reply.error?.message);
  return reply;
}

/** Its own users, clock and faults, so that tests can run side by side. */
async function newAccount() {
  const { masterToken } = await control(mock.masterToken, "accounts", {});
  return { tray: client(masterToken), control: (path, body) => control(masterToken, path, body) };
}

/** Stands for your own code. A failed create may have worked, so each try looks first. */
async function ensureUser(tray, id, tries = 3) {
  const find = "query ($id: String!) { users(criteria: {externalUserId: $id}) { edges { node { id } } } }";
  const create = 'mutation ($id: String!) { createExternalUser(input: {name: "Test User", externalUserId: $id}) { userId } }';
  try {
    const [found] = (await tray.request(find, { id })).users.edges;
    return found?.node.id ?? (await tray.request(create, { id })).createExternalUser.userId;
  } catch (error) {
    if (tries === 1) throw error;
    return ensureUser(tray, id, tries - 1);
  }
}

test("a user token expires after two days", async () => {
  const { tray, control } = await newAccount();
  const id = await ensureUser(tray, "customer-1");
  const { authorize } = await tray.request("mutation ($id: ID!) { authorize(input: {userId: $id}) { accessToken } }", { id });
  const whoAmI = () => client(authorize.accessToken).request("{ viewer { details { name } } }");
  assert.equal((await whoAmI()).viewer.details.name, "Test User");

  await control("clock", { advanceSeconds: 2 * 24 * 3600 });
  await assert.rejects(whoAmI, (error) => error.response.status === 403);
});

test("a retry after a lost reply finds the user", async () => {
  const { tray, control } = await newAccount();
  await control("faults", { field: "createExternalUser", status: 500, when: "after" });

  const id = await ensureUser(tray, "customer-1");
  const { users } = await tray.request("{ users { edges { node { id } } } }");
  assert.deepEqual(users.edges, [{ node: { id } }]);
});

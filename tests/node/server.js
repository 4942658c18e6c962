// Starts the real binary, and talks to it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const BINARY = process.env.TRAY_MOCK_BIN ?? inRepository("target/debug/tray-mock");

// From the built-in catalogue.
export const LEADS = "50100000-0000-4000-8000-000000000001";
export const DIGEST = "50100000-0000-4000-8000-000000000002";
export const MARKUP = `<img src=x onerror="document.title='hacked'"> & "Zoë"`;

export async function startMock(...options) {
  const child = spawn(BINARY, ["--port", "0", "--json", "--quiet", ...options], { stdio: ["ignore", "pipe", "pipe"] });
  let log = "";
  child.stderr.on("data", (text) => (log += text)).pipe(process.stderr);
  const [line] = await Promise.race([once(createInterface(child.stdout), "line"), once(child, "exit")]);
  const { url, graphqlUrl, masterToken } = JSON.parse(line);
  const call = (method, path, body, token = masterToken) => {
    const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
    return fetch(url + path, { method, headers, body: body && JSON.stringify(body) });
  };
  const mock = {
    url,
    graphqlUrl,
    masterToken,
    call,
    stop: () => child.kill(),
    log: () => log,
    async control(method, path, body) {
      const response = await call(method, `/_mock/${path}`, body);
      const text = await response.text();
      assert.ok(response.ok, text);
      return text && JSON.parse(text);
    },
    async mutate(field, input, selection, token) {
      const type = field[0].toUpperCase() + field.slice(1);
      const query = `mutation ($input: ${type}Input!) { ${field}(input: $input) { ${selection} } }`;
      const body = await (await call("POST", "/graphql", { query, variables: { input } }, token)).json();
      assert.ok(body.data, JSON.stringify(body));
      return body.data[field];
    },
    /** A user with a token and one instance. */
    async newUser(name, solutionId = LEADS, values = {}) {
      const { userId } = await mock.mutate("createExternalUser", { name, externalUserId: `id of ${name}` }, "userId");
      const { accessToken } = await mock.mutate("authorize", { userId }, "accessToken");
      const input = { solutionId, instanceName: name, ...values };
      const created = await mock.mutate("createSolutionInstance", input, "solutionInstance { id }", accessToken);
      return {
        instanceId: created.solutionInstance.id,
        code: async () => (await mock.mutate("generateAuthorizationCode", { userId }, "authorizationCode")).authorizationCode,
        saved: async () => (await mock.control("GET", "state")).users.find((user) => user.id === userId),
      };
    },
  };
  return mock;
}

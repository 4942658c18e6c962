import assert from "node:assert/strict";
import { test } from "node:test";
import { auditServer } from "graphql-http";
import { startMock } from "./server.js";

test("the GraphQL-over-HTTP audit passes 61 of 61", async (t) => {
  const mock = await startMock();
  t.after(mock.stop);
  const fetchFn = (url, init = {}) =>
    fetch(url, { ...init, headers: { ...init.headers, authorization: `Bearer ${mock.masterToken}` } });
  const results = await auditServer({ url: mock.graphqlUrl, fetchFn });
  const failures = results.filter((it) => it.status !== "ok").map((it) => `${it.name}: ${it.reason}`);
  assert.deepEqual(failures, []);
  assert.equal(results.length, 61);
});

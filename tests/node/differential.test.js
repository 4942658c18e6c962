// The mock must accept and refuse what graphql-js 16 does, on schema.graphql.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import * as js from "graphql";
import { CASES, SPARE_TOKENS, STRICTER, TO_MUTATE } from "./corpus.js";
import { inRepository, startMock } from "./server.js";

const schema = js.buildSchema(readFileSync(inRepository("schema.graphql"), "utf8"));
// Tray's Json values travel as strings.
const { parseValue, parseLiteral } = js.GraphQLString;
Object.assign(schema.getType("Json"), { parseValue, parseLiteral });
const mock = await startMock();
after(mock.stop);

/** Something of the right type for any field, so that an error can only come from the request. */
function anything(type) {
  const nullable = js.getNullableType(type);
  if (js.isListType(nullable)) return [anything(nullable.ofType)];
  return js.isLeafType(nullable) ? 1 : {};
}

async function reference({ query, variables, operationName }) {
  const fieldResolver = (_source, _arguments, _context, info) => anything(info.returnType);
  return js.graphql({ schema, source: query, variableValues: variables, operationName, fieldResolver });
}

/** Returns how many were accepted. */
async function compare(requests) {
  const differences = [];
  let accepted = 0;
  for (const request of requests) {
    const expected = await reference(request);
    const body = await (await mock.call("POST", "/graphql", request)).json();
    assert.doesNotMatch(JSON.stringify(body), /Internal|"message":"User is not/, request.query);
    const keys = (result) => String(Object.keys(result.data));
    if ("data" in body === "errors" in expected || (body.data && keys(body) !== keys(expected))) {
      differences.push(JSON.stringify({ request, mock: body.errors?.[0].message ?? body, js: expected.errors?.[0].message }));
    }
    accepted += Number("data" in body);
  }
  assert.deepEqual(differences, []);
  return accepted;
}

test("edge cases get graphql-js's verdict", async (t) => {
  const accepted = await compare(CASES.map((it) => (typeof it === "string" ? { query: it } : it)));
  t.diagnostic(`${CASES.length} cases, ${accepted} accepted`);
  assert.ok(accepted > 50 && accepted < CASES.length - 50);
});

test("the commonest mistakes get graphql-js's words", async () => {
  for (const query of [
    "{ zzz }",
    "{ viewer }",
    "{ users(zzz: 1) { __typename } }",
    "{ users(first: 1, first: 1) { __typename } }",
    "mutation { authorize { accessToken } }",
    "{ __typename @skip }",
    "{ __typename @zzz }",
    "{ __typename @skip(if: true) @skip(if: true) }",
    "query @skip(if: true) { __typename }",
    "{ ... on Zzzzzz { __typename } }",
    "{ ... on Viewer { __typename } }",
    "{ ...F } fragment F on Viewer { __typename }",
    "{ __typename } fragment F on Query { __typename }",
    "{ __typename } query A { __typename }",
    "query A { __typename } query A { __typename }",
    "{ users(first: 1) { __typename } users(first: 2) { __typename } }",
  ]) {
    const { errors } = await (await mock.call("POST", "/graphql", { query })).json();
    assert.equal(errors[0].message, (await reference({ query })).errors[0].message, query);
  }
});

test("the documented exceptions are all on the strict side", async () => {
  for (const request of STRICTER) {
    assert.equal((await reference(request)).errors, undefined, request.query);
    assert.equal((await (await mock.call("POST", "/graphql", request)).json()).data, undefined, request.query);
  }
});

function isKnownToBeStricter(query) {
  try {
    return js.parse(query).definitions.some((it) => [it, ...(it.variableDefinitions ?? [])].some((node) => node.description));
  } catch {
    return false;
  }
}

test("mutated documents get graphql-js's verdict", async (t) => {
  let state = 8729;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const pool = [...TO_MUTATE.join(" ").split(" "), ...SPARE_TOKENS];
  const requests = Array.from({ length: Number(process.env.MUTANTS ?? 5000) }, () => {
    const tokens = TO_MUTATE[below(TO_MUTATE.length)].split(" ");
    for (let edits = 1 + below(2); edits > 0; edits--) {
      const inserted = Array.from({ length: below(2) }, () => pool[below(pool.length)]);
      tokens.splice(below(tokens.length), below(4), ...inserted);
    }
    return { query: tokens.join(" "), variables: { s: "Viewer", b: true, n: 1 } };
  });
  const accepted = await compare(requests.filter(({ query }) => !isKnownToBeStricter(query)));
  t.diagnostic(`${requests.length} documents, ${accepted} accepted`);
  assert.ok(accepted > 200);
});

test("strings mean what they mean to graphql-js", async () => {
  const literals = ['"\\uD83D\\uDE00 \\u{e9} \\b\\f\\n\\r\\t\\/\\\\\\""', '"""\r\n    a\n\n   \tb \\""" \\n\r  """', '"""  a\n  b"""'];
  for (const literal of literals) {
    const input = `{connector: "slack", version: "1", operation: "list_channels", input: "", clientMutationId: ${literal}}`;
    const response = await mock.call("POST", "/graphql", { query: `mutation { callConnector(input: ${input}) { clientMutationId } }` });
    assert.equal((await response.json()).data.callConnector.clientMutationId, js.parseValue(literal).value);
  }
});

test("the standard introspection query describes schema.graphql", async () => {
  const options = { specifiedByUrl: true, directiveIsRepeatable: true, schemaDescription: true, inputValueDeprecation: true, oneOf: true };
  const { data } = await (await mock.call("POST", "/graphql", { query: js.getIntrospectionQuery(options) })).json();
  const types = (it) => js.printSchema(js.lexicographicSortSchema(it)).replace(/^"""[^]*?^schema \{[^]*?\}\s*/m, "");
  assert.equal(types(js.buildClientSchema(data)), types(schema));
});

test("a page of users has graphql-js's keys, order and values", async () => {
  const users = [
    { id: "a", name: 'Zoë "Z"', externalUserId: "1", isTestUser: true },
    { id: "b", name: "B", externalUserId: "2", isTestUser: false },
  ];
  const server = await startMock();
  after(server.stop);
  await server.control("PUT", "state", { users });
  const rootValue = { users: { edges: users.map((node) => ({ node, cursor: btoa(node.id) })) } };
  const inNode = ["id", "name", "externalUserId", "isTestUser", "__typename", "x: id", "t: __typename", "...F",
    "... on Node { y: id }", "... on Node { ... on Solution { title } }", "name @skip(if: true)", "id @include(if: $no)"];
  const inEdge = ["cursor", "c: cursor", "__typename", "cursor @skip(if: true)", "other: node { name }", "node { isTestUser }"];
  for (const first of inNode) {
    for (const second of inNode) {
      const edge = inEdge[(inNode.indexOf(first) + inNode.indexOf(second)) % inEdge.length];
      const edges = `edges { ${edge} node { ${first} ${second} } } alone: edges { ${edge} }`;
      const query = `query ($no: Boolean = false) { users { ${edges} edges @include(if: $no) { node { ...F } } } }
        fragment F on ExternalUser { isTestUser id: id }`;
      const expected = await js.graphql({ schema, source: query, rootValue });
      assert.equal(expected.errors, undefined);
      assert.equal(await (await server.call("POST", "/graphql", { query })).text(), JSON.stringify(expected), query);
    }
  }
});

test("lists inside rows are what graphql-js makes of the same data, key for key", async () => {
  const slot = { externalId: "a", title: "A" };
  const solution = { id: "s", title: "S", description: null, tags: ["x", "y"], customFields: [], authSlots: [{ ...slot, externalId: "b" }] };
  const instance = { id: "i", name: "I", enabled: false, authValues: [], configValues: [{ externalId: "a", value: null }] };
  const workflows = [{ id: "copy", sourceWorkflowId: "w" }];
  const server = await startMock();
  after(server.stop);
  await server.control("PUT", "state", {
    solutions: [{ ...solution, configSlots: [slot], workflows: [{ id: "w", name: "W" }] }],
    users: [{ name: "U", externalUserId: "u", solutionInstances: [{ ...instance, solutionId: "s", workflows }] }],
  });
  const edgesOf = (nodes) => ({ edges: nodes.map((node) => ({ node })) });
  const node = { ...instance, solution: { ...solution, configSlots: [{ ...slot, defaultValue: "null" }] }, workflows: edgesOf(workflows) };
  const rootValue = { viewer: { solutionInstances: edgesOf([node]) } };
  const parts = ["enabled", "authValues { authId }", "configValues { v: value __typename externalId }", "configValues { value @skip(if: true) }",
    "solution { t: tags description tags customFields { key } }", "solution { configSlots { defaultValue title } authSlots { __typename } }",
    "workflows { __typename edges { node { triggerUrl ... on Node { id } } } }", "workflows { edges @skip(if: true) { __typename } }"];
  for (const first of parts) {
    for (const second of parts) {
      const query = `{ viewer { solutionInstances { edges { node { ${first} ${second} } } } } }`;
      const expected = await js.graphql({ schema, source: query, rootValue });
      assert.equal(expected.errors, undefined);
      assert.equal(await (await server.call("POST", "/graphql", { query })).text(), JSON.stringify(expected), query);
    }
  }
});

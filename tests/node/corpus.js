// Requests for the differential test: a document, or a document and its variables.

const user = (input) => `mutation { createExternalUser(input: ${input}) { userId } }`;
const named = (name) => user(`{name: ${name}, externalUserId: "a"}`);
const typed = (type) => `mutation ($id: ${type}) { authorize(input: {userId: $id}) { accessToken } }`;
const counted = (type) => `query ($n: ${type}) { users(first: $n) { edges { cursor } } }`;
const tagged = (type, use = "$t") => `query ($t: ${type}) { viewer { solutions(criteria: {tags: ${use}}) { __typename } } }`;
const whole = "mutation ($in: CreateExternalUserInput!) { createExternalUser(input: $in) { userId } }";
const call = (input) => `mutation { callConnector(input: {connector: "c", version: "1", operation: "o", input: ${input}}) { output } }`;
const each = (values, make) => values.map(make);
const VALUES = [null, true, 0, 1, -1, 1.5, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), 1e21, "", "1", [], [1], ["a", null], [["a"]], {}];

export const CASES = [
  // Syntax
  ...["", " ", "# only", "{}", "{", "query", "query() { __typename }", "\ufeff{ __typename }", "{ __typename \ufeff}"],
  ...["{ __typename, ,, }", "{ a,: __typename ...,{ b: __typename } }", "{ __typename } }", "{ __typename() }", "{ a: }", "{ é }", "{ __typename \0}", "{ 1a: __typename }"],
  ...["{ __typename #\0 \u2028 é\n}", "{ __typename\u00a0}", "{ ... }", "{ . . . { __typename } }", "{ __typename; }"],
  ...["query query { __typename }", "query on { on: __typename }", "{ ...on } fragment on on Query { __typename }"],
  ...['"about" { __typename }', '{ ...fragment } "about" fragment on Query { __typename }', "{ users(first) { __typename } }"],
  ...["{ users(criteria: {name}) { __typename } }", "query ($c: UserSearchCriteria = {name}) { users(criteria: $c) { __typename } }"],
  ...each(["0", "-0", "01", "1.", "1.0", "1e2", "+1", "0x1", "1a", "2147483647", "2147483648", '"1"', "true", "null", "ONE", "[1]", "{}"],
    (value) => `{ users(first: ${value}) { __typename } }`),
  ...each(["\\uD83D\\uDE00", "\\uD83D", "\\uDE00", "\\u{1F600}", "\\u{110000}", "\\u{}", "\\u{D83D}", "\\u12", "\\x", "\\/", "\n", "\t", "\0", "😀"],
    (text) => named(`"a${text}"`)),
  ...each(['"""a"""', '"""\n  a\n   b\n"""', '"""\\""""""', '"""a""""', '"""\\u"""', '""""a"""', "'a'", '"a""b"', "1", "a"], named),

  // Operations and fragments
  ...["{ __typename } { __typename }", "{ __typename } query A { __typename }", "query A { __typename } query A { __typename }"],
  ...["query A { __typename } query B { __typename }", "subscription { __typename }", "type T { a: Int } { __typename }"],
  { query: "query A { __typename } query B { nope }", operationName: "A" },
  ...each(["A", "B", "", null], (operationName) => ({ query: "query A { __typename }", operationName })),
  ...["fragment F on Query { __typename }", "{ __typename } fragment F on Query { __typename }", "{ ...F }"],
  ...each(["Query { ...F }", "Mutation { __typename }", "Nope { a }", "String { a }", "Node { id }", "Query { ...G } fragment G on Query { ...F }",
    "Query { a: __typename } fragment F on Query { b: __typename }", "Query @skip(if: true) { __typename }"], (rest) => `{ ...F } fragment F on ${rest}`),
  ...each(["... on Node { id }", "... on User { id ... on ExternalUser { name } }", "... on Node { ... on Solution { title } }", "... on Node { name }",
    "... on Solution { id }", "id ... on Node { ... on Solution { id: title } }", "name ... on Node { ... on Solution { name: title } }",
    "name ... on Node { ... on Solution { name: description } }", "a: id a: name", "id { a }", "ID"], (it) => `{ users { edges { node { ${it} } } } }`),
  ...["{ viewer }", "{ viewer { nope } }", "{ users(nope: 1) { __typename } }", "{ users(first: 1, first: 1) { __typename } }"],
  ...["{ users(first: 1) { __typename } users(first: 2) { __typename } }", "{ users { edges { cursor } } users { pageInfo { endCursor } } }"],
  '{ users(after: "a") { __typename } users(after: """a""") { __typename } }',
  '{ users(criteria: {name: "a"}) { __typename } users(criteria: {name: "\\u0061"}) { __typename } }',
  '{ users(criteria: {name: "a", userId: "b"}) { __typename } users(criteria: {userId: "b", name: "a"}) { __typename } }',

  // Directives
  ...each(["@skip(if: true)", "@include(if: false) @skip(if: false)", "@skip", "@skip(if: null)", "@skip(if: 1)", '@skip(if: "true")', "@skip(if: $no)",
    "@skip(if: true) @skip(if: true)", "@deprecated", "@defer", "@oneOf", "@skip(if: true, unless: true)"], (it) => `{ a: __typename ${it} b: __typename }`),
  ...["query @skip(if: true) { __typename }", "{ __typename @skip(if: true) }", "{ ... @defer { __typename } }", "{ ... @include(if: true) { __typename } }"],
  ...each(["Boolean", "Boolean!", "Boolean = true", "Boolean = null", "Boolean! @skip(if: true)"],
    (type) => ({ query: `query ($b: ${type}) { __typename @include(if: $b) }`, variables: { b: true } })),

  // Input objects and Json
  ...each(['{name: "a"}', '{name: "a", externalUserId: null}', '{name: "a", externalUserId: "a", nope: 1}', '{name: "a", name: "a", externalUserId: "a"}',
    '{name: "a", externalUserId: "a", isTestUser: "true"}', '{name: "a", externalUserId: "a", isTestUser: null}', '[{name: "a", externalUserId: "a"}]', "null", '"a"'], user),
  "mutation { authorize { accessToken } }",
  ...each(["1", "1.5", "true", "123456789012345678901234567890"], (id) => `mutation { authorize(input: {userId: ${id}}) { accessToken } }`),
  ...each(['"{}"', "{}", "1", "[]", "null"], call),
  ...each([{}, null, [], "a", { name: "a", externalUserId: "a" }, { name: "a", externalUserId: 1 }, { name: "a", externalUserId: "a", nope: null }],
    (value) => ({ query: whole, variables: { in: value } })),

  // Variables
  ...["ID!", "ID", "String!", "[ID!]!", 'ID = "a"', "ID = null", "ID! = null", "ID = true", "ID = $id", "Nope", "Viewer", "ID!!", "ID!, $id: ID!", "ID!, $spare: ID"]
    .flatMap((type) => each([undefined, {}, { id: null }, { id: "a", other: 1 }], (variables) => ({ query: typed(type), variables }))),
  ...VALUES.flatMap((value) => [
    { query: typed("ID!"), variables: { id: value } },
    { query: counted("Int"), variables: { n: value } },
    { query: tagged("[ String! ]"), variables: { t: value } },
    { query: tagged("String!", "[$t]"), variables: { t: value } },
  ]),
  ...each(["Float", "Int!", "Int = 1.0", "Int = 1"], counted),
  ...each(["[String]", "[String!]!", "String!", "[[String!]]", '[String!] = "a"', "[String!] = [null]"], (type) => ({ query: tagged(type), variables: { t: ["a"] } })),
  ...each(["String", 'String = "a"'], (type) => tagged(type, "[$t]")),
  "query ($n: Int) { ...F } fragment F on Query { users(first: $n) { __typename } }",
  { query: "query A($n: Int) { ...F } query B { ...F } fragment F on Query { users(first: $n) { __typename } }", operationName: "A" },

  // Introspection
  ...['{ __type(name: "Viewer") { name isOneOf specifiedByURL } }', "{ __type { name } }", "mutation { __schema { description } }", "{ viewer { __schema { description } } }"],
  "{ __schema { types { fields(includeDeprecated: true) { args(includeDeprecated: true) { isDeprecated } } } directives { isRepeatable } } }",
  "{ __schema { types { fields(includeDeprecated: null) { name } } } }",
  "{ __schema { types { fields { type { fields { type { fields { name } } } } } } } }",
];

/** What the newest graphql-js 16 accepts and the mock refuses. docs/fidelity.md says why. */
export const STRICTER = [
  { query: '"about" query { __typename }' },
  { query: '{ ...F } """about""" fragment F on Query { __typename }' },
  { query: 'query ("about" $n: Int) { users(first: $n) { __typename } }' },
  { query: "{ __schema { directives(includeDeprecated: true) { isDeprecated } } }" },
  { query: "query A { __typename } subscription B { anything }", operationName: "A" },
];

/** Valid, with a space between tokens, for the test to mutate. */
export const TO_MUTATE = [
  'mutation M ( $s : String! , $b : Boolean = true ) { createExternalUser ( input : { name : $s , externalUserId : "x" , isTestUser : $b } ) { userId } }',
  'mutation { a : authorize ( input : { userId : 1 } ) { accessToken } ... F } fragment F on Mutation { a : authorize ( input : { userId : 1 } ) { clientMutationId } }',
  'query ( $n : Int , $b : Boolean ! ) { users ( first : $n , criteria : { name : """x""" } ) @include ( if : $b ) { edges { node { ... on Node { id } name } } } }',
  'query Q ( $s : String ! , $t : [ String ! ] = [ "x" ] ) { viewer { solutions ( criteria : { tags : $t } ) { edges { cursor } } } __type ( name : $s ) { name } }',
];
export const SPARE_TOKENS = ["null", "1.5", "-", '"', '""', "$", "@", "@skip", "false", "ID", "Json", "__typename", "#", "subscription", "|", "&", "ExternalUser"];

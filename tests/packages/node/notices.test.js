// A test that proved nothing is told so, and a report says what was sent.

import assert from "node:assert/strict";
import { test } from "node:test";
import { TrayMock, TrayMockError } from "tray-mock";
import { inProject } from "./project.js";

const mock = await TrayMock.start();

function ask(tray, query = "{ __typename }", signal = undefined) {
  const headers = { authorization: `Bearer ${tray.masterToken}`, "content-type": "application/json" };
  return fetch(tray.graphqlUrl, { method: "POST", headers, body: JSON.stringify({ query }), signal }).then((reply) => reply.text());
}

const TESTS = `${ask}
  test("unfired", async ({ tray }) => void (await tray.addFault({ field: "authorize", status: 500 })));
  test("fired", async ({ tray }) => {
    await tray.addFault({ status: 500, times: null });
    await ask(tray);
  });
  test("cleared", async ({ tray }) => {
    await tray.addFault({ status: 500 });
    await tray.clearFaults();
  });
  test("deleted", ({ tray }) => tray.delete());
  test("limited", async ({ tray }) => {
    await tray.freezeClock();
    for (let count = 0; count < 50; count++) await ask(tray);
    if (!(await ask(tray)).includes("Rate limit")) throw new Error("no limit");
  });`;
const RUNNERS = {
  vitest: { command: "vitest run", config: (settings) => ({ test: { provide: settings } }) },
  playwright: { command: "playwright test", config: (settings) => ({ use: settings, reporter: "list" }) },
};

for (const [runner, { command, config }] of Object.entries(RUNNERS)) {
  const run = (settings, status) => {
    const files = {
      "a.spec.js": `import { test } from "tray-mock/${runner}"; ${TESTS}`,
      [`${runner}.config.js`]: `export default ${JSON.stringify(config({ trayAccount: { rateLimit: true }, ...settings }))};`,
    };
    return inProject(`notices-${runner}`, files, command, status);
  };

  test(`${runner} has a notice for each passing test that proved nothing, and for no other`, () => {
    const output = run({ trayStrict: false }, 0);
    assert.deepEqual(output.match(/"\w+"(?= may have proved nothing)/g), ['"unfired"']);
    assert.match(output, /never fired: \{"field":"authorize"/);
  });

  test(`${runner} fails that test by default`, () => assert.match(run({}, 1), /1 failed[^]*4 passed/));
}

test("two tests that want the fixed token at once are told how to run", async () => {
  const first = await mock.testAccount({ borrowMasterToken: true });
  await assert.rejects(mock.testAccount({ borrowMasterToken: true }), /one at a time.*workers: 1/);
  await first.delete();
});

test("a list that has lost entries throws, a whole one comes back, and the report says that it is cut", async () => {
  const tray = await mock.testAccount();
  const { solutionInstances } = await tray.addUser({
    name: "A",
    externalUserId: "a",
    solutionInstances: [{ name: "Disabled", solutionId: "50100000-0000-4000-8000-000000000001" }],
  });
  await ask(tray, 'mutation { removeExternalUser(input: {userId: "b"}) { clientMutationId } }');
  for (let count = 0; count <= 1000; count++) {
    await ask(tray);
    await (await fetch(solutionInstances[0].workflows[0].triggerUrl)).text();
  }
  const refusal = (clear) => ({ constructor: TrayMockError, code: "incomplete", message: new RegExp(`last.*${clear}`) });
  await assert.rejects(tray.requests({ field: "removeExternalUser" }), refusal("clearRequests"));
  await assert.rejects(tray.deliveries({ refused: true }), refusal("clearDeliveries"));
  await assert.rejects(tray.unmatched(), refusal("clearUnmatched"));
  assert.deepEqual(await tray.requests({ field: "authorize" }), []);
  assert.equal((await tray.requests({ last: 1000 })).length, 1000);
  assert.equal((await tray.report()).match(/Older ones are left out/g).length, 3);
});

test("the report shows inputs, explains a delay, and names another server", async (t) => {
  const tray = await mock.testAccount();
  process.env.TRAY_MOCK_URL = "http://localhost:1";
  t.after(() => delete process.env.TRAY_MOCK_URL);
  assert.match(await tray.report(), /TRAY_MOCK_URL names http:\/\/localhost:1,/);

  await tray.addFault({ when: "after", delayMs: 30_000 });
  const client = new AbortController();
  const asked = ask(tray, 'mutation { createExternalUser(input: {name: "A", externalUserId: "wrong"}) { userId } }', client.signal);
  while ((await tray.requests()).length === 0);
  client.abort();
  await assert.rejects(asked);
  assert.match(await tray.report(), /no reply\n.*"externalUserId":"wrong".*\n.*has taken effect.*30000 ms/);
});

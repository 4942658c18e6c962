// Retakes the pictures in the docs: `npm ci --prefix tests && cargo build && node tests/node/screenshots.js`.

import { answerFromPackages, launch } from "./browser.js";
import { DIGEST, LEADS, inRepository, startMock } from "./server.js";

const mock = await startMock("--id-seed", "1");
const browser = await launch();
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 1000 } });
  await page.route("https://cdn.jsdelivr.net/**", answerFromPackages);
  await mock.control("POST", "clock", { now: "2030-01-01T09:00:00Z", frozen: true });
  const instances = [];
  for (const [n, solutionId, instanceName] of [[1, LEADS, "Sales alerts"], [2, DIGEST, "Morning digest"]]) {
    const { userId } = await mock.mutate("createExternalUser", { name: `Test User ${n}`, externalUserId: `customer-${n}` }, "userId");
    const { accessToken } = await mock.mutate("authorize", { userId }, "accessToken");
    const created = await mock.mutate("createSolutionInstance", { solutionId, instanceName }, "solutionInstance { id }", accessToken);
    const { authorizationCode } = await mock.mutate("generateAuthorizationCode", { userId }, "authorizationCode");
    instances.push({ id: created.solutionInstance.id, code: authorizationCode, accessToken });
    await mock.control("POST", "clock", { advanceSeconds: 47 });
  }

  const wizard = await browser.newPage({ viewport: { width: 500, height: 500 } });
  await wizard.goto(`${mock.url}/external/solutions/acme/configure/${instances[0].id}?code=${instances[0].code}`);
  await wizard.getByLabel("Slack account", { exact: true }).selectOption("new");
  await wizard.getByLabel("Channel").fill("#sales");
  await wizard.screenshot({ path: inRepository("docs/wizard.png") });
  await wizard.getByTestId("finish").click();
  await wizard.getByTestId("done").waitFor();

  await mock.mutate("updateSolutionInstance", { solutionInstanceId: instances[0].id, enabled: true }, "__typename", instances[0].accessToken);
  const { users } = await mock.control("GET", "users");
  await fetch(`${users[0].solutionInstances[0].workflows[0].triggerUrl}/leads`, { method: "POST", body: "{}" });
  await mock.call("GET", "/core/v1/connectors");
  const again = 'mutation { createExternalUser(input: {name: "Again", externalUserId: "customer-1"}) { userId } }';
  await mock.call("POST", "/graphql", { query: again });
  await mock.call("POST", "/graphql", { query: again }, "a-stale-token");
  await mock.control("POST", "faults", { field: "authorize", status: 500, when: "after" });
  await page.goto(mock.url);
  await page.locator("#requests").getByText("user_already_exists").waitFor();
  await page.screenshot({ path: inRepository("docs/dashboard.png") });

  await page.setViewportSize({ width: 1200, height: 680 });
  await page.goto(mock.graphqlUrl);
  await page.locator(".graphiql-execute-button").click();
  await page.locator(".result-window").getByText("userId").waitFor();
  await page.mouse.move(0, 0);
  await page.screenshot({ path: inRepository("docs/playground.png") });
} finally {
  await browser.close();
  mock.stop();
}

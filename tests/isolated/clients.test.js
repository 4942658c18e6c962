// Apps with Tray's URLs in their source, under `tray-mock run --intercept`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { PYTHON, assertReachesMock, intercepted, project } from "./intercepted.js";

const CURL = `curl -sS https://tray.io/graphql -H "Authorization: Bearer $TRAY_MOCK_MASTER_TOKEN" --json '{"query": "{ __typename }"}'`;

for (const command of [
  ...["fetch", "node-fetch", "axios", "axios0", "graphql-request", "https"].map((client) => ["node", "app.cjs", client]),
  ...["fetch", "https"].map((client) => ["bun", "app.cjs", client]),
  ...["requests", "httpx", "strict-urllib", "gql"].map((client) => [PYTHON, "app.py", client]),
  ["java", "App.java"],
  ["php", "app.php"],
  ["sh", "-c", CURL],
]) {
  test(`${command.join(" ").replace(/^\S*\//, "").slice(0, 30)} reaches the mock`, () => assertReachesMock(command));
}

test("Python still runs the user's own sitecustomize, and aiohttp reaches no other host of Tray's", async (t) => {
  const env = { PYTHONPATH: project(t, { "sitecustomize.py": "mark = 'own'; print('ran')" }) };
  assert.match((await assertReachesMock([PYTHON, "app.py", "gql"], { env })).stdout, /^ran\n\{/);
  const script = "import sitecustomize, socket; print(sitecustomize.mark); socket.getaddrinfo('new.tray.io', 443)";
  const { stdout, stderr } = await intercepted([PYTHON, "-c", script], { env });
  assert.equal(stdout, "ran\nown\n");
  assert.match(stderr, /new\.tray\.io is Tray's/);
});

test("the certificate is good for each kind of Tray's hosts, and loopback is reached directly", async () => {
  const staging = ["staging", "frontend-staging", "embedded.staging", "embedded.frontend-staging", "app-staging", "app.staging"];
  const hosts = [...["api.eu1", "embedded.ap1", "app", ...staging].map((name) => `${name}.tray.io`), "acme.integration-configuration.com"];
  const urls = [...hosts.map((host) => `https://${host}`), "$TRAY_MOCK_URL"].map((origin) => `${origin}/_mock/health`);
  const { stdout, stderr } = await intercepted(["sh", "-c", `curl -sS ${urls.join(" ")}`]);
  assert.equal(stdout.match(/"status":"ok"/g)?.length, urls.length, stderr);
});

test("another host is refused, and the log says how to exempt it", async () => {
  const { status, stderr } = await intercepted(["curl", "-sS", "https://api.example.test/"]);
  assert.equal(status, 56);
  assert.match(stderr, /api\.example\.test is not one of Tray's hosts.*NO_PROXY/);
});

test("another name of Tray's is refused with no advice to exempt it", async () => {
  for (const command of [["curl", "-sS", "https://new.tray.io/"], ["node", "-e", 'fetch("https://new.tray.io/")']]) {
    const { stderr } = await intercepted(command);
    assert.match(stderr, /new\.tray\.io is Tray's, but \S+ ?\S* does not serve it/);
    assert.doesNotMatch(stderr, /NO_PROXY/);
  }
});

for (const client of ["fetch", "axios"]) {
  test(`${client} without the CA gets a log line that says how to trust it`, async () => {
    const { status, stderr } = await intercepted(["env", "-u", "NODE_EXTRA_CA_CERTS", process.execPath, "app.cjs", client]);
    assert.equal(status, 1);
    assert.match(stderr, /have it trust .*ca\.pem/);
  });
}

test("no spelling in NO_PROXY, and no proxy in Java's options, lets a call past", async () => {
  const env = { NO_PROXY: "a.test\ntray.io\thttps://tray.io,tray.io.,*tray*\n", JAVA_TOOL_OPTIONS: "-Dhttps.proxyHost=127.0.0.1 -Dhttp.nonProxyHosts=*.tray.io" };
  for (const command of [["sh", "-c", CURL], [PYTHON, "app.py", "requests"], ["java", "App.java"]]) await assertReachesMock(command, { env });
});

test("axios reaches a host that nock stubs", async () => {
  const script = `require("nock")("https://other.test").get("/").reply(200, "stubbed");
    require("axios17").get("https://other.test/").then(({ data }) => console.log(data));`;
  const { stdout, stderr } = await intercepted(["node", "-e", script]);
  assert.equal(stdout, "stubbed\n", stderr);
});

test("Node keeps the user's proxy for other hosts, and its children still get the mock", async (t) => {
  const asked = [];
  const proxy = createServer((request, response) => asked.push(request.url) && response.end());
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  t.after(() => proxy.close());
  const url = `http://127.0.0.1:${proxy.address().port}`;
  const env = { HTTP_PROXY: url, HTTPS_PROXY: url };
  const { stderr } = await intercepted(["node", "-e", 'require("axios").get("http://other.test/")'], { env });
  assert.match(stderr, /only Node programs keep your proxy/);
  for (const client of ["axios", "axios0"]) await assertReachesMock(["node", "app.cjs", client], { env });
  await assertReachesMock(["node", "-e", `child_process.execSync(${JSON.stringify(CURL)}, { stdio: "inherit" })`], { env });
  assert.deepEqual(asked, ["http://other.test/"]);
});

test("each client keeps its roots beside a corporate one", async (t) => {
  const folder = project(t, { "roots/.keep": "" });
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out roots/corporate.pem -subj /CN=Corporate";
  execFileSync("openssl", request.split(" "), { cwd: folder, stdio: "pipe" });
  const script = `grep -c BEGIN "$SSL_CERT_FILE" "$REQUESTS_CA_BUNDLE" -h
    keytool -list -storepass changeit -keystore "$(dirname "$SSL_CERT_FILE")/roots.jks" | grep -c trustedCertEntry`;
  const counts = async (env) => (await intercepted(["sh", "-c", script], { env })).stdout.trim().split("\n").map(Number);
  const [openssl, requests, java] = await counts({ SSL_CERT_FILE: join(folder, "roots/corporate.pem") });
  assert.ok(openssl === 2 && requests > 100 && java > 100, `${[openssl, requests, java]}`);
  assert.equal((await counts({ REQUESTS_CA_BUNDLE: join(folder, "roots") }))[1], 2);
});

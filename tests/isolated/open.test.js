// `run --intercept --open`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { CHROMIUM } from "../node/browser.js";
import { BINARY } from "../node/server.js";
import { intercepted, project } from "./intercepted.js";

// The app's page calls Tray, and a server whose certificate is not the mock's. The app ends once it hears how that went.
const APP = `const { readFileSync } = require("node:fs");
const page = \`<script type="module">
  const reaches = (url) => fetch(url, { mode: "no-cors" }).then(() => "reached", () => "refused");
  fetch("/done/" + await reaches("https://embedded.tray.io/_mock/health") + "/" + await reaches("https://localhost:3443/"));
</script>\`;
require("node:https").createServer({ key: readFileSync("key"), cert: readFileSync("cert") }, (_, response) => response.end()).listen(3443, "127.0.0.1");
require("node:http").createServer((request, response) => {
  if (request.url.startsWith("/done")) process.stdout.write(request.url, () => process.exit());
  response.setHeader("content-type", "text/html").end(page);
}).listen(3000, "127.0.0.1");`;

test("the browser reaches the mock at Tray's address, trusts no other key, and ends with the run", async (t) => {
  const headless = `#!/bin/sh\necho "$$ $1" >started\nexec ${CHROMIUM} --headless --disable-gpu --disable-background-networking "$@"`;
  const cwd = project(t, { "app.cjs": APP, headless });
  chmodSync(join(cwd, "headless"), 0o755);
  execFileSync("openssl", "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=localhost".split(" "), { cwd, stdio: "pipe" });
  // Fixed ports are free here, since this network namespace is the tests' own.
  const settings = { cwd, env: { CHROME_PATH: join(cwd, "headless"), HOME: cwd }, options: ["--open", "http://127.0.0.1:3000/"] };
  const { stdout, stderr } = await intercepted(["node", "app.cjs"], settings);
  assert.equal(stdout, "/done/reached/refused", stderr);
  const [, id, profile] = readFileSync(join(cwd, "started"), "utf8").match(/(\d+) --user-data-dir=(.*)/);
  assert.ok(!existsSync(`/proc/${id}`) && !existsSync(profile));
});

test("without a browser, the command is printed", (t) => {
  const cwd = project(t, {});
  // The command ends once the warning has been written to this file.
  const script = `"$0" run --intercept --open https://app.tray.io/ -- /bin/sh -c 'until read -r _ <log; do :; done' 2>log; /bin/cat log`;
  const log = execFileSync("/bin/sh", ["-c", script, BINARY], { cwd, env: { PATH: cwd }, encoding: "utf8", timeout: 60_000 });
  assert.match(log, /Set CHROME_PATH, or run:\n {2}chrome '--user-data-dir=.*MAP \*\.tray\.io .*spki-list=\S{44}'/);
});

test("a browser that fails is named, and the client is not blamed", (t) => {
  const cwd = project(t, {});
  const script = `"$0" run --intercept --open https://app.tray.io/ -- /usr/bin/timeout 20 /bin/sh -c 'until read -r _ <log; do :; done' 2>log; /bin/cat log`;
  const log = execFileSync("/bin/sh", ["-c", script, BINARY], { cwd, env: { CHROME_PATH: "/bin/false" }, encoding: "utf8" });
  assert.match(log, /"\/bin\/false" ended with exit status: 1/);
  assert.doesNotMatch(log, /ignored the interception/);
});

test("a port that never answers is named, and the client is not blamed", async () => {
  const { stderr } = await intercepted(["true"], { options: ["--open", "http://127.0.0.1:3999/?code=secret"] });
  assert.equal(stderr, "warning: nothing answered at http://127.0.0.1:3999, so no browser was opened\n");
});

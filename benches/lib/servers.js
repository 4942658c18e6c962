// Starts each contestant on core 0, and reads what it uses from /proc.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { graphql, http, send } from "./client.js";

export const here = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), "tray-mock-bench-"));
export const userId = (n) => `00000000-0000-4000-8000-${String(n).padStart(12, "0")}`;
export const OURS = "tray-mock";

const children = new Set();
process.on("SIGINT", () => process.exit(130));
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(scratch, { recursive: true });
});

export function usersJson(count) {
  const user = (_, n) => `{"id":"${userId(n)}","name":"Test User ${n}","externalUserId":"customer-${n}"}`;
  return `{"users":[${Array.from({ length: count }, user).join(",\n")}]}`;
}

export function seedFile(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

const FIXED_REPLY = JSON.stringify({ data: { authorize: { accessToken: "a".repeat(64) } } });
mkdirSync(join(scratch, "mappings"));
seedFile("mappings/reply.json", JSON.stringify({
  request: { method: "POST", url: "/graphql" },
  response: { body: FIXED_REPLY, headers: { "Content-Type": "application/json" } },
}));
const jars = here("node_modules/wiremock/build");
const jar = join(jars, readdirSync(jars).find((name) => name.endsWith(".jar")));

const ours = (binary) => (port, seed) => [binary, "--port", port, "--quiet", ...(seed ? ["--seed", seed] : [])];
const COMMANDS = {
  [OURS]: ours(here("../target/release/tray-mock")),
  // build.js makes these two.
  quick: ours(join(scratch, "target/quick/tray-mock")),
  debug: ours(join(scratch, "target/debug/tray-mock")),
  Mercurius: (port, seed) => [process.execPath, here("peers/mercurius.js"), port, seed],
  Apollo: (port, seed) => [process.execPath, here("peers/apollo.js"), port, seed],
  // Its journal is off, which favours it: unbounded, the journal would fill the heap.
  WireMock: (port) => ["java", "-jar", jar, "--port", port, "--bind-address", "127.0.0.1", "--root-dir", scratch,
    "--no-request-journal", "--disable-request-logging", "--disable-banner", "--use-chunked-encoding", "never"],
  floor: (port) => [here("../target/release/examples/floor"), port, FIXED_REPLY],
};

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Resolves once the server has answered a GraphQL request. `prefix` wraps its command, and `options` follow it. */
export async function start(name, seed, prefix = [], options = []) {
  const port = await freePort();
  const began = performance.now();
  const env = { PATH: process.env.PATH, NODE_ENV: "production" };
  const child = spawn("taskset", ["-c", "0", ...prefix, ...COMMANDS[name](port, seed), ...options], { env, stdio: ["ignore", "ignore", "inherit"] });
  children.add(child);
  const ask = () => send(port, [graphql("{ __typename }")]).then(([it]) => it.text.includes('"data"'), () => false);
  while (!(await ask())) {
    if (child.exitCode !== null || child.signalCode || performance.now() - began > 120_000) throw new Error(`${name} did not start`);
  }
  const proc = (file) => readFileSync(`/proc/${child.pid}/${file}`, "utf8");
  const megabytes = (key) => (Number(proc("status").match(`${key}:\\s+(\\d+)`)[1]) * 1024) / 1e6;
  // By thread id. A thread that has ended keeps its last reading, so that the total never falls.
  const threadMs = new Map();
  return {
    name,
    port,
    launchMs: performance.now() - began,
    send: (requests) => send(port, requests),
    residentMb: () => megabytes("VmRSS"),
    peakMb: () => megabytes("VmHWM"),
    cpuMs() {
      for (const id of readdirSync(`/proc/${child.pid}/task`)) {
        try {
          threadMs.set(id, parseInt(proc(`task/${id}/schedstat`)) / 1e6);
        } catch {
          // It has just ended.
        }
      }
      // The process's own count is in hundredths of a second, but includes threads that were never seen.
      const [user, system] = proc("stat").split(" ").slice(13, 15).map(Number);
      return Math.max(10 * (user + system), [...threadMs.values()].reduce((sum, ms) => sum + ms));
    },
    async reset() {
      if (name === OURS) await send(port, [http("POST", "/_mock/reset")]);
      if (name === "Mercurius" || name === "Apollo") child.kill("SIGUSR2");
    },
    async stop(signal = "SIGKILL") {
      child.kill(signal);
      await once(child, "exit");
      children.delete(child);
    },
  };
}

/**
 * For input that could make a faulty server fill the machine. Each thread reserves far more address space
 * than it uses, so the cap is loose, and the caller checks `peakMb` too.
 */
export const startCapped = () => start(OURS, undefined, ["prlimit", `--as=${16 * 2 ** 30}`]);

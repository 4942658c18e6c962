// Clean builds of each profile: what a first `cargo run` or `docker compose up` waits for, and gets.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { mutation, rootOf } from "./lib/client.js";
import { alternate, figure, ratio, table } from "./lib/report.js";
import { OURS, here, scratch, seedFile, start, userId, usersJson } from "./lib/servers.js";

const cwd = here("..");
const target = join(scratch, "target");

/** @param {string} profile */
function buildSeconds(profile) {
  const began = performance.now();
  execFileSync("taskset", ["-c", "0,1", "cargo", "build", "--quiet", "--locked", "--profile", profile, "--target-dir", target], { cwd });
  return (performance.now() - began) / 1000;
}

async function authorizeMs(server) {
  const requests = Array(200).fill(mutation("authorize", { userId: userId(0) }, "accessToken"));
  const before = server.cpuMs();
  for (let batch = 0; batch < 25; batch++) {
    for (const reply of await server.send(requests)) assert.ok(rootOf(reply).accessToken);
  }
  return server.cpuMs() - before;
}

execFileSync("cargo", ["fetch", "--quiet", "--locked"], { cwd });
// One round, since it takes minutes.
const seconds = ["dev", "quick", "release"].map(buildSeconds);

const seed = seedFile("users.json", usersJson(1000));
const servers = [await start("debug", seed), await start("quick", seed), await start(OURS, seed)];
const costs = await alternate(servers, authorizeMs);
for (const server of servers) await server.stop();

const row = table("Build", "Profile", "Clean build, s", "Build time against debug", "Binary, MB", "`authorize` against debug", "`authorize` against release");
for (const [index, name] of ["debug", "quick", "release"].entries()) {
  const megabytes = statSync(join(target, name, "tray-mock")).size / 1e6;
  row(name, figure(seconds[index]), `${figure(seconds[index] / seconds[0])}×`, figure(megabytes), ratio(costs[0], costs[index]), ratio(costs[2], costs[index]));
}

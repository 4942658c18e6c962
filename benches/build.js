// A clean debug build, which a first `cargo run` or `docker compose up` waits for, beside a release build.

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
const [debug, release] = ["dev", "release"].map(buildSeconds);
const megabytes = statSync(join(target, "release/tray-mock")).size / 1e6;

const seed = seedFile("users.json", usersJson(1000));
const servers = [await start("debug", seed), await start(OURS, seed)];
const [slow, fast] = await alternate(servers, authorizeMs);
for (const server of servers) await server.stop();

const row = table("Build", "Debug, s", "Release, s", "Debug against release", "Release binary, MB", "CPU for `authorize`, debug against release");
row(figure(debug), figure(release), `${figure(debug / release)}×`, figure(megabytes), ratio(slow, fast));

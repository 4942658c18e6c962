// A clean debug build, which a first `cargo run` or `docker compose up` waits for, beside a release build.

import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { figure, table } from "./lib/report.js";
import { here, scratch } from "./lib/servers.js";

const cwd = here("..");
const target = join(scratch, "target");

/** @param {string} profile */
function buildSeconds(profile) {
  const began = performance.now();
  execFileSync("taskset", ["-c", "0,1", "cargo", "build", "--quiet", "--locked", "--profile", profile, "--target-dir", target], { cwd });
  return (performance.now() - began) / 1000;
}

execFileSync("cargo", ["fetch", "--quiet", "--locked"], { cwd });
// One round, since it takes minutes.
const [debug, release] = ["dev", "release"].map(buildSeconds);
const megabytes = statSync(join(target, "release/tray-mock")).size / 1e6;
const row = table("Build", "Debug, s", "Release, s", "Debug against release", "Release binary, MB");
row(figure(debug), figure(release), `${figure(debug / release)}×`, figure(megabytes));

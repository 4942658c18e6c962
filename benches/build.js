// The clean `cargo build` that a first `cargo run` waits for, beside that of the first release.

import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { ROUNDS, alternate, figure, median, ratio, table } from "./lib/report.js";
import { here, scratch } from "./lib/servers.js";

const RELEASE = "dbe4e8c";
const [released, target] = ["released", "target"].map((name) => join(scratch, name));
mkdirSync(released);
execFileSync("git", ["archive", "--output", join(scratch, "released.tar"), RELEASE], { cwd: here("..") });
execFileSync("tar", ["-xf", "../released.tar"], { cwd: released });

/** @param {string} cwd */
function buildSeconds(cwd) {
  execFileSync("cargo", ["fetch", "--quiet", "--locked"], { cwd });
  rmSync(target, { recursive: true, force: true });
  const began = performance.now();
  execFileSync("taskset", ["-c", "0,1", "cargo", "build", "--quiet", "--locked", "--target-dir", target], { cwd });
  return (performance.now() - began) / 1000;
}

const [now, then] = await alternate([here(".."), released], buildSeconds, Math.min(ROUNDS, 3));
const megabytes = statSync(here("../target/release/tray-mock")).size / 1e6;
const row = table("Build", "Clean `cargo build` on two cores, s", `Against ${RELEASE}`, "Release binary, MB");
row(figure(median(now)), ratio(now, then), figure(megabytes));

// The clean release build that every new user waits for, with the crates already downloaded.

import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { figure, table } from "./lib/report.js";
import { here, scratch } from "./lib/servers.js";

const began = performance.now();
execFileSync("taskset", ["-c", "0,1", "cargo", "build", "--quiet", "--release", "--locked", "--target-dir", scratch], { cwd: here("..") });
const megabytes = statSync(join(scratch, "release/tray-mock")).size / 1e6;
table("Build", "Clean release build on two cores, s", "Binary, MB")(figure((performance.now() - began) / 1000), figure(megabytes));

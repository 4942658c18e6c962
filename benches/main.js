// Started by benches/run.

import { execFileSync } from "node:child_process";
import { cpus, totalmem } from "node:os";

const PARTS = ["throughput", "launch", "packages", "features", "scale", "merges", "bystander", "soak", "limits", "schemas", "build"];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
const unknown = chosen.find((part) => !PARTS.includes(part));
if (unknown) throw new Error(`${unknown} is not one of ${PARTS.join(", ")}`);

// Servers get core 0. This process and wrk get core 1.
execFileSync("taskset", ["-a", "-p", "-c", "1", String(process.pid)]);
const rust = execFileSync("rustc", ["--version"], { encoding: "utf8" }).split(" ")[1];
console.log(`${cpus()[0].model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB; Rust ${rust}, Node ${process.version}`);
for (const part of chosen) await import(`./${part}.js`);
process.exit(0);

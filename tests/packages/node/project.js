// Small projects that use the installed package.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export const ENV = { ...process.env, PATH: `${process.env.PATH}:${join(process.cwd(), "node_modules/.bin")}`, NO_COLOR: "1" };
delete ENV.NODE_TEST_CONTEXT;

const SEED = run(".", "tray-mock seed example").output;

function run(cwd, command) {
  const { status, stdout, stderr } = spawnSync(command, { cwd, env: ENV, shell: true, encoding: "utf8", timeout: 120_000 });
  return { status, output: stdout + stderr };
}

/** A folder with these files and the example seed. */
export function project(name, files) {
  const folder = join("projects", name);
  const all = { "tray.yaml": SEED, "package.json": '{"type": "module"}', ...files };
  for (const [file, text] of Object.entries(all)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
  return folder;
}

/** Runs a command in such a folder, and returns its output. */
export function inProject(name, files, command, status = 0) {
  const ended = run(project(name, files), command);
  assert.equal(ended.status, status, ended.output);
  return ended.output;
}

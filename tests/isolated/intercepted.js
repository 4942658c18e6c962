// Runs a command under `tray-mock run --intercept`.

import "./guard.js";
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { BINARY, inRepository } from "../node/server.js";

export const PYTHON = process.env.PYTHON ?? inRepository("target/venv/bin/python");
export const APPS = inRepository("tests/isolated/apps");
export const ANSWER = '{"data":{"__typename":"Query"}}';

export function start(command, { cwd = APPS, env = {}, options = [] } = {}) {
  const PATH = `${inRepository("tests/node_modules/.bin")}:${process.env.PATH}`;
  return spawn(BINARY, ["run", "--intercept", ...options, "--", ...command], { cwd, env: { PATH, ...env }, timeout: 240_000 });
}

export async function intercepted(command, settings) {
  const child = start(command, settings);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")]);
  return { status, stdout, stderr };
}

export async function assertReachesMock(command, settings) {
  const ended = await intercepted(command, settings);
  assert.ok(ended.status === 0 && ended.stdout.includes(ANSWER), ended.stdout + ended.stderr);
  return ended;
}

/** A folder with these files, from which the tools in tests/node_modules can be imported. */
export function project(t, files) {
  const folder = mkdtempSync(inRepository("tests/.project-"));
  t.after(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return folder;
}

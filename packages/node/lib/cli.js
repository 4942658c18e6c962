#!/usr/bin/env node
// `npx tray-mock`: the binary, with its signals and status passed on.

const { spawn } = require("node:child_process");
const { constants } = require("node:os");
const { binaryPath } = require("./binary.js");

/**
 * @param {unknown} error
 * @returns {never}
 */
function fail(error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  process.exit(1);
}

try {
  const child = spawn(binaryPath(), process.argv.slice(2), { stdio: "inherit" });
  for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
    // On Windows the console has told the child, and `kill` would end it uncleanly.
    process.on(signal, () => process.platform === "win32" || child.kill(signal));
  }
  child.on("error", fail);
  child.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
} catch (error) {
  fail(error);
}

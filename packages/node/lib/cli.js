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
  for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR2"])) {
    // On Windows the console has told the child, and `kill` would end it uncleanly.
    process.on(signal, () => process.platform === "win32" || child.kill(signal));
  }
  child.on("error", fail);
  child.on("exit", (code, signal) => {
    // A shell leaves a loop on Ctrl-C only if its child died of that signal.
    if (signal === "SIGINT") process.removeAllListeners(signal).kill(process.pid, signal);
    else process.exit(signal ? 128 + constants.signals[signal] : code);
  });
} catch (error) {
  fail(error);
}

// The server's process.

const { spawn } = require("node:child_process");
const { mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { createInterface } = require("node:readline");
const { fileURLToPath } = require("node:url");
const { binaryPath } = require("./binary.js");

/** @import * as Api from "./api.js" */
/** @import { ChildProcessWithoutNullStreams as Child } from "node:child_process" */
/** @typedef {{url: string, masterToken: string, httpsUrl?: string, caFile?: string}} Ready */

const DEFAULTS = { port: 0, quiet: true };

/**
 * The path in a string or a `file:` URL. It avoids `instanceof`, since Jest has a URL class of its own.
 * @param {any} value
 * @returns {string | undefined}
 */
function asPath(value) {
  if (value?.protocol === "file:") return fileURLToPath(String(value));
  return typeof value === "string" ? value : undefined;
}

/**
 * @param {object} options
 * @returns {string[]}
 */
function flags(options) {
  const given = Object.entries(options).filter(([, value]) => value !== undefined && value !== null);
  return Object.entries({ ...DEFAULTS, ...Object.fromEntries(given) }).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
    // Every other switch is off unless it is given.
    if (typeof value === "boolean" && name !== "localTriggers") return value ? [flag] : [];
    return [value].flat().map((item) => `${flag}=${asPath(item) ?? item}`);
  });
}

/**
 * The server stops when its stdin closes, which happens however this process ends.
 * @param {object} options
 * @returns {Promise<[Child, Ready]>}
 */
function launch(options) {
  // Variables that are meant for a dev server, such as its state file, must not reach a test's.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("TRAY_MOCK_")));
  // Outside our process group, so that Ctrl-C leaves it running for the tests' teardown.
  const child = spawn(binaryPath(), ["--json", "--stop-on-eof", ...flags(options)], { env, detached: true, windowsHide: true });
  let said = "";
  /** @type {(text: Buffer) => unknown} */
  const keep = (text) => (said += text);
  return new Promise((resolve, reject) => {
    /** @type {(cause: string) => void} */
    const fail = (cause) => reject(new Error(`tray-mock could not start: ${cause}`));
    child.on("error", (error) => fail(`${error.message}. TRAY_MOCK_BIN can name another binary.`));
    child.on("close", (code, signal) => fail(said.trim() || `it ended with ${signal ?? code}`));
    child.stdin?.on("error", () => {});
    child.stderr?.on("data", keep);
    createInterface(child.stdout).once("line", (line) => {
      child.stderr.off("data", keep).on("data", (text) => process.stderr.write(text));
      process.stderr.write(said);
      try {
        resolve([child, JSON.parse(line)]);
      } catch {
        fail(`${child.spawnfile} printed ${line}`);
        child.kill();
      }
    });
  });
}

/**
 * Sets whether the child keeps this process alive. In Bun, its streams never do.
 * @param {Child} child
 * @param {"ref" | "unref"} action
 * @returns {void}
 */
function hold(child, action) {
  for (const part of /** @type {any[]} */ ([child, child.stdin, child.stdout, child.stderr])) part[action]?.();
}

/**
 * Starts the binary. It does not keep this process alive.
 * @param {Api.Options} options
 * @returns {Promise<{ready: Ready, stop: () => Promise<void>}>}
 */
async function startProcess(options) {
  if (options.seed && !asPath(options.seed)) {
    const folder = mkdtempSync(join(tmpdir(), "tray-mock-"));
    try {
      const seed = join(folder, "seed.json");
      writeFileSync(seed, JSON.stringify(options.seed));
      return await startProcess({ ...options, seed });
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
  const [child, ready] = await launch(options);
  const ended = new Promise((resolve) => child.once("exit", resolve));
  hold(child, "unref");
  const stop = async () => {
    hold(child, "ref");
    child.stdin.end();
    const code = await ended;
    if (code) throw new Error(`tray-mock ended with status ${code}; its stderr says why`);
  };
  return { ready, stop };
}

module.exports = { asPath, startProcess };

// The server's process.

const { spawn } = require("node:child_process");
const { mkdtempSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { createInterface } = require("node:readline");
const { fileURLToPath } = require("node:url");
const { Account } = require("./account.js");
const { binaryPath } = require("./binary.js");
const { control } = require("./http.js");

/** @import * as Api from "./api.js" */
/** @import { ChildProcessWithoutNullStreams as Child } from "node:child_process" */
/** @typedef {{url: string, masterToken: string, httpsUrl?: string, caFile?: string}} Ready */

const DEFAULTS = { port: 0, quiet: true, localTriggers: true };

/**
 * Not by `instanceof`, since Jest has globals of its own.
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
    if (typeof value === "boolean") return value ? [flag] : [];
    return [value].flat().map((it) => `${flag}=${asPath(it) ?? it}`);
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
  const child = spawn(binaryPath(), ["--json", "--stop-on-eof", ...flags(options)], { env, windowsHide: true });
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
 * @param {Child} child
 * @param {"ref" | "unref"} action
 * @returns {void}
 */
function hold(child, action) {
  for (const part of /** @type {any[]} */ ([child, child.stdin, child.stdout, child.stderr])) part[action]();
}

/** @implements {Api.TrayMock} */
class TrayMock extends Account {
  #child;
  #ended;

  /**
   * @param {Child} child
   * @param {Ready} ready
   */
  constructor(child, ready) {
    super(ready.url, ready.masterToken);
    this.httpsUrl = ready.httpsUrl;
    this.caFile = ready.caFile;
    this.#child = child;
    this.#ended = new Promise((resolve) => child.once("exit", resolve));
    hold(child, "unref");
  }

  /**
   * @param {Api.Options} [options]
   * @returns {Promise<TrayMock>}
   */
  static async start(options = {}) {
    if (!options.seed || asPath(options.seed)) return new TrayMock(...(await launch(options)));
    const folder = mkdtempSync(join(tmpdir(), "tray-mock-"));
    try {
      const seed = join(folder, "seed.json");
      writeFileSync(seed, JSON.stringify(options.seed));
      return new TrayMock(...(await launch({ ...options, seed })));
    } finally {
      rmSync(folder, { recursive: true });
    }
  }

  /** @type {Api.TrayMock["account"]} */
  async account(settings = {}) {
    const path = asPath(settings.seed);
    const bytes = path ? readFileSync(path) : undefined;
    const seed = bytes ? new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8", { fatal: true }).decode(bytes) : settings.seed;
    const { masterToken } = await control(this, "POST", "accounts", { ...settings, seed });
    return new Account(this.url, masterToken);
  }

  /** @type {Api.TrayMock["stop"]} */
  async stop() {
    hold(this.#child, "ref");
    this.#child.stdin.end();
    const code = await this.#ended;
    if (code) throw new Error(`tray-mock ended with status ${code}; its stderr says why`);
  }
}

module.exports = { TrayMock };

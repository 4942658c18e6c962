// Node loads this before a program under `tray-mock run --intercept`.
//
// fetch and node-fetch ignore proxy variables, so calls to Tray are redirected at the socket. Node then
// needs no proxy of ours, and gets the user's own back. Its children and workers get our variables again.

const childProcess = require("node:child_process");
const { existsSync, readFileSync } = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");
const { Socket } = require("node:net");
const { delimiter, join } = require("node:path");
const workerThreads = require("node:worker_threads");

/** @typedef {Record<string, string | undefined>} Environment */
/**
 * @typedef {object} Settings
 * @property {string} host
 * @property {number} port
 * @property {string[]} hosts Those that the mock serves.
 * @property {string[]} domains Tray's.
 * @property {string} option The one that loads this file.
 * @property {Record<string, string>} variables What any program needs.
 * @property {Record<string, string | null>} inNode Those of them that differ inside Node.
 */

/** @type {Settings} */
const mock = JSON.parse(readFileSync(join(__dirname, "mock.json"), "utf8"));

/**
 * Only the address changes, so the Host header and the check of the certificate still go by Tray's name.
 * @param {unknown} given
 * @returns {object | undefined} The options that redirect a connection to this host, if it is Tray's.
 */
function redirection(given) {
  const host = String(given).toLowerCase().replace(/\.$/, "");
  if (!mock.domains.some((domain) => `.${host}`.endsWith(`.${domain}`))) return undefined;
  if (mock.hosts.includes(host) || mock.hosts.includes(host.replace(/^[^.]+/, "*"))) {
    return { host: mock.host, port: mock.port, lookup: undefined };
  }
  const refusal = new Error(`${host} is Tray's, but tray-mock does not serve it, and relays nothing`);
  return { lookup: (/** @type {any[]} */ ...args) => process.nextTick(args.at(-1), refusal) };
}

/** @returns {void} */
function redirectSockets() {
  /** @type {Function} */
  const connect = Socket.prototype.connect;
  /** @type {(this: Socket, ...given: any[]) => Socket} */
  Socket.prototype.connect = function (...given) {
    // net.connect passes its arguments on as one array.
    const args = Array.isArray(given[0]) ? given[0] : given;
    if (typeof args[1] === "string" && redirection(args[1])) args.splice(0, 2, { port: args[0], host: args[1] });
    const redirected = redirection(args[0]?.host);
    if (redirected) args[0] = { ...args[0], ...redirected };
    return connect.apply(this, given);
  };
}

/**
 * Takes our proxy and our option out of this process's environment. Next.js, for one, rewrites
 * NODE_OPTIONS for its children, and breaks on a second --require.
 * @returns {void}
 */
function restoreOwnVariables() {
  if (process.env.NODE_OPTIONS) process.env.NODE_OPTIONS = process.env.NODE_OPTIONS.replace(mock.option, "").trim();
  for (const [name, own] of Object.entries(mock.inNode)) {
    if (process.env[name] !== mock.variables[name]) continue;
    if (own === null) delete process.env[name];
    else process.env[name] = own;
  }
}

/**
 * The launcher takes itself out of PATH before it starts Node.
 * @returns {void}
 */
function restoreLauncher() {
  const folder = join(__dirname, "bin");
  const path = process.env.PATH;
  if (path && existsSync(folder) && !path.split(delimiter).includes(folder)) process.env.PATH = folder + delimiter + path;
}

/**
 * @param {Environment} given
 * @returns {Environment} A child's environment, with those of our variables that it lost.
 */
function withOurVariables(given) {
  const env = { ...given };
  for (const [name, value] of Object.entries(mock.variables)) {
    if (!env[name] || env[name] === mock.inNode[name]) env[name] = value;
  }
  env.NODE_OPTIONS = withOurOption(env.NODE_OPTIONS);
  return env;
}

/**
 * @param {string} [options]
 * @returns {string}
 */
function withOurOption(options = "") {
  return options.includes(JSON.stringify(__filename).slice(1, -1)) ? options : `${mock.option} ${options}`.trim();
}

/** @returns {void} */
function followChildren() {
  // spawn, exec, execFile and fork all end here, with the environment as NAME=value texts.
  const prototype = /** @type {any} */ (childProcess.ChildProcess.prototype);
  const { spawn } = prototype;
  prototype.spawn = function (/** @type {{envPairs?: string[]}} */ options) {
    const pairs = (options.envPairs ?? []).map((pair) => [pair.slice(0, pair.indexOf("=", 1)), pair.slice(pair.indexOf("=", 1) + 1)]);
    const envPairs = Object.entries(withOurVariables(Object.fromEntries(pairs))).map((pair) => pair.join("="));
    return spawn.call(this, { ...options, envPairs });
  };

  for (const name of /** @type {const} */ (["spawnSync", "execSync", "execFileSync"])) {
    /** @type {Function} */
    const original = childProcess[name];
    /** @type {any} */ (childProcess)[name] = (/** @type {string} */ command, /** @type {any[]} */ ...rest) => {
      const list = rest.filter(Array.isArray);
      const options = rest.find((argument) => argument && !Array.isArray(argument));
      return original(command, ...list, { ...options, env: withOurVariables(options?.env ?? process.env) });
    };
  }
}

/** @returns {void} */
function followWorkers() {
  /** @type {any} */ (workerThreads).Worker = new Proxy(workerThreads.Worker, {
    construct(Worker, [file, given], newTarget) {
      // With either of these options, a worker does not inherit our --require.
      const options = { ...given };
      if (options.execArgv) options.execArgv = ["--require", __filename, ...options.execArgv];
      else if (options.env && typeof options.env === "object") options.env = { ...options.env, NODE_OPTIONS: withOurOption(options.env.NODE_OPTIONS) };
      return Reflect.construct(Worker, [file, options], newTarget);
    },
  });
}

redirectSockets();
// Bun's fetch uses no Socket, and so needs the proxy variables as they are.
if (!process.versions.bun) {
  restoreOwnVariables();
  restoreLauncher();
  followChildren();
  followWorkers();
  syncBuiltinESMExports();
}

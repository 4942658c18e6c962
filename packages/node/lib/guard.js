// Refuses this process's connections to Tray's hosts, and remembers them, since an app may swallow the error.

const { Socket } = require("node:net");
const { ofWorker } = require("./state.js");

const DOMAINS = ["tray.io", "trayapp.io", "integration-configuration.com", "integration-hook.com"];
const PROXIES = ["HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy", "ALL_PROXY", "all_proxy"];
const NO_PROXIES = ["NO_PROXY", "no_proxy"];

/** @typedef {{holders: number, refused: Set<string>}} Guard */

/**
 * @param {Guard} guard
 * @param {string} host
 * @param {Function} [own] The caller's lookup. It may lead to loopback, as msw's does for a host that it stubs.
 * @returns {(name: string, options: object, done: Function) => void}
 */
function refusingLookup(guard, host, own) {
  return (name, options, done) => {
    /** @type {(error?: unknown, found?: any, family?: number) => void} */
    const judge = (error, found, family) => {
      const addresses = [found].flat().map((one) => one?.address ?? one);
      if (!error && addresses.every((address) => /^(127\.|::1$)/.test(address))) return done(null, found, family);
      guard.refused.add(host);
      done(Object.assign(new Error(`tray-mock refused a connection to ${host}, which is the real Tray`), { code: "ECONNREFUSED" }));
    };
    if (own) own(name, options, judge);
    else Promise.resolve().then(() => judge());
  };
}

/**
 * @param {Guard} guard
 * @returns {Guard}
 */
function watchSockets(guard) {
  /** @type {Function} */
  const connect = Socket.prototype.connect;
  /** @type {(this: Socket, ...given: any[]) => Socket} */
  Socket.prototype.connect = function (...given) {
    // net.connect passes its arguments on as one array.
    const args = Array.isArray(given[0]) ? given[0] : given;
    const hasOptions = typeof args[1] !== "string";
    const host = String(hasOptions ? args[0]?.host : args[1]).toLowerCase().replace(/\.$/, "");
    if (guard.holders > 0 && DOMAINS.some((domain) => `.${host}`.endsWith(`.${domain}`))) {
      const lookup = refusingLookup(guard, host, args[0]?.lookup);
      if (hasOptions) args[0] = { ...args[0], lookup };
      else args.splice(0, 2, { port: args[0], host, lookup });
    }
    return connect.apply(this, given);
  };
  return guard;
}

/** @returns {Guard} */
const theGuard = () => ofWorker("guard", () => watchSockets({ holders: 0, refused: new Set() }));

/**
 * A client that follows the proxy variables would hide Tray's host in a tunnel, so it must go direct.
 * @returns {() => void} Puts the variables back.
 */
function bypassProxy() {
  const { env } = process;
  if (!PROXIES.some((name) => env[name])) return () => {};
  const before = NO_PROXIES.map((name) => env[name]);
  const list = [...before.filter(Boolean), ...DOMAINS.flatMap((domain) => [domain, `.${domain}`])].join(",");
  if (before.includes("*") || before[0]?.endsWith(`.${DOMAINS.at(-1)}`)) return () => {};
  for (const name of NO_PROXIES) env[name] = list;
  return () => NO_PROXIES.forEach((name, index) => (before[index] === undefined ? delete env[name] : (env[name] = before[index])));
}

/** @returns {() => void} Ends this caller's part in guarding. */
function startGuard() {
  // Under `run --intercept`, those hosts lead to the mock.
  if (process.env.TRAY_MOCK_OWN_PROXIES) return () => {};
  const guard = theGuard();
  const restoreProxy = bypassProxy();
  guard.holders++;
  return () => {
    guard.holders--;
    restoreProxy();
  };
}

/** @returns {string | undefined} Names the hosts that were refused since the last call, if any were. */
function takeRefusals() {
  const { refused } = theGuard();
  const hosts = [...refused].join(", ");
  refused.clear();
  return hosts ? `tray-mock: the code under test tried to connect to ${hosts}, which is the real Tray. Give it the mock's URL.` : undefined;
}

module.exports = { startGuard, takeRefusals };

// Node loads this before a program under `tray-mock run --intercept`, since fetch and node-fetch
// ignore proxy variables. Every client's socket connects here, TLS or not. Only the address changes,
// so the Host header and the check of the certificate still go by Tray's name.

const { readFileSync } = require("node:fs");
const { Socket } = require("node:net");
const { join } = require("node:path");

/** @type {{host: string, port: number, hosts: string[]}} */
const mock = JSON.parse(readFileSync(join(__dirname, "mock.json"), "utf8"));
const domains = mock.hosts.map((host) => `.${host.replace("*.", "")}`);

/**
 * A name that the mock does not know under one of Tray's domains must fail here, not leave.
 * @param {unknown} host
 * @returns {boolean}
 */
function isTrays(host) {
  return typeof host === "string" && domains.some((it) => `.${host}`.toLowerCase().replace(/\.$/, "").endsWith(it));
}

/** @type {Function} */
const connect = Socket.prototype.connect;

/**
 * @this {Socket}
 * @param {...any} given
 * @returns {Socket}
 */
Socket.prototype.connect = function (...given) {
  // net.connect passes its arguments on as one array.
  const args = Array.isArray(given[0]) ? given[0] : given;
  if (isTrays(args[0]?.host)) args[0] = { ...args[0], host: mock.host, port: mock.port, lookup: undefined };
  else if (isTrays(args[1])) args.splice(0, 2, mock.port, mock.host);
  return connect.apply(this, given);
};

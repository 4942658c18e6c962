// What the fixtures keep between tests. Jest and Vitest's vm pools load this package anew for each test
// file, and `resetModules` does so at any time, so none of it can live in a module's variables.

const net = require("node:net");

const KEY = Symbol.for("tray-mock");

/**
 * @template T
 * @param {any} holder
 * @param {string} name
 * @param {() => T} make
 * @returns {T}
 */
function keptOn(holder, name, make) {
  const kept = (holder[KEY] ??= {});
  return (kept[name] ??= make());
}

/** One for this process or thread. Node's own modules are all that its test files share. @type {<T>(name: string, make: () => T) => T} */
const ofWorker = (name, make) => keptOn(net, name, make);

/** One for each test file, unless the runner lets its files share their modules. @type {<T>(name: string, make: () => T) => T} */
const ofFile = (name, make) => keptOn(globalThis, name, make);

module.exports = { ofFile, ofWorker };

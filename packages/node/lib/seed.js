// A seed that is given as a path.

const { existsSync, readFileSync } = require("node:fs");
const { resolve } = require("node:path");
// Jest's jsdom environment has no global one.
const { TextDecoder } = require("node:util");
const { asPath } = require("./process.js");

/** @import * as Api from "./api.js" */

/**
 * @param {Api.Options["seed"]} seed
 * @param {string[]} folders A relative path starts from the first of these that has it.
 * @returns {Api.Options["seed"]}
 */
function located(seed, folders) {
  if (typeof seed !== "string") return seed;
  const paths = folders.map((folder) => resolve(folder, seed));
  return paths.find((path) => existsSync(path)) ?? paths[0];
}

/**
 * @param {Api.NewAccountOptions} settings
 * @returns {object} The same, with a seed's text in place of its path.
 */
function toSend(settings) {
  const path = asPath(settings.seed);
  if (!path) return settings;
  const bytes = readFileSync(path);
  return { ...settings, seed: new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8", { fatal: true }).decode(bytes) };
}

module.exports = { located, toSend };

// Generated patterns get the verdict of Node's RegExp, or else a warning and no refusal.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { BINARY, startMock } from "./server.js";

const PATTERNS = Number(process.env.PATTERNS ?? 1500);
/** A seed names at most 20 patterns in its warnings. */
const BATCH = 20;

let state = 8729;
const below = (count) => ((state = (Math.imul(state, 1103515245) + 12345) >>> 0) >>> 8) % count;
const pick = (items) => items[below(items.length)];
const some = (most, make) => Array.from({ length: below(most + 1) }, make).join("");

const CHARACTERS = [..."aabbAzpk019_ -+.,&~:/@#é\n\t\b\u2028\ufeff😀😁[]{}^$\\"];
const PLAIN = [..."aabbAz01_ -+,&~:/@#é😀"];
const ESCAPES = String.raw`\d \D \w \W \s \S \b \B \n \t \. \- \/ \\ \] \[ \^ \$ \{ \@ \A \z \a \e \p \k \0 \1 \01 \cJ \c \x61 \x6 \u0041 \u00e9 \u00
  \ud83d \ude00 \ud83d\ude00 \u{1F600} \p{L} \P{Lu} \p{Nd} \p{Script=Latin} \p{latin} \< \é \😀`.split(/\s+/);
const REPEATS = ["", "", "", "", "", "", "*", "+", "?", "*?", "{2}", "{1,}", "{0,2}", "{1,2}?"];
const ODD = ["{", "}", "]", "{,2}", "{2,1}", "**", "{ 1}", "[[:alpha:]]", "(?i)", "(?=a)", "(?<!a)", "(?P<n>a)"];

const member = () => pick([() => pick(PLAIN), () => pick(PLAIN), () => pick(ESCAPES), () => "-", () => pick(["[", "^", "&&", "a-z", "0-9"])])();
function term(depth) {
  const kind = below(20);
  if (kind === 0) return pick(ODD);
  if (kind === 1) return pick(["^", "$", "|"]);
  if (kind < 4 && depth > 0) return `(${pick(["", "?:", `?<n${below(9)}>`])}${some(3, () => term(depth - 1))})${pick(REPEATS)}`;
  if (kind < 9) return `[${pick(["", "", "^"])}${some(4, member)}]${pick(REPEATS)}`;
  return (kind < 13 ? pick(ESCAPES) : pick([...PLAIN, ".", "."])) + pick(REPEATS);
}
const pattern = () => pick(["", "^"]) + term(2) + some(2, () => term(2)) + pick(["", "$"]);

/** With the `u` flag, as JSON Schema asks, or without it if only that is valid. */
function compile(source) {
  for (const flags of ["u", ""]) {
    try {
      return new RegExp(source, flags);
    } catch {
      continue;
    }
  }
}

/** V8 lets an empty match stand inside a surrogate pair, which the standard does not. */
function matches(regex, text) {
  const found = [...text.matchAll(new RegExp(regex, `${regex.flags}g`))];
  return found.some(({ index }) => !regex.unicode || !/[\udc00-\udfff]/.test(text[index] ?? ""));
}

/** Where the `regress` crate differs from Node. docs/seeds.md lists these. */
function isKnownMiss(source) {
  const repeatsBoundary = /\\[bB][*+?{]/.test(source);
  const hasLoneSurrogate = /\\ud83d(?!\\ude00)|(?<!\\ud83d)\\ude00/.test(source);
  const needsFlag = /\\u\{|\\ud83d/.test(source) && !compile(source)?.unicode;
  const isInvalidName = source.includes("\\k") && !compile(source);
  return repeatsBoundary || hasLoneSurrogate || needsFlag || isInvalidName;
}

test("a pattern gets JavaScript's verdict, or a warning that names it", async (t) => {
  const mock = await startMock();
  const folder = mkdtempSync(join(tmpdir(), "tray-mock-test-"));
  t.after(() => mock.stop() && rmSync(folder, { recursive: true }));
  const counts = { warned: 0, matched: 0, refused: 0 };
  for (let done = 0; done < PATTERNS; done += BATCH) {
    const sources = Array.from({ length: BATCH }, pattern).filter((source) => !isKnownMiss(source));
    const operations = sources.map((source, n) => ({ name: `o${n}`, inputSchema: { properties: { v: { pattern: source } } } }));
    const seed = { connectorVersions: [{ name: "c", version: "1", operations }] };
    await mock.control("PUT", "state", seed);
    writeFileSync(join(folder, "seed.json"), JSON.stringify(seed));
    const { stderr } = spawnSync(BINARY, ["seed", "check", join(folder, "seed.json")], { encoding: "utf8" });

    await Promise.all(sources.map(async (source, n) => {
      const regex = stderr.includes(`in "o${n}"`) ? null : compile(source);
      assert.equal(Boolean(regex), Boolean(compile(source)), `${source} is JavaScript, and got a warning`);
      assert.notEqual(regex, undefined, `${source} is not JavaScript, and got no warning`);
      counts.warned += Number(!regex);
      // Characters of the pattern itself make a match likelier.
      const values = Array.from({ length: 12 }, () => some(3, () => pick(pick([CHARACTERS, [...source]]))));
      for (const v of values) {
        const reply = await mock.call("POST", "/core/v1/connectors/c/versions/1/call", { operation: `o${n}`, input: { v } });
        await reply.text();
        const isAllowed = !regex || matches(regex, v);
        assert.equal(reply.status, isAllowed ? 200 : 400, `${regex ?? source} on ${JSON.stringify(v)}`);
        if (regex) counts[isAllowed ? "matched" : "refused"]++;
      }
    }));
  }
  t.diagnostic(JSON.stringify(counts));
  assert.ok(counts.warned < PATTERNS / 4 && counts.matched > PATTERNS && counts.refused > PATTERNS, JSON.stringify(counts));
});

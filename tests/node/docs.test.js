// What the docs tell people to paste must work, and what they link to must exist.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { buildSchema, parse, validate } from "graphql";
import { BINARY, inRepository, startMock } from "./server.js";

const read = (page) => readFileSync(inRepository(page), "utf8");
const blocks = (page, language) => [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm"))].map((it) => it[1]);
const PAGES = ["README.md", ...readdirSync(inRepository("docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`)];

for (const page of ["README.md", "docs/control-api.md"]) {
  test(`the commands in ${page} print what it shows`, async (t) => {
    const mock = await startMock();
    t.after(mock.stop);
    const script = blocks(page, "sh").filter((it) => !it.startsWith("cargo ")).join("").replaceAll("localhost:8729", mock.url);
    const printed = execFileSync("bash", ["--norc", "-euo", "pipefail", "-c", script], { encoding: "utf8", env: { PATH: process.env.PATH } });

    const [actual, shown] = [printed, blocks(page, "text").join("")].map((text) => text.split("\n").filter(Boolean));
    assert.ok(shown.length > 0 && actual.length === shown.length, printed);
    // An ellipsis in the docs stands for any text.
    const pattern = (line) => new RegExp(`^${line.replace(/[^\w\s…]/g, "\\$&").replaceAll("…", ".*")}$`);
    shown.forEach((line, index) => assert.match(actual[index], pattern(line)));
  });
}

test("the README's test is the one that tests/packages runs from the guide", () => {
  for (const language of ["ini", "python"]) assert.deepEqual(blocks("README.md", language), blocks("docs/testing.md", language).slice(0, 1));
});

test("the working forms of Tray's examples are valid", () => {
  const schema = buildSchema(read("schema.graphql"));
  assert.deepEqual(blocks("docs/fidelity.md", "graphql").map((it) => validate(schema, parse(it))), [[]]);
});

test("the seeds in the docs and for Docker load", async (t) => {
  const mock = await startMock("--seed", inRepository("docker/seed.yaml"));
  t.after(mock.stop);
  assert.equal((await mock.control("GET", "users")).total, 1);
  const { masterToken } = await mock.control("POST", "accounts", { seed: blocks("docs/seeds.md", "yaml")[0] });
  assert.equal((await (await mock.call("GET", "/_mock/users", undefined, masterToken)).json()).total, 1);
});

test("the reference names every option and control route", async (t) => {
  const mock = await startMock();
  t.after(mock.stop);
  const options = execFileSync(BINARY, ["--help"], { encoding: "utf8" }).match(/--(?!help|version)[a-z-]+/g);
  const routes = Object.keys((await mock.control("GET", "openapi.json")).paths);
  assert.deepEqual([...options, ...routes].filter((name) => !read("docs/reference.md").includes(name)), []);
});

test("links between the pages lead somewhere", () => {
  const anchors = (page) => read(page).match(/^#+ .*/gm).map((it) => it.toLowerCase().replace(/^#+ |[^\w -]/g, "").replaceAll(" ", "-"));
  for (const page of PAGES) {
    for (const [link, file, anchor] of read(page).matchAll(/(?:\]\(|src=")(?!http)([^#)"]*)#?([^)"]*)/g)) {
      const target = file ? join(dirname(page), file) : page;
      assert.ok(existsSync(inRepository(target)) && (!anchor || anchors(target).includes(anchor)), `${page}: ${link}`);
    }
  }
});

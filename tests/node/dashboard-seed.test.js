import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { browserTest } from "./browser.js";

const folder = mkdtempSync(join(tmpdir(), "tray-mock-test-"));
const seed = join(folder, "seed.yaml");
writeFileSync(seed, "{}");
after(() => rmSync(folder, { recursive: true }));

browserTest("a broken edit of the seed shows until it is mended, and then what each merge did", async ({ mock, page }) => {
  await page.goto(mock.url);
  writeFileSync(seed, "usrs: []");
  await page.locator("#files").getByText(/seed\.yaml: line 1.*usrs/).waitFor();
  writeFileSync(seed, "users: [{name: Mended, externalUserId: a}]");
  await page.getByText("Mended").waitFor();
  await page.locator("#files").waitFor({ state: "hidden" });
  await page.locator("#merge").getByText('added the user "a"').waitFor();

  writeFileSync(seed, "{}");
  await page.locator("#merge .item", { hasText: "Put out of sight" }).getByText('the user "a"').waitFor();
}, ["--seed", seed, "--watch"]);

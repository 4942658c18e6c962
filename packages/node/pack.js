// node pack.js BINARY VERSION OUTPUT_FOLDER [--all-platforms]. Started by packages/build.

const { execSync } = require("node:child_process");
const { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { FILE, PLATFORM, PLATFORMS } = require("./lib/binary.js");

const [binary, version, output, allPlatforms] = process.argv.slice(2);
const manifest = JSON.parse(readFileSync(join(__dirname, "package.json"), "utf8"));

/**
 * @param {object} fields Those of package.json.
 * @param {Record<string, string>} files Where each comes from.
 * @returns {void}
 */
function pack(fields, files) {
  const folder = mkdtempSync(join(tmpdir(), "tray-mock-pack-"));
  for (const [name, source] of Object.entries({ ...files, LICENSE: join(__dirname, "../../LICENSE") })) {
    cpSync(source, join(folder, name), { recursive: true });
  }
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...fields, version }, null, 2));
  execSync("npm pack --silent", { cwd: folder, stdio: "inherit" });
  for (const name of readdirSync(folder).filter((it) => it.endsWith(".tgz"))) cpSync(join(folder, name), join(output, name));
  rmSync(folder, { recursive: true });
}

const description = `The binary of tray-mock for ${PLATFORM}`;
const only = { os: [process.platform], cpu: [process.arch], preferUnplugged: true };
pack({ name: `tray-mock-${PLATFORM}`, description, license: manifest.license, ...only }, { [FILE]: binary });

// npm would look in a registry for a platform's package that is not installed beside this one.
const platforms = allPlatforms ? PLATFORMS : [PLATFORM];
const optionalDependencies = Object.fromEntries(platforms.map((it) => [`tray-mock-${it}`, version]));
pack({ ...manifest, optionalDependencies }, { lib: join(__dirname, "lib"), "README.md": join(__dirname, "README.md") });

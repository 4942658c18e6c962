// node pack.js VERSION OUTPUT_FOLDER [PLATFORM=]BINARY...
// Makes the one tarball, with each binary that is given. The platform defaults to this machine's.

const { execSync } = require("node:child_process");
const { chmodSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { PLATFORM, placeOf } = require("./lib/binary.js");

const [version, output, ...binaries] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "tray-mock-pack-"));

const manifest = JSON.parse(readFileSync(join(__dirname, "package.json"), "utf8"));
writeFileSync(join(folder, "package.json"), JSON.stringify({ ...manifest, version }, null, 2));
cpSync(join(__dirname, "lib"), join(folder, "lib"), { recursive: true });
cpSync(join(__dirname, "README.md"), join(folder, "README.md"));
cpSync(join(__dirname, "../../LICENSE"), join(folder, "LICENSE"));
for (const binary of binaries) {
  const [platform, source] = binary.includes("=") ? binary.split("=") : [PLATFORM, binary];
  const copy = join(folder, placeOf(platform));
  cpSync(source, copy);
  chmodSync(copy, 0o755);
}

const tarball = execSync("npm pack --silent", { cwd: folder, encoding: "utf8" }).trim();
cpSync(join(folder, tarball), join(output, tarball));
rmSync(folder, { recursive: true });

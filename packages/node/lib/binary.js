// Finds the binary. The package has one for each platform that it was built for.

const { existsSync } = require("node:fs");
const { join } = require("node:path");

const PLATFORM = `${process.platform}-${process.arch}`;

/**
 * @param {string} platform Such as linux-x64.
 * @returns {string} Where the package keeps that platform's binary.
 */
function placeOf(platform) {
  return join("bin", platform, platform.startsWith("win32") ? "tray-mock.exe" : "tray-mock");
}

/** @returns {string} */
function binaryPath() {
  if (process.env.TRAY_MOCK_BIN) return process.env.TRAY_MOCK_BIN;
  const path = join(__dirname, "..", placeOf(PLATFORM));
  if (existsSync(path)) return path;
  throw new Error(
    `This tray-mock package has no binary for ${PLATFORM}. Install a release's tarball, which has those for Linux, macOS and ` +
      "Windows. Or build one with `cargo install --locked --path .` in the repository, and set TRAY_MOCK_BIN to its path.",
  );
}

module.exports = { PLATFORM, binaryPath, placeOf };

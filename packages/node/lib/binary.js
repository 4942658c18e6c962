// Finds the binary, which comes in a package for each platform.

const PLATFORMS = ["darwin-arm64", "darwin-x64", "linux-arm64", "linux-x64", "win32-x64"];
const PLATFORM = `${process.platform}-${process.arch}`;
const FILE = process.platform === "win32" ? "tray-mock.exe" : "tray-mock";

/** @returns {string} */
function binaryPath() {
  if (process.env.TRAY_MOCK_BIN) return process.env.TRAY_MOCK_BIN;
  try {
    return require.resolve(`tray-mock-${PLATFORM}/${FILE}`);
  } catch (cause) {
    const remedy = PLATFORMS.includes(PLATFORM) ? `Install the package tray-mock-${PLATFORM} that was built with this one` : "Build one with cargo";
    throw new Error(`tray-mock has no binary for ${PLATFORM}. ${remedy}, and if it lies elsewhere, set TRAY_MOCK_BIN to its path.`, { cause });
  }
}

module.exports = { FILE, PLATFORM, PLATFORMS, binaryPath };

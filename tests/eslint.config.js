// Its paths start at the root of the repository, where `npm run lint` runs it.

import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", "tests/.project-*"] },
  js.configs.recommended,
  { files: ["src/**", "tests/**"], languageOptions: { globals: globals.browser } },
  { files: ["benches/**", "src/cli/**", "packages/**", "examples/**", "tests/**"], languageOptions: { globals: globals.node } },
];

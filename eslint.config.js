import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/"] },
  js.configs.recommended,
  { files: ["src/**", "tests/**"], languageOptions: { globals: globals.browser } },
  { files: ["benches/**", "docs/**", "examples/**", "tests/**"], languageOptions: { globals: globals.node } },
];

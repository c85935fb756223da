import { readFileSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

const firstRelease = readFileSync(new URL("first-release.txt", import.meta.url), "utf8").trim().split(/\r?\n/);

// Paths start at the top of the repository.
export default [
  { ignores: [".venv/", "build/", "dist/", ...firstRelease] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error" } },
  { ignores: [".ci/**"], languageOptions: { globals: globals.browser } },
  { files: [".ci/**"], languageOptions: { globals: globals.node } },
];

// Runs ESLint on each JavaScript file that is not in first-release.txt, and TypeScript on the source among them.

import { relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { ESLint } from "eslint";
import ts from "typescript";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const NOT_SOURCE = ["tests", ".ci"];

/** @type {ts.CompilerOptions} */
const COMPILER = {
  allowJs: true,
  checkJs: true,
  strict: true,
  noEmit: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.ES2022,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  types: [],
};

/**
 * The errors of `tsc --checkJs` in these files alone. The command would also count those in what they import.
 * @param {string[]} files
 */
function typeErrors(files) {
  const program = ts.createProgram(files, COMPILER);
  const errors = files.flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  return ts.sortAndDeduplicateDiagnostics(errors);
}

const eslint = new ESLint({ cwd: ROOT, overrideConfigFile: ".ci/js/eslint.config.js" });
const linted = await eslint.lintFiles(".");
const source = linted.map((each) => each.filePath).filter((file) => !NOT_SOURCE.includes(relative(ROOT, file).split(sep)[0]));
const lintErrors = linted.flatMap((each) => each.messages);
const mistyped = typeErrors(source);

const host = { getCurrentDirectory: () => ROOT, getCanonicalFileName: String, getNewLine: () => "\n" };
process.stdout.write(await (await eslint.loadFormatter()).format(linted));
process.stdout.write(ts.formatDiagnostics(mistyped, host));
console.log(`ESLint: ${lintErrors.length} problems in ${linted.length} files`);
console.log(`TypeScript: ${mistyped.length} problems in ${source.length} files`);
process.exitCode = lintErrors.length || mistyped.length ? 1 : 0;

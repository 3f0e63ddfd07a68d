import path from "node:path";
import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import tseslint from "typescript-eslint";
import plugin from "../../src/index.js";
import { createProgram, ROOT } from "./program.js";

export const asFiles = (files) => (typeof files === "string" ? { "file.ts": files } : files);

/** ESLint takes a byte-order mark off before the parser sees the text. */
const withoutBom = (text) => text.replace(/^\uFEFF/, "");

/** Most tests are about a fix, not about who needs it, so `checkUnassertedOutputs` is on unless a test turns it off. */
export function pluginRules({
  style = "overloads",
  checkNullableParameters = false,
  checkUnassertedOutputs = true,
  requireProof = false,
} = {}) {
  return {
    ...plugin.configs.recommended.rules,
    "optional-outputs/prefer-precise-signature": ["error", { style, checkNullableParameters, checkUnassertedOutputs }],
    "optional-outputs/no-unsound-signature": ["error", { requireProof }],
  };
}

/** Lints an in-memory project. Each report gains its `file`, its short `rule` name and the `text` that it underlines. */
export function lint(files, settings = {}) {
  const texts = Object.fromEntries(Object.entries(asFiles(files)).map(([name, text]) => [name, withoutBom(text)]));
  const config = {
    files: ["**/*.ts", "**/*.tsx"],
    plugins: { "optional-outputs": plugin, "@typescript-eslint": tseslint.plugin },
    languageOptions: { parser, parserOptions: { programs: [createProgram(texts, settings.compilerOptions)] } },
    linterOptions: { reportUnusedDisableDirectives: "off" },
    rules: settings.rules ?? pluginRules(settings),
  };
  return Object.entries(texts).flatMap(([file, text]) =>
    new Linter({ cwd: ROOT }).verify(text, config, path.posix.join(ROOT, file)).map((report) => {
      if (report.fatal) throw new Error(`${report.message} at line ${report.line} of\n${text}`);
      const line = text.split("\n")[report.line - 1];
      const underlined = line.slice(
        report.column - 1,
        report.endLine === report.line ? report.endColumn - 1 : undefined,
      );
      return { ...report, file, rule: report.ruleId.split("/")[1], text: underlined };
    }),
  );
}

export function applyFixes(files, reports) {
  return Object.fromEntries(
    Object.entries(asFiles(files)).map(([file, original]) => {
      const fixes = reports.filter((report) => report.file === file && report.fix).map(({ fix }) => fix);
      let text = withoutBom(original);
      let limit = Infinity;
      for (const { range, text: replacement } of fixes.sort((left, right) => right.range[0] - left.range[0])) {
        if (range[1] >= limit) continue;
        text = text.slice(0, range[0]) + replacement + text.slice(range[1]);
        limit = range[0];
      }
      return [file, original.startsWith("\uFEFF") ? `\uFEFF${text}` : text];
    }),
  );
}

/** Fixes until nothing is left to fix. */
export function fixAll(files, settings) {
  let current = asFiles(files);
  for (let pass = 0; pass < 5; pass++) {
    const reports = lint(current, settings);
    if (!reports.some(({ fix }) => fix)) return current;
    current = applyFixes(current, reports);
  }
  throw new Error(`The fixes do not settle:\n${Object.values(current).join("\n")}`);
}

/** "messageId: underlined text" for each report of the two rules about calls. */
export function callReports(files, settings) {
  return lint(files, settings)
    .filter(({ rule }) => rule === "no-unrequested-output" || rule === "no-output-assertion")
    .map(({ messageId, text }) => `${messageId}: ${text}`);
}

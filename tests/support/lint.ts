import path from "node:path";
import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import tseslint from "typescript-eslint";
import plugin from "../../src/index.js";
import { sharedProgram, ROOT } from "./program.js";

export const asFiles = (files) => (typeof files === "string" ? { "file.ts": files } : files);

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

/** A config whose program follows the text that ESLint parses, as the project service's does. */
function configFor(files, settings = {}) {
  const texts = { ...asFiles(files) };
  let program;
  const parseForESLint = (text, options) => {
    const file = path.posix.relative(ROOT, options.filePath);
    if (!program || texts[file] !== text) {
      texts[file] = text;
      program = sharedProgram(texts, settings.compilerOptions);
    }
    // No rule here needs ESLint's scope to hold the library's globals.
    return parser.parseForESLint(text, { ...options, lib: [], programs: [program] });
  };
  return {
    files: ["**/*.{ts,tsx,mts,cts,js}"],
    plugins: { "optional-outputs": plugin, "@typescript-eslint": tseslint.plugin },
    languageOptions: { parser: { parseForESLint } },
    linterOptions: { reportUnusedDisableDirectives: settings.reportsUnusedDirectives ? "error" : "off" },
    rules: settings.rules ?? pluginRules(settings),
  };
}

function expectParsed(report, text) {
  if (report.fatal) throw new Error(`${report.message} at line ${report.line} of\n${text}`);
}

/** Lints an in-memory project. Each report gains its `file`, its short `rule` name and the `text` that it underlines. */
export function lint(files, settings) {
  const config = configFor(files, settings);
  const linter = new Linter({ cwd: ROOT });
  return Object.entries(asFiles(files)).flatMap(([file, text]) =>
    linter.verify(text, config, path.posix.join(ROOT, file)).map((report) => {
      expectParsed(report, text);
      const underlined = linter
        .getSourceCode()
        .lines[report.line - 1].slice(
          report.column - 1,
          report.endLine === report.line ? report.endColumn - 1 : undefined,
        );
      return { ...report, file, rule: report.ruleId?.split("/")[1], text: underlined };
    }),
  );
}

/** Has ESLint apply the fixes of some reports, in one pass. */
export function applyFixes(files, reports) {
  return Object.fromEntries(
    Object.entries(asFiles(files)).map(([file, text]) => {
      const fixes = reports.filter((report) => report.file === file && report.fix).map(({ fix }) => fix);
      const create = (context) => ({
        Program(node) {
          for (const fix of fixes.splice(0)) context.report({ node, message: "Fix.", fix: () => fix });
        },
      });
      const config = {
        files: ["**/*.{ts,tsx,js}"],
        plugins: { test: { rules: { replay: { meta: { fixable: "code" }, create } } } },
        languageOptions: { parser },
        linterOptions: { noInlineConfig: true },
        rules: { "test/replay": "error" },
      };
      return [file, fixes.length > 0 ? new Linter().verifyAndFix(text, config, file).output : text];
    }),
  );
}

/** What one `eslint --fix` leaves. */
export function fixOnce(files, settings) {
  const config = configFor(files, settings);
  const linter = new Linter({ cwd: ROOT });
  return Object.fromEntries(
    Object.entries(asFiles(files)).map(([file, text]) => {
      const { output, messages } = linter.verifyAndFix(text, config, path.posix.join(ROOT, file));
      for (const report of messages) expectParsed(report, output);
      if (messages.some(({ fix }) => fix)) throw new Error(`The fixes do not settle:\n${output}`);
      return [file, output];
    }),
  );
}

/** Runs `eslint --fix` until nothing is left to fix. */
export function fixAll(files, settings) {
  let current = asFiles(files);
  for (let run = 0; run < 5; run++) {
    const fixed = fixOnce(current, settings);
    const isSame = Object.keys(fixed).every((file) => fixed[file] === current[file]);
    if (isSame || Object.keys(fixed).length === 1) return fixed;
    current = fixed;
  }
  throw new Error(`The fixes do not settle:\n${Object.values(current).join("\n")}`);
}

/** "messageId: underlined text" for each report of the two rules about calls. */
export function callReports(files, settings) {
  return lint(files, settings)
    .filter(({ rule }) => rule === "no-unrequested-output" || rule === "no-output-assertion")
    .map(({ messageId, text }) => `${messageId}: ${text}`);
}

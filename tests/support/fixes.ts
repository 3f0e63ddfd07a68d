import ts from "typescript";
import { expect } from "vitest";
import { oversizedFixes } from "./fix-size.js";
import { lostHovers } from "./hover.js";
import { applyFixes, asFiles, fixAll, lint, pluginRules } from "./lint.js";
import { compileErrors, sharedProgram } from "./program.js";

const STYLE_RULES = {
  "@typescript-eslint/adjacent-overload-signatures": "error",
  "@typescript-eslint/no-duplicate-type-constituents": "error",
  "@typescript-eslint/no-empty-object-type": "error",
  "@typescript-eslint/no-generated-empty-object-type": "error",
  "@typescript-eslint/no-redundant-type-constituents": "error",
  "@typescript-eslint/no-unnecessary-type-parameters": "error",
  "@typescript-eslint/unified-signatures": "error",
};

const mapTexts = (files, transform) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, transform(text, name)]));

/** The syntax tree of the emitted JavaScript, without parentheses. */
export function runtimeShape(text, fileName) {
  if (fileName.endsWith(".d.ts")) return "";
  const compilerOptions = { target: "esnext", module: "preserve", jsx: "preserve", removeComments: true };
  const shape = (node) => {
    if (ts.isParenthesizedExpression(node)) return shape(node.expression);
    const children = [];
    ts.forEachChild(node, (child) => void children.push(shape(child)));
    return `${node.kind}${node.operator ?? ""}(${children.length > 0 ? children : (node.text ?? "")})`;
  };
  return shape(
    ts.createSourceFile(
      "out.jsx",
      ts.transpileModule(text, { fileName, compilerOptions }).outputText,
      ts.ScriptTarget.Latest,
    ),
  );
}

/**
 * Turns `const name = …; // after: Type` into code that compiles only if the constant has exactly that type, and
 * `// rejects: code` into code that compiles only if that code does not.
 */
const withTypeProbes = (text) =>
  text
    .replace(
      /^(.*\bconst (\w+) = .*;) \/\/ after: (.+?)\r?$/gm,
      (_, code, name, type) =>
        `${code} { const same: [typeof ${name}, ${type}, 0 extends 1 & typeof ${name} ? 1 : 0] extends [${type}, typeof ${name}, 0] ? true : { got: typeof ${name} } = true; void same; }`,
    )
    .replace(/^\s*\/\/ rejects: /gm, "// @ts-expect-error\n");

/** An assertion that `no-unrequested-output` reports may stop compiling. */
function errorsIn(files, settings) {
  return compileErrors(sharedProgram(files, settings.compilerOptions)).filter(
    (error) => !/(?:\S!|\bas |\(<).*\/\/ error: no-unrequested-output/.test(error),
  );
}

function expectSoundRewrite(before, after, settings) {
  const shown = Object.values(after).join("\n");
  expect(errorsIn(after, settings), shown).toEqual([]);
  for (const [name, text] of Object.entries(before)) {
    for (const comment of text.match(/\/\/[^\r\n]*|\/\*[^]*?\*\//g) ?? []) expect(after[name]).toContain(comment);
    if (text.includes("\r\n")) expect(after[name]).not.toMatch(/(?<!\r)\n/);
  }
  const rules = {
    ...STYLE_RULES,
    "optional-outputs/no-unsound-signature": pluginRules({ requireProof: true })[
      "optional-outputs/no-unsound-signature"
    ],
  };
  const has = lint(after, { ...settings, rules }).map(({ message }) => message);
  if (has.length > 0)
    expect(has.length, `${has.join("\n")}\n${shown}`).toBeLessThanOrEqual(lint(before, { ...settings, rules }).length);
}

/**
 * Fixes a project and checks all that a fix promises: it is small, compiles, emits the same JavaScript, keeps its
 * comments, is proved sound, and gives callers what the `// after:`, `// hover:` and `// rejects:` comments name.
 */
export function expectSafeFix(files, settings = {}, reports = lint(files, settings)) {
  const before = asFiles(files);
  expect(errorsIn(before, settings)).toEqual([]);
  const after = fixAll(before, settings);
  expect(after, reports[0]?.message).not.toEqual(before);
  expect(oversizedFixes(before, reports)).toEqual([]);
  expect(lostHovers(after, settings.compilerOptions)).toEqual([]);
  expectSoundRewrite(before, after, settings);
  expect(errorsIn(mapTexts(after, withTypeProbes), settings), Object.values(after).join("\n")).toEqual([]);
  expect(mapTexts(after, runtimeShape)).toEqual(mapTexts(before, runtimeShape));
  return typeof files === "string" ? after["file.ts"] : after;
}

/** Applies each suggestion of the first report that has any. Each result compiles, and is not reported again. */
export function expectSafeSuggestions(files, settings = {}) {
  const before = asFiles(files);
  const reports = lint(before, settings);
  const report = reports.find(({ suggestions }) => suggestions?.length);
  expect(report, "a report with a suggestion").toBeDefined();
  const countSame = (all) => all.filter(({ rule }) => rule === report.rule).length;
  return Object.fromEntries(
    report.suggestions.map(({ messageId, fix }) => {
      const after = applyFixes(before, [{ file: report.file, fix }]);
      expectSoundRewrite(before, after, settings);
      expect(countSame(lint(after, settings))).toBeLessThan(countSame(reports));
      return [messageId, after[report.file]];
    }),
  );
}

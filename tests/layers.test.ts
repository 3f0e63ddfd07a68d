import path from "node:path";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { expect, it } from "vitest";

const eslint = new ESLint({
  cwd: path.join(import.meta.dirname, ".."),
  overrideConfig: tseslint.configs.disableTypeChecked,
});

it.each([
  ["src/analysis/interpreter/file.ts", "../../calls/uses.js", 1],
  ["src/program/file.ts", "../analysis/index.js", 1],
  ["src/calls/file.ts", "../signatures/plan.js", 1],
  ["src/signatures/file.ts", "eslint", 1],
  ["src/rules/file.ts", "../plugin.js", 1],
  ["src/calls/file.ts", "../analysis/links.js", 1],
  ["src/rules/support/file.ts", "../../analysis/interpreter/frame.js", 1],
  ["src/calls/file.ts", "../analysis/index.js", 0],
])("in %s, an import of %s gets %i errors", async (filePath, specifier, count) => {
  const [{ messages }] = await eslint.lintText(`import "${specifier}";`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(Array(count).fill("no-restricted-imports"));
});

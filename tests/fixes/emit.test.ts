import ts from "typescript";
import { describe, expect, it } from "vitest";
import { applyFixes, fixAll, lint } from "../support/lint.js";

const FN = "(b?: Moment): [number | undefined] => [b?.at]";
const { CommonJS, ESNext, NodeNext } = ts.ModuleKind;

function nameAtRunTime(code, read) {
  const exports = {};
  new Function("exports", ts.transpile(code, { module: CommonJS, target: "es2022" }))(exports);
  return read(exports).name;
}

describe("under CommonJS a function keeps its name", () => {
  const settings = { compilerOptions: { module: CommonJS } };

  it.each([
    `export const f = ${FN};`,
    "export const f = function (b?: Moment): [number | undefined] { return [b?.at]; };",
  ])("so the fix of %s is only suggested", (code) => {
    const [report] = lint(code, settings);
    expect(report.fix).toBeUndefined();
    expect(report.message).toContain("would change the JavaScript");
    const names = report.suggestions.map(({ messageId, fix }) => [
      messageId,
      nameAtRunTime(applyFixes(code, [{ file: "file.ts", fix }])["file.ts"], ({ f }) => f),
    ]);
    expect(Object.fromEntries(names)).toMatchObject({ overloads: "", declaration: "f" });
  });

  it.each([
    [`const f = ${FN};\nexport { f };`, ({ f }) => f],
    [`export const api = { f: ${FN} };`, ({ api }) => api.f],
    [`export class Api { f = ${FN}; }`, ({ Api }) => new Api().f],
  ])("in the fix of %s", (code, read) => {
    const fixed = fixAll(code, settings)["file.ts"];
    expect(fixed).toContain(" as {");
    expect(nameAtRunTime(fixed, read)).toBe("f");
  });
});

it.each([
  ["file.ts", ESNext, true],
  ["file.mts", NodeNext, true],
  ["file.cts", NodeNext, false],
  ["file.ts", NodeNext, false],
])("the format of %s under module %i decides", (name, module, isFixed) => {
  const [report] = lint({ [name]: `export const f = ${FN};` }, { compilerOptions: { module } });
  expect(!!report.fix).toBe(isFixed);
});

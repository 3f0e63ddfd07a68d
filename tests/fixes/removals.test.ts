import { describe, expect, it } from "vitest";
import { expectSafeFix, runtimeShape } from "../support/fixes.js";
import { applyFixes, fixAll, lint } from "../support/lint.js";
import { compileErrors, createProgram } from "../support/program.js";

const LIBRARY = `export interface Size { bytes: number }
export function size(id: string): Size;
export function size(id?: string): Size | undefined;
export function size(id?: string): Size | undefined { return id === undefined ? undefined : { bytes: id.length }; }`;

const project = (user) => ({
  "library.ts": LIBRARY,
  "user.ts": `import { size, type Size } from "./library";\n${user}`,
});

function withSuggestionApplied(files, compilerOptions, reason) {
  expect(compileErrors(createProgram(files, compilerOptions))).toEqual([]);
  const [report, ...others] = lint(files, { compilerOptions });
  expect(others).toEqual([]);
  expect(report).toMatchObject({ rule: "no-output-assertion", message: expect.stringContaining(reason) });
  expect(report.fix).toBeUndefined();
  return applyFixes(files, [{ file: report.file, fix: report.suggestions[0].fix }]);
}

describe("removing a cast is only suggested", () => {
  it.each([
    [{ noUnusedLocals: true }, 'touch(size("id") as Size);', "line 1 would not compile: 'Size' is declared but"],
    [
      { declaration: true, isolatedDeclarations: true },
      'export const one = size("id") as Size;',
      "line 2 would not compile: Variable must have an explicit type annotation",
    ],
  ])("under %o, for %s", (compilerOptions, user, reason) => {
    const suggested = withSuggestionApplied(project(user), compilerOptions, reason);
    expect(compileErrors(createProgram(suggested, compilerOptions))).toHaveLength(1);
    expect(expectSafeFix(project(user))["user.ts"]).not.toContain(" as Size");
  });

  it("where two lines would become one", () => {
    const files = project('const one = size("id") as Size\n(() => touch(one))()');
    const suggested = withSuggestionApplied(files, {}, "it would change the JavaScript");
    expect(runtimeShape(suggested["user.ts"], "user.ts")).not.toBe(runtimeShape(files["user.ts"], "user.ts"));
  });
});

it("of two casts that keep an import in use, one is removed", () => {
  const files = project('touch(size("a") as Size);\ntouch(size("b") as Size);');
  expect(fixAll(files, { compilerOptions: { noUnusedLocals: true } })).toEqual(
    project('touch(size("a"));\ntouch(size("b") as Size);'),
  );
});

it.each([
  ['const one = (await size("a"))!;', 'const one = await size("a");'],
  ['touch((await size("a")) as Size);', 'touch(await size("a"));'],
  ['(await size("a"))!.bytes;', '(await size("a")).bytes;'],
  ['return (await size("a") /* known */)!;', 'return (await size("a") /* known */);'],
])("the parentheses in %s go if only the assertion needed them", (before, after) => {
  const user = (code) => project(`export async function user() { ${code} }`);
  expect(fixAll(user(before))).toEqual(user(after));
});

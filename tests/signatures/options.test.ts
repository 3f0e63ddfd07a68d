import { describe, expect, it } from "vitest";
import { expectSafeFix } from "../support/fixes.js";
import { callReports, lint } from "../support/lint.js";

// An object may hold an option that its type does not mention, so a signature promises nothing to such an object.

const HIDING = `declare const parsed: { [name: string]: boolean }, narrow: { width: number }, off: { width: number; on?: false };
  export const byIndex = f(parsed)[0]; // after: number | undefined
  export const wider = f(narrow)[0]; // after: number | undefined
  export const optional = f(off)[0]; // after: number | undefined
  export const spread = f({ ...narrow })[0]; // after: number | undefined
  export const generic = <T extends { width: number }>(options: T) => { const r: [number | undefined] = f(options); return r; };`;

describe.each([
  ["overloads", {}],
  ["overloads", { exactOptionalPropertyTypes: true }],
  ["conditional", {}],
  ["conditional", { exactOptionalPropertyTypes: true }],
])("in the %s style, under %o", (style, compilerOptions) => {
  const fixed = (code) => expectSafeFix(code, { style, compilerOptions });

  it.each([
    ["off", "options?.on", "undefined"],
    ["on", "(options?.on ?? true)", "number"],
  ])("a flag that is %s by default has its default only where there is no object", (_, test, type) => {
    const signed = fixed(`interface Options { on?: boolean; width?: number | boolean }
      export function f(options?: Options): [number | undefined] { return [${test} ? 1 : undefined]; }
      export const none = f()[0]; // after: ${type}
      export const given = f({ on: true })[0]; // after: number
      export const refused = f({ on: false, width: 1 })[0]; // after: undefined`);
    // These calls are written after the fix.
    fixed(`${signed}\n${HIDING}\nexport function g(b?: Moment): [number | undefined] { return [b?.at]; }`);
  });

  it("a mode has its default only where there is no object", () => {
    fixed(`export function f({ unit = "none" }: { unit?: "none" | "px"; width?: number } = {}): [number | undefined] { return [unit === "px" ? 1 : undefined]; }
      export const none = f()[0]; // after: undefined
      export const named = f({ unit: "none" })[0]; // after: undefined
      export const other = f({ width: 1 })[0]; // after: number | undefined`);
  });

  it("an option that has to be spelled can be `undefined`", () => {
    fixed(`export function f(options: { at: Moment | undefined }): [number | undefined] { return [options.at?.at]; }
      export const none = f({ at: undefined })[0]; // after: undefined`);
  });
});

it("two options that are left out share one overload", () => {
  const fixed =
    expectSafeFix(`export function f(o?: { a?: Moment; b?: Moment }): [Moment | undefined, Moment | undefined] {
    return [o?.a && lookUp(o.a) && now, o?.b && lookUp(o.b) && now]; }
    export const none = f(); // after: [undefined, undefined]`);
  expect(fixed.match(/o\?: undefined/g)).toHaveLength(1);
});

it("nothing is reported where only a missing option has a guarantee, and the object cannot be left out", () => {
  expect(
    lint("export function f(o: { a?: Moment }): [Difference | undefined] { return [o.a && lookUp(o.a)]; }"),
  ).toEqual([]);
});

it("an assertion is blamed on the signature only if its call would get a precise type", () => {
  const code = `export function f(o?: { on?: boolean; width?: number }): [number | undefined] { return [o?.on === false ? undefined : 1]; }
    f()[0]!; f({ on: true })[0]!; f({ width: 1 })[0]!;`;
  expect(callReports(code)).toEqual(["looseSignature: f()[0]!", "looseSignature: f({ on: true })[0]!"]);
  expect(expectSafeFix(code)).toContain("f()[0]; f({ on: true })[0]; f({ width: 1 })[0]!;");
});

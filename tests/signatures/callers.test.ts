import ts from "typescript";
import { describe, expect, it } from "vitest";
import { expectSafeFix } from "../support/fixes.js";
import { languageServiceFor } from "../support/hover.js";
import { ROOT } from "../support/program.js";

// A fix costs callers nothing.

const FILE = `${ROOT}/file.ts`;

describe("a literal argument widens as it did", () => {
  const BODY = `: [T | undefined, (next: T) => void] { return [fallback, () => {}]; }`;

  it.each([
    `<T>(fallback?: T)`,
    `<T = undefined>(fallback?: T)`,
    `<T extends unknown = unknown>(fallback?: T)`,
    `<S = string, T = S>(fallback?: T, _other?: [S, S])`,
  ])("%s", (signature) => {
    expectSafeFix(`export function f${signature}${BODY}
      f(false)[1](true);
      export const given = f("light")[0]; // after: string
      export const either = f(maybe)[0]; // after: Moment | undefined`);
  });

  it("in an option", () => {
    expectSafeFix(`export function f<T>({ fallback }: { fallback?: T }): [T | undefined, T[]] { return [fallback, []]; }
      f({ fallback: false })[1].push(true);
      export const given = f({ fallback: 1 })[0]; // after: number`);
  });

  it("or stays a literal where it did", () => {
    expectSafeFix(`export function f<const T extends string | undefined>(fallback?: T)${BODY}
      export const given = f("light")[0]; // after: "light"`);
  });

  it("and explicit type arguments still select the overload", () => {
    expectSafeFix(`export function f<S, T = S>(_all: [S, S], fallback?: T)${BODY}
      export const given = f<string>(["", ""], "a")[0]; // after: string
      export const nullable = f<string | null>(["", ""], null)[0]; // after: string | null | undefined`);
  });

  it("while a type parameter of the class rejects undefined in place", () => {
    expectSafeFix(`export class C<T> { f(fallback?: T)${BODY} }
      export const either = new C<Moment | undefined>().f(maybe)[0]; // after: Moment | undefined
      export const given = new C<Moment>().f(now)[0]; // after: Moment`);
  });
});

describe.each(["overloads", "conditional"])("in the %s style", (style) => {
  const SIGNATURE = `(b?: Moment): [number | undefined]`;

  describe.each([
    "/** Reads it. */",
    "/**\n * Reads it.\n * @param b When.\n * @public\n */",
    "/** Reads it. @deprecated */",
  ])("a hover over any call shows %j", (doc) => {
    it.each([
      [`${doc}\nexport function f${SIGNATURE} { return [b?.at]; }`, "f"],
      [`${doc}\nexport const f = ${SIGNATURE} => [b?.at];`, "f"],
      [`export const f = ${doc} function ${SIGNATURE} { return [b?.at]; };`, "f"],
      [`export const o = {\n${doc}\nf: ${SIGNATURE} => [b?.at] };`, "o.f"],
      [`class C {\n${doc}\nf${SIGNATURE} { return [b?.at]; } }\nconst c = new C();`, "c.f"],
      [`class C {\n${doc}\nf = ${SIGNATURE} => [b?.at]; }\nconst c = new C();`, "c.f"],
    ])("%j", (code, callee) => {
      const calls = ["now", "", "maybe"].map((argument) => `\n${callee}(${argument}); // hover: Reads it.`);
      expectSafeFix(code + calls.join(""), { style });
    });
  });

  it.each([
    `: {\n/** How many. */\ncount: number | undefined;\n/** @deprecated */\nold: number }`,
    `: {\n/** How many. */\ncount?: number;\n/** @deprecated */\nold: number }`,
    "",
  ])("the members of a result keep their docs: %j", (annotation) => {
    const fixed = expectSafeFix(
      `export function f(on?: boolean)${annotation} { return {\n/** How many. */\ncount: on ? 1 : undefined,\n/** @deprecated */\nold: 1 }; }
      touch([f(true).old, f(true).count]);`,
      { style },
    );
    const service = languageServiceFor(fixed);
    const hover = service.getQuickInfoAtPosition(FILE, fixed.lastIndexOf("count"));
    expect(ts.displayPartsToString(hover.documentation)).toBe("How many.");
    const struckOut = service.getSuggestionDiagnostics(FILE).filter(({ reportsDeprecated }) => reportsDeprecated);
    expect(struckOut.map(({ start }) => start)).toEqual([fixed.lastIndexOf("old")]);
  });

  it("an output that is narrowed by an intersection stays deprecated", () => {
    const fixed = expectSafeFix(
      `interface Found {\n/** @deprecated */\ncount?: number }
      export function f(on?: boolean): Found { return on ? { count: 1 } : {}; }
      touch(f(true).count);`,
      { style },
    );
    const struckOut = languageServiceFor(fixed).getSuggestionDiagnostics(FILE);
    expect(struckOut.map(({ start }) => start)).toContain(fixed.lastIndexOf("count"));
  });
});

it("the members of inline options keep their docs", () => {
  const fixed =
    expectSafeFix(`export function f(options: {\n/** Counts them. */\ncount?: boolean }): [number | undefined] { return [options.count ? 1 : undefined]; }
    f({ count: true });`);
  const hover = languageServiceFor(fixed).getQuickInfoAtPosition(FILE, fixed.lastIndexOf("count"));
  expect(ts.displayPartsToString(hover.documentation)).toBe("Counts them.");
});

describe("a destructured parameter", () => {
  it.each([
    ["@param text\n * @param settings How.\n * @param settings.on Whether.", "settings"],
    ["@param request.on Whether.", "request"],
    ["@param on Whether.", "options"],
    ["@param default", "options"],
  ])("under %j is named %s", (tags, name) => {
    const fixed = expectSafeFix(
      `/**\n * ${tags}\n */\nexport function f(text: string, { on }: { on?: boolean }): [string | undefined] { return [on ? text : undefined]; }`,
    );
    expect(fixed).toContain(`f(text: string, ${name}: { on: true })`);
  });
});

import { describe, expect, it } from "vitest";
import { lint } from "../support/lint.js";

const CODE = `export function size(list?: string[]): number | undefined { return list?.length; }\nsize()!;`;

describe("bad input", () => {
  it("gets one report and no fix without strictNullChecks", () => {
    const reports = lint(CODE, { compilerOptions: { strictNullChecks: false } });
    expect(reports.map(({ messageId, fix }) => [messageId, fix])).toEqual([["strictNullChecks", undefined]]);
  });

  it("gets ESLint's schema error for a wrong option", () => {
    expect(() => lint(CODE, { style: "generic" })).toThrow(/should be equal to one of the allowed values/);
  });

  it.each([
    `import { make } from "./missing"; export function f(b?: Moment): Difference | undefined { return b && make(b); } f(now)!;`,
    `export function f(b?: Missing): number | undefined { return b && 1; } f()!;`,
    `export function f(b?: Moment): Missing | undefined { return b && compare(b, b); } f(now)!;`,
    `export function f(b?: Moment): number | undefined { return b && b.missing; } f(now)!;`,
    `export function f(b: Moment): number;\nexport function f(b?: Moment): number | undefined { return b && missing; }`,
  ])("makes no claim that rests on a broken part: %s", (code) => {
    expect(lint(code)).toEqual([]);
  });

  it("writes no copy of a type that does not resolve", () => {
    const reports = lint(
      `export function f(a: Missing, b?: Moment): [number | undefined] { touch(a); return [b?.at]; }`,
    );
    expect(reports.map(({ messageId, fix }) => [messageId, fix])).toEqual([["unwritable", undefined]]);
  });
});

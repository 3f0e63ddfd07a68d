import { describe, expect, it } from "vitest";
import { expectSafeFix } from "../support/fixes.js";
import { callReports } from "../support/lint.js";

const FUNCTIONS = `
function print(a: Moment, b?: Moment): [string, Difference | undefined] { return ["", b && compare(a, b)]; }
async function later(b?: Moment): Promise<{ at?: number }> { return { at: b?.at }; }
function report(options: { b?: Moment; width?: number } = {}): { at?: number; twice?: number } { return { at: options.b?.at, twice: options.b && options.b.at * 2 }; }
function demand(a: Moment, required = false): Difference | undefined { return lookUp(a) ?? (required ? fail() : undefined); }
function either(a?: Moment, b?: Moment): Moment | undefined { return a ?? b; }
function visit<R>(callback?: () => R): [R | undefined] { return [callback?.()]; }
function skip(off?: boolean): number | undefined { return off ? undefined : 1; }
declare const options: { b?: Moment }, table: Record<string, Moment>;
`;
const reportsFor = (code) => callReports(`${FUNCTIONS}export async function user(other?: Moment) { ${code} }`);

describe("a use of an output", () => {
  it.each([
    ["const { 1: d } = print(now); d!;", "asserted: d!"],
    ["const r = print(now), s = r; s[1]!;", "asserted: s[1]!"],
    ["const r = print(now); r[1]!; touch(r);", "asserted: r[1]!"],
    ["<Difference>print(now)[1];", "asserted: <Difference>print(now)[1]"],
    ["print(now)[1] as unknown as Difference;", "asserted: print(now)[1] as unknown as Difference"],
    ["const d = print(now)[1]!; d!; d?.changed;", "asserted: print(now)[1]!"],
    ["const p = later(); (await p).at!;", "asserted: (await p).at!"],
    ["later().then(({ at }) => at!);", "asserted: at!"],
    ["const p = later(); p.then((r) => r.at!);", "asserted: r.at!"],
    ["const alias = print; alias(now)[1]!;", "asserted: alias(now)[1]!"],
    ["either()!;", "asserted: either()!"],
    ["skip(true)!;", "asserted: skip(true)!"],
    ["print(now)[1]?.changed;", "dereferenced: print(now)[1]"],
    ["const [, d] = print(now); if (d) touch(d.changed);", "dereferenced: d"],
    ["const r = print(now); if (r[1] === undefined) return; r[1].changed;", "dereferenced: r[1]"],
    ["report(options).at!;", "maybeAbsent: report(options).at!"],
    ["report({ ...options, width: 1 }).at!;", "maybeAbsent: report({ ...options, width: 1 }).at!"],
    ["const args: [Moment, Moment?] = [now]; print(...args)[1]!;", "asserted: print(...args)[1]!"],
    ["either(other)!;", "maybeAbsent: either(other)!"],
    ["const [, d] = print(now, other); if (coin) d!;", "maybeAbsent: d!"],
    ["if (other) print(now, other)[1]!;", "looseSignature: print(now, other)[1]!"],
    ["visit(() => 1)[0]!;", "looseSignature: visit(() => 1)[0]!"],
    ["print(now) as [string, Difference];", "asserted: print(now) as [string, Difference]"],
    [
      "report({ b: now }) as { at: number; twice: number };",
      "looseSignature: report({ b: now }) as { at: number; twice: number }",
    ],
    ["(print(now)[1] as Difference | undefined)!;", "asserted: (print(now)[1] as Difference | undefined)!"],
    ["later().finally(() => {}).then((r) => r.at!);", "asserted: r.at!"],
    ["const [, d] = print(now); assert(d); d.changed;", "dereferenced: d"],
    ["const [, d] = print(now); if (d instanceof Object) (d).changed;", "dereferenced: d"],
    ["const r = report(); if (r?.at) { const at = r.at; at.toFixed(); }", "dereferenced: at"],
    ["const [, d] = print(now, other); if (!other) d!;", "maybeAbsent: d!"],
    ["const [, d] = print(now, other); if (other !== undefined) return; d!;", "maybeAbsent: d!"],
    ["const [, d] = print(now, other); { const other = coin; if (other) d!; }", "maybeAbsent: d!"],
    ["const [, d] = print(now, other); if (!other) moments.map(() => { return 1; }); d!;", "maybeAbsent: d!"],
    ["demand(now, true); demand(now)!;", "requestable: demand(now)!"],
    ["demand(now, coin)!;", "requestable: demand(now, coin)!"],
  ])("is reported in %s", (code, report) => {
    expect(reportsFor(code)).toEqual([report]);
  });

  it.each([
    "print(now, anything)[1]!;",
    "print(now, moments[0])[1]!;",
    "print(now, table.first)[1]!;",
    "const [first] = moments; print(now, first)[1]!;",
    "report({ b: moments[0] }).at!;",
    "report(anything).at!;",
    "const o = { b: moments[0] }; report({ ...o }).at!;",
    "print(now) as [string, Difference | undefined];",
    "report({ b: now }) as { at: number };",
    "if (demand(now)) demand(now)!;",
    "const born: Record<string, Moment> = {}; print(now, born['nobody'])[1]!;",
    "const [, d] = print(now, other); try { if (!other) return; } finally {} d!;",
    "const o = { b: other }; const r = report(o); if (other) r.at!;",
    "const r = report(options); const { b } = options; if (b) r.at!;",
    "const copy = other; const [, d] = print(now, copy); if (other) d!;",
    "function forward(args: [Moment, Moment?]) { print(...args)[1]!; }",
    "let b: Moment | undefined = undefined; moments.forEach((m) => { b = m; }); print(now, b)[1]!;",
    "const r = print(now); r[1] = compare(now, now); r[1]!;",
    "const r = print(now); touch(r); r[1]!;",
    "const r = print(now); for (;;) { r[1]!; touch(r); }",
    "const [, d = compare(now, now)] = print(now); d!;",
    "print(now)[1] as Difference | undefined;",
    "const [, d] = print(now); if (d) use(d);",
    "print(now, other)[1]?.changed;",
    "const [, d] = print(now, other); if (!other) return; d!;",
    "const [, d] = print(now, other); const has = other !== undefined; has && d!;",
    "const [, d] = print(now, other); assert(other); d!;",
    "const r = print(now, other); if (r[1]) moments.map(() => r[1]!);",
    "const r = report(options); if (r.twice) r.at!;",
    "if (options.b) report(options).at!;",
    "const d = demand(now); if (d) moments.map(() => d!);",
    "either(other, maybe)!; ",
    "visit(() => lookUp(now))[0]!;",
    "const run = (g: typeof print) => g(now)[1]!;",
    "let g = print; g = anything; g(now)[1]!;",
    "missing(now)[1]!; print(now, missing)[1]!;",
  ])("is not reported in %s", (code) => {
    expect(reportsFor(code).filter((report) => !report.startsWith("requestable: either"))).toEqual([]);
  });

  it("is traced through re-exports and default exports", () => {
    const files = {
      "a.ts": `export default (b?: Moment) => b?.at;\nexport class C { static at(b?: Moment) { return b?.at; } }`,
      "b.ts": `export { default as at } from "./a"; export * from "./a";`,
      "c.ts": `import * as all from "./b"; import { at } from "./b"; at()!; all.at()!; all.C.at()!; const { at: g } = all; g()!;`,
    };
    expect(callReports(files)).toEqual([
      "asserted: at()!",
      "asserted: all.at()!",
      "asserted: all.C.at()!",
      "asserted: g()!",
    ]);
  });

  it("is judged by a library's declared signatures", () => {
    const files = {
      "library.d.ts": `export declare function at<F extends boolean>(wanted: F): F extends true ? number : undefined;
        export declare function size(unit?: undefined): undefined;
        export declare function size(unit: "px"): number;
        export declare function nothing(): undefined;`,
      "user.ts": `import { at, size, nothing } from "./library"; at(false)!; at(coin)!; size()!; size(anything)!; size("em")!; nothing()!;`,
    };
    expect(callReports(files)).toEqual(["declaredAbsent: at(false)!", "declaredAbsent: size()!"]);
  });
});

describe("a needless assertion", () => {
  const fixed = (use) =>
    expectSafeFix(`function at(b?: Moment): Moment | undefined { return b && { ...b }; }\n${use}`).split("\n").at(-1);

  it.each([
    ["at(now)!.at;", "at(now).at;"],
    ["(at(now) as Moment).at;", "at(now).at;"],
    ["(at(now) as Moment | undefined)!.at;", "(at(now) as Moment | undefined)!.at;"],
    ["touch(<Moment>at(now));", "touch(at(now));"],
    ["at(now) as Readonly<Moment>;", "at(now) as Readonly<Moment>;"],
    ["at(now) as Moment & { id: 1 };", "at(now) as Moment & { id: 1 };"],
    ["at(now) /* why */ as Moment;", "at(now) /* why */ as Moment;"],
  ])("in %s becomes %s", (use, expected) => {
    expect(fixed(use)).toBe(expected);
  });
});

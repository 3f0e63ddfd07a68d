import { describe, expect, it } from "vitest";
import { expectSafeFix } from "../support/fixes.js";
import { applyFixes, lint } from "../support/lint.js";
import { compileErrors, createProgram } from "../support/program.js";

const LIBRARY = `
export function f(a: Moment, b?: Moment): [string, Difference | undefined] { return ["", b && compare(a, b)]; }
`;
const CLASS = `export class C { f(a: Moment, b?: Moment): Difference | undefined { return b && compare(a, b); } }`;
const DECLARATIONS = `
declare function useState<S>(initial: S): [S, (next: S) => void];
declare function useRef<S>(initial: S): { current: S };
declare function identity<T>(value: T): T;
declare function expect<T>(actual: T): { toBe<E>(expected: E): void };
declare function spyOn<O, K extends keyof O>(owner: O, name: K): { mock(stub: O[K]): void };
declare const canned: [string, Difference | undefined];
`;

const project = (user, library = LIBRARY) => ({
  "library.ts": library,
  "user.ts": `import { ${library === LIBRARY ? "f" : "C"} } from "./library";\nimport * as library from "./library";${DECLARATIONS}${user}`,
});

function signatureReportOn(files, compilerOptions) {
  expect(compileErrors(createProgram(files, compilerOptions))).toEqual([]);
  return lint(files, { compilerOptions }).find(({ rule }) => rule === "prefer-precise-signature");
}

const errorsAfter = (files, { file }, { fix }, compilerOptions) =>
  compileErrors(createProgram(applyFixes(files, [{ file, fix }]), compilerOptions));

/** The caution is earned: the suggestion does break the build, and the message quotes one of its errors. */
function expectWithheld(files, compilerOptions) {
  const report = signatureReportOn(files, compilerOptions);
  expect(report).toMatchObject({ messageId: "withheld", file: "library.ts" });
  expect(report.fix).toBeUndefined();
  const [, words] = /(?:line |user\.ts:)\d+ would not compile: (.+?)…?$/.exec(report.message);
  expect(errorsAfter(files, report, report.suggestions[0], compilerOptions)).toContainEqual(
    expect.stringContaining(words),
  );
}

describe("the fix becomes a suggestion", () => {
  it.each([
    "const stub: typeof f = () => canned;",
    "const stub: typeof library = { f: () => canned };",
    `spyOn(library, "f").mock(() => canned);`,
    "let g = f; g = () => canned;",
    "const api = { f }; api.f = () => canned;",
    "function run(g = f) { return g; } run(() => canned);",
    "const all = [f]; all.push(() => canned);",
    "useState(f)[1](() => canned);",
    "let r = f(now, then); r = canned;",
    "let d = library.f(now)[1]; d = lookUp(now);",
    "const g = f; let d = g(now)[1]; d = lookUp(now);",
    "const state = { d: f(now, then)[1] }; state.d = undefined;",
    "const all = [f(now, then)]; all.push(canned);",
    "const all = moments.map((m) => f(m, then)); all.push(canned);",
    "const [, set] = useState(f(now, then)[1]); set(undefined);",
    "useRef(f(now)[1]).current = lookUp(now);",
    `const map = new Map([["", f(now, then)]]); map.set("", canned);`,
    "let d = identity(f(now, then)[1]); d = undefined;",
    "let changed = f(now, then)[1]?.changed; changed = undefined;",
    "function wrap() { return f(now, then); } let r = wrap(); r = canned;",
    "const wrap = async () => f(now, then); let r = await wrap(); r = canned;",
    "class K { d = f(now, then)[1]; reset() { this.d = undefined; } }",
    "function g(d = f(now, then)) { return d; } g(canned);",
    "const wrap = () => f(now); wrap()[1]?.changed;",
    "const table = { f }; for (const key of ['f'] as const) { let r = table[key](now); r = canned; }",
    "const [, d] = f(now, then); if (!d) (d ?? compare(now, now)).changed;",
    "const merged = { ...f(now)[1] };",
    "f(now)[1]?.changed;",
    "const [, d] = f(now); assert(d); d.changed;",
    "let d: Difference | undefined; d = f(now)[1]; if (d) d.changed;",
    "let d = f(now, then)[1] ?? null; d = null;",
    'const d = f(now, then)[1] ?? "none"; touch(d === "none");',
    "f(now, then) as [string, undefined];",
    "f(now)[1] as Difference | null;",
    "moments.map((m) => f(m)[1]).filter((d): d is Difference => !!d);",
    "declare function g(d: Difference): string; declare function g(d?: Difference): number; g(f(now, then)[1]).toFixed();",
    "declare function must<T>(value: T | undefined): T; must(f(now)[1]).changed;",
    "const r = f(now); touch(r); r[1]!.changed;",
    "f(now, then).push(undefined);",
    "function* all() { yield f(now, then); } let [r] = all(); r = canned;",
    "class K { d = f(now, then)[1]; } class L extends K { d = undefined; }",
    "class K { d; constructor() { this.d = f(now, then)[1]; } reset() { this.d = undefined; } }",
    "const all = []; all.push(f(now, then)); const copy = all; copy.push(canned);",
    "const get = () => f; let g = get(); g = () => canned;",
    "let r = identity(f)(now, then); r = canned;",
    "// @ts-expect-error\nuse(f(now, then)[1]);",
  ])("beside %s", (user) => {
    expectWithheld(project(user));
  });

  it.each([
    "const fake: C = { f: lookUp };",
    "const fake = { f: lookUp }; const c: C = fake;",
    "class Fake implements C { f = lookUp; }",
    "class Twin { f(a: Moment) { return lookUp(a); } } const c: C = new Twin();",
    `const stub: C["f"] = lookUp;`,
    `const part: Partial<C> = { f: lookUp };`,
    `spyOn(new C(), "f").mock(lookUp);`,
    "interface I { f: typeof lookUp } declare const i: I; const take = (c: C) => c; take(i);",
  ])("for a method, beside %s", (user) => {
    expectWithheld(project(user, CLASS));
  });

  it("for a legacy decorator with a function type of its own", () => {
    const decorator = `declare function timed<A extends unknown[], R>(owner: object, name: string, descriptor: TypedPropertyDescriptor<(...args: A) => R>): void;`;
    expectWithheld(
      { "library.ts": decorator + CLASS.replace("{ f", "{ @timed f") },
      {
        experimentalDecorators: true,
      },
    );
  });

  it.each(["({ at: 0, ...g(now) });", `const r = g(now); if (!("at" in r)) r.text;`])(
    "for a property that is assumed optional: %s",
    (user) => {
      const library = `export function g(b?: Moment): { text: string; at?: number } { return b ? { text: "", at: 1 } : { text: "" }; }`;
      expectWithheld({ "library.ts": library + user });
    },
  );

  it.each([
    "for (const m of g().all ?? []) m.at;",
    "const { all = [] } = g(); all.map((m) => m.at);",
    "(g().some ?? {}).at;",
  ])("for a fallback that takes its type from the output: %s", (user) => {
    const library = `export function g(b?: Moment): { all?: Moment[]; some?: { at?: number } } { return b ? { all: [b], some: {} } : {}; }`;
    expectWithheld({ "library.ts": library + user });
  });

  it("for a promise that is tested", () => {
    const library = `export function g(b?: Moment): Promise<number> | undefined { return b && Promise.resolve(1); } if (g(now)) touch(1);`;
    expectWithheld({ "library.ts": library });
  });
});

describe("the fix is applied", () => {
  it.each([
    "let r = f(now, maybe); r = canned;",
    "let [text] = f(now, then); text = '';",
    "let d: Difference | undefined = f(now, then)[1]; d = undefined;",
    "let d = f(now, then)[1]; touch(d);",
    "const r = f(now, then); r[0] = '';",
    "let d = f(now)[1] ?? compare(now, now); d = compare(now, then);",
    "function wrap(): typeof canned { return f(now, then); } let r = wrap(); r = canned;",
    "expect(f(now)[1]).toBe(undefined);",
    "const texts = moments.map((m) => f(m, then)).map(([text]) => text); texts.push('');",
    "const [r] = await Promise.all([f(now, then)]); touch(r);",
    "let [, d = compare(now, now)] = f(now); d = compare(now, then);",
    "touch(f(now)[1] as Difference | undefined);",
    "const g = identity(f); g(now, maybe);",
    "const [r] = useState(f(now, then)); touch(r);",
    "declare function useMemo<T>(make: () => T): T; useMemo(() => f(now, then))[0].trim();",
    "const args: [Moment, Moment?] = [now]; f(...args)[1]!.changed;",
    "const r = f(now); touch(r); use(r[1]!);",
    "const other = { f: () => 1 }; other.f = () => 2;",
  ])("beside %s", (user) => {
    expectSafeFix(project(user));
  });

  it("to a generic result that takes its type arguments from where it goes", () => {
    expectSafeFix(`interface Box<T> { value: T; at?: number }
      export function box<T>(value: T, b?: Moment): Box<T> { return b ? { value, at: b.at } : { value }; }
      export const typed: Box<number> = box(1, now);`);
  });

  it("beside an unrelated class with the same method", () => {
    expectSafeFix(project("export class Other { f(a: Moment) { return lookUp(a); } } new Other().f(now);", CLASS));
  });
});

describe("overloads are applied where a conditional type would break a caller", () => {
  it.each([
    "export function g<M extends Moment | undefined>(m: M) { let [at] = f(m, {}); at = undefined; touch(at); }",
    "moments.map(single).push([undefined]);",
    "declare function g<T>(b: Moment | undefined, options: T): [T]; (coin ? f : g)(maybe, {});",
    "// @ts-expect-error\nwide({ b: now, typo: 1 });",
  ])("beside %s", (user) => {
    const code = `export function f(b: Moment | undefined, _: object): [number | undefined] { return [b?.at]; }
export function single(b: Moment | undefined): [number | undefined] { return [b?.at]; }
export function wide(options: { b?: Moment }): [number | undefined] { return [options.b?.at]; }
${user}`;
    expect(expectSafeFix(code, { style: "conditional" })).toMatch(/^export function (?:f|single|wide)\(.*\];$/m);
  });
});

it("a conditional type is applied where overloads would break a caller", () => {
  const fixed = expectSafeFix(project(`f(now, {\n// @ts-expect-error\nat: "noon",\n});`));
  expect(fixed["library.ts"]).toContain("export function f<");
});

import { describe, expect, it } from "vitest";
import { expectSafeFix, expectSafeSuggestions } from "../support/fixes.js";
import { fixAll, lint } from "../support/lint.js";

const BODY = `{ return b && compare(a, b); }`;
const PLAIN = `(a: Moment, b?: Moment): Difference | undefined`;
const callers = (callee) => `
export const given = ${callee}(now, then); // after: Difference
export const omitted = ${callee}(now); // after: undefined
export const either = ${callee}(now, maybe); // after: Difference | undefined`;

const FORMS = {
  declaration: `export function f${PLAIN} ${BODY}${callers("f")}`,
  arrow: `export const f = ${PLAIN} => b && compare(a, b);${callers("f")}`,
  "function expression": `export const f = function ${PLAIN} ${BODY};${callers("f")}`,
  "recursive arrow": `export const f = ${PLAIN} => a.at > 0 ? f({ at: a.at - 1 }, b) : b && compare(a, b);${callers("f")}`,
  "quoted method": `export class C { "a-b"${PLAIN} ${BODY} }${callers(`new C()["a-b"]`)}`,
  "static method": `export class C { static f${PLAIN} ${BODY} }${callers("C.f")}`,
  "overriding method": `class B { f(_a: Moment, _b?: Moment): Difference | undefined { return undefined; } }
    export class C extends B { override f${PLAIN} ${BODY} }${callers("new C().f")}`,
  "implementing method": `interface I { f${PLAIN} }\nexport class C implements I { f${PLAIN} ${BODY} }${callers("new C().f")}`,
  "property arrow": `export class C { readonly f = ${PLAIN} => ${BODY}; }${callers("new C().f")}`,
  "arrow in an object": `export const o = { f: ${PLAIN} => ${BODY} };${callers("o.f")}`,
  namespace: `export namespace N { export function f${PLAIN} ${BODY} }${callers("N.f")}`,
  "anonymous default export": {
    "a.ts": `export default function ${PLAIN} ${BODY}`,
    "b.ts": `import g from "./a";${callers("g")}`,
  },
  "default arrow": { "a.ts": `export default ${PLAIN} => ${BODY};`, "b.ts": `import g from "./a";${callers("g")}` },
  "generic arrow in tsx": {
    "a.tsx": `export const f = <T,>(a: T, b?: Moment): [T, number | undefined] => [a, b?.at];
      export const given = f(now, then); // after: [Moment, number]`,
  },
  "default before a required key": `export function f(width = 1, b: Moment | null): [number, number | null] { return [width, b && b.at]; }
    export const given = f(undefined, now)[1]; // after: number
    export const omitted = f(2, null)[1]; // after: null`,
  "optional before the key": `export function f(label?: string, b?: Moment): [string, number | undefined] { return [label ?? "", b?.at]; }
    export const given = f(undefined, now)[1]; // after: number`,
  "null and undefined": `export function f(b?: Moment | null): number | null | undefined { return b && b.at; }
    export const given = f(now); // after: number
    export const nulled = f(null); // after: null
    export const omitted = f(); // after: undefined`,
  "null default": `export function f(b: Moment | null = null): number | null { return b && b.at; }
    export const given = f(now); // after: number
    export const omitted = f(); // after: null`,
  "required flag": `export function f(a: Moment, wanted: boolean): number | undefined { return wanted ? a.at : undefined; }
    export const given = f(now, true); // after: number
    export const off = f(now, false); // after: undefined
    export const either = f(now, coin); // after: number | undefined`,
  "flag that allows a miss": `export function f(a: Moment, lenient?: boolean): Difference | undefined { return lookUp(a) ?? (lenient ? undefined : fail()); }
    export const strict = f(now); // after: Difference
    export const lenient = f(now, true); // after: Difference | undefined`,
  "aliased key and result": `type Maybe<T> = T | undefined;
    export function f(a: Moment, b: Maybe<Moment>): [Maybe<Difference>] { return [b && compare(a, b)]; }
    export const given = f(now, then)[0]; // after: Difference
    export const omitted = f(now, undefined)[0]; // after: undefined`,
  "inline options": `export function f(a: Moment, { b, deep = false }: { b?: Moment; deep?: boolean } = {}): Difference | undefined { touch(deep); return b && compare(a, b); }
    export const given = f(now, { b: then }); // after: Difference
    export const other = f(now, { deep: true }); // after: Difference | undefined
    export const omitted = f(now); // after: undefined`,
  "option flag": `interface Options { count?: boolean; label: string }
    export function f(options: Options): { label: string; count?: number } { return options.count ? { label: options.label, count: 1 } : { label: "" }; }
    export const given = f({ label: "", count: true }).count; // after: number
    export const off = f({ label: "", count: false }).count; // after: undefined
    export const omitted = f({ label: "" }).count; // after: number | undefined
    export const wide: { label: string; count?: number } = f({ label: "" });`,
  "either of two options": `interface Options { x?: Moment; y?: Moment }
    export function f(options: Options): Moment | undefined { return options.x ?? options.y; }
    export const first = f({ x: now }); // after: Moment
    export const second = f({ y: now }); // after: Moment`,
  "optional tuple element": `export function f(b?: Moment): [text: string, at?: number] { return b ? ["", b.at] : [""]; }
    export const given = f(now)[1]; // after: number
    export const omitted = f()[1]; // after: undefined`,
  "union of results": `export function f(b?: Moment): { ok: true; at: number } | { ok: false; at?: undefined } { return b ? { ok: true, at: b.at } : { ok: false }; }
    export const given = f(now).at; // after: number
    export const omitted = f().at; // after: undefined`,
  "nullable container": `export function f(a: Moment, b?: Moment): [number | undefined] | null { return a.at ? [b?.at] : null; }
    export const given = f(now, then); // after: [number] | null`,
  "function result": `export function f(b?: Moment): (() => number) | undefined { return b && (() => b.at); }
    export const given = f(now); // after: () => number`,
  "inferred object": `export function f(b?: Moment) { return { text: "", at: b?.at }; }
    export const given = f(now).at; // after: number`,
  "inferred promise": `export async function f(a: Moment, b?: Moment) { return b && compare(a, b); }
    export const given = await f(now, then); // after: Difference`,
  "promise alias": `type Later = Promise<Difference | undefined>;
    export function f(a: Moment, b?: Moment): Later { return Promise.resolve(b && compare(a, b)); }
    export const given = await f(now, then); // after: Difference`,
  "generic alias": `type Pair<T> = [T, number | undefined];
    export function f<T>(a: T, b?: Moment): Pair<T> { return [a, b?.at]; }
    export const given = f(now, then); // after: [Moment, number]`,
  "generic fallback": `export function f<T>(list: Map<string, T>, fallback?: T): T | undefined { return list.get("") ?? fallback; }
    export const given = f(new Map<string, Moment>(), now); // after: Moment
    export const either = f(new Map<string, Moment>(), maybe); // after: Moment | undefined`,
  "type parameter left with one use": `export function f<T>(items: T[], b?: Moment): T[] | undefined { return b && items; }
    export const given = f(moments, now); // after: Moment[]
    export const omitted = f(moments); // after: undefined`,
  "constrained generic key": `export function f<M extends Moment>(b?: M): M[] | undefined { return b && [b]; }
    export const given = f(now); // after: Moment[]
    export const omitted = f(); // after: undefined`,
  "spread array": `export function f(b?: Moment, ...more: Moment[]): [number | undefined] { return [b && more.length]; }
    export const either = f(...moments)[0]; // after: number | undefined`,
  "property arrow that returns this": `export class C { f = (b?: Moment): this | undefined => b && this; }
    export const given = new C().f(now); // after: C`,
  "type query on a parameter": `export function f(b?: Moment): [typeof b, number | undefined] { return [b, b?.at]; }
    export const given = f(now)[1]; // after: number`,
  "cast of the whole result": `export function f(b?: Moment): [string, number | undefined] { return ["", b?.at]; }
    export const given = f(now) as [string, number]; // after: [string, number]`,
  "two properties of an interface": `interface Report { at?: number; label: string | null }
    export function f(b?: Moment): Report { return b ? { at: b.at, label: "" } : { label: null }; }
    export const given = f(now).at; // after: number
    export const omitted = f().label; // after: null`,
  "types from another file": {
    "a.ts": `interface Hidden { id: string }\nexport interface Options { by?: Hidden }\nexport interface Report { readonly by?: Hidden; text: string }`,
    "b.ts": `import type { Options, Report } from "./a";
      interface Hidden { other: number }
      export const unrelated: Hidden = { other: 1 };
      export function f(options: Options): Report { return options.by ? { text: "", by: { id: options.by.id } } : { text: "" }; }
      export const given = f({ by: { id: "" } }).by; // after: { id: string }`,
  },
  "a callee with a conditional type": `function moment<On extends boolean>(on: On): On extends true ? Moment : undefined { return (on ? now : undefined) as never; }
    export function f<B extends boolean>(b: B): number | undefined { return moment(b)?.at; }
    export const given = f(true); // after: number`,
  "uses that are no obstacle": `export function f${PLAIN} ${BODY}
    export const result: ReturnType<typeof f> = lookUp(now);
    export const args: Parameters<typeof f> = [now, maybe];
    export const all = [f.call(null, now, maybe), f.bind(null, now)(maybe), f(...args)];
    export const handler: (a: Moment) => Difference | undefined = f;`,
};

const STRICTEST = { exactOptionalPropertyTypes: true, noUnusedParameters: true, noUncheckedIndexedAccess: true };

describe.each(["overloads", "conditional"])("the %s style", (style) => {
  it.each(Object.entries(FORMS))("fixes the form: %s", (_, files) => {
    expectSafeFix(files, { style });
  });

  it.each(Object.entries(FORMS))("fixes under the strictest options: %s", (_, files) => {
    expectSafeFix(files, { style, compilerOptions: STRICTEST });
  });

  it.each([
    `export function f${PLAIN} ${BODY}`,
    `export const f = ${PLAIN} => ${BODY};`,
    `export class C { f = ${PLAIN} => ${BODY}; }`,
  ])("holds under isolatedDeclarations: %s", (code) => {
    expectSafeFix(code, { style, compilerOptions: { isolatedDeclarations: true, declaration: true } });
  });
});

describe("no fix is offered where a copy of the signature would not compile", () => {
  it.each([
    "export class C { f(b?: Moment) { return { owner: this, at: b?.at }; } }",
    "export function f({ at }: Moment, b?: Moment): [typeof at | undefined] { return [b && at]; }",
    "export function f(all: Map<string>, b?: Moment) { return { at: b?.at }; }",
  ])("%s", (code) => {
    expect(lint(code).map(({ messageId }) => messageId)).toEqual(["unwritable"]);
  });
});

const ARROWS = ["arrow", "function expression", "recursive arrow", "generic arrow in tsx"];

/** The forms that only one style can state. Either option then writes that style, and there is no other to suggest. */
const ONLY_STYLE = {
  "generic fallback": "overloads",
  "constrained generic key": "overloads",
  "spread array": "overloads",
  "property arrow that returns this": "conditional",
  "type query on a parameter": "overloads",
  "a callee with a conditional type": "overloads",
};

describe("suggestions", () => {
  it.each(Object.keys(FORMS).filter((name) => !ONLY_STYLE[name]))("are safe for the form: %s", (name) => {
    const expected = ARROWS.includes(name) ? ["conditional", "declaration"] : ["conditional"];
    expect(Object.keys(expectSafeSuggestions(FORMS[name]))).toEqual(expected);
  });

  it.each(Object.entries(ONLY_STYLE))("leave out the style that cannot state the form: %s", (name, style) => {
    const [report] = lint(FORMS[name]);
    expect(report).toMatchObject({ messageId: "loose", fix: expect.anything() });
    expect(report.suggestions ?? []).toEqual([]);
    expect(/ extends .* \? /.test(report.fix.text) ? "conditional" : "overloads").toBe(style);
    expect(fixAll(FORMS[name], { style: "conditional" })).toEqual(fixAll(FORMS[name], { style: "overloads" }));
  });

  it("offer the other style, and a declaration for an arrow", () => {
    const suggested = expectSafeSuggestions(
      `export const f = async (b?: Moment): Promise<number | undefined> => b?.at;\n`,
    );
    expect(Object.keys(suggested)).toEqual(["conditional", "declaration"]);
    expect(suggested.declaration).toBe(`export function f(b: Moment): Promise<number>;
export function f(b?: undefined): Promise<undefined>;
export function f(b?: Moment): Promise<number | undefined>;
export async function f(b?: Moment): Promise<number | undefined> {
  return b?.at;
}
`);
  });

  it.each([
    `export class C { at = 1; m() { const f = (b?: Moment) => b && this.at; return f(now); } }`,
    `export function g(a?: Moment) { if (!a) return 0; const f = (b?: Moment) => b && a.at; f(now); return 1; }`,
    `export const f = (b?: Moment) /* why */ => b?.at;`,
  ])("keep an arrow whose meaning or comment would be lost: %s", (code) => {
    expect(Object.keys(expectSafeSuggestions(code))).toEqual(["conditional"]);
  });
});

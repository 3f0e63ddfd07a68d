import { describe, expect, it } from "vitest";
import { lint } from "../support/lint.js";

const messages = (code) =>
  lint(code)
    .filter(({ rule }) => rule === "no-unsound-signature")
    .map(({ message }) => message);

/** `«a¦b»` is `a` in the true program and `b` in its false twin. */
function expectOnlyTheTwinReported(code) {
  const [honest, twin] = ["$1", "$2"].map((side) => code.replace(/«([^¦]*)¦([^»]*)»/g, side));
  expect(messages(honest)).toEqual([]);
  expect(messages(twin)).not.toEqual([]);
}

const MAYBE = "f(): string; f(at: number): string | null;";
const FIRST = `${MAYBE} f(at = 0) { if (at >= this.items.length) return null; return this.items[at]; }`;
const LOOK_UP = `export function f(name: "px"): number; export function f(name: string): number | null;
  export function f(name: string) { if (!units.has(name)) return null; return 1; }`;
const when = (body, parameters = "") =>
  `export function f(must: true${parameters}): string; export function f(must: boolean${parameters}): string | null;
   export function f(must: boolean${parameters}): string | null { ${body} }`;

describe("a call shows a lie", () => {
  it.each([
    ["through related tests", when('if (n > 0) return "a"; if (n «<=¦<» 0) return "b"; return null;', ", n: 0 | 1")],
    [
      "through a reassigned variable",
      when(
        'let found: string | null = «""¦null»; for (const each of all) found = each; return found;',
        ", all: string[]",
      ),
    ],
    ["through a built-in", when('return text.split(",").length > «0¦1» ? text : null;', ", text: string")],
    [
      "through a table of functions",
      `const parsers = { text: (raw: string) => raw, size: (raw: string) => «Number(raw)¦raw.trim()» };
       export function f<K extends "text" | "size">(as: K, raw: string): { text: string; size: number }[K] { return parsers[as](raw) as never; }`,
    ],
    [
      "through merged options",
      `export function f(o: { raw: true }): number; export function f(o?: { raw?: undefined; pad?: number }): string;
       export function f(o: { raw?: boolean; pad?: number } = {}) { const { raw } = { raw: «false¦true», ...o }; return raw ? 1 : ""; }`,
    ],
    [
      "after an earlier call",
      `export class C { private saved: string | undefined; save(text: string) { this.saved = text; }
       f(later: true): Promise<string>; f(later: false): string;
       f(later: boolean): any { if (this.saved«  && !later¦») return this.saved; return later ? Promise.resolve("") : ""; } }`,
    ],
    [
      "past a `?.` on an argument",
      `export function f(n: number): string; export function f(n: number, done: () => void): void;
       export function f(n: number, done?: () => void): string | void { if (n === 0«  && done¦») return done?.(); return "a"; }`,
    ],
    [
      "in a field that the caller leaves out",
      `export function f(id: { key«¦?»: string; alias?: string }): string; export function f(id: null): undefined;
       export function f(id: { key?: string; alias?: string } | null) { return id ? (id.alias ?? id.key) : undefined; }`,
    ],
    [
      "in a literal that no signature lists",
      'export function f<T extends "a" | "b">(x: T): T extends "a" ? "A" : "B" { return (x === "a" ? "A" : «"B"¦"C"») as never; }',
    ],
    [
      "in the items of a list",
      `export function f(all: string[], sizes: true): «number¦string»[]; export function f(all: string[]): string[];
       export function f(all: string[], sizes?: true): unknown[] { return all.map((each) => (sizes ? each.length : each)); }`,
    ],
    [
      "for one member of an `Extract`",
      `type Shape = { kind: "circle"; radius: number } | { kind: "square"; side: number };
       export function f<K extends Shape["kind"]>(kind: K): Extract<Shape, { kind: K }> {
         return (kind «===¦!==» "circle" ? { kind: "circle", radius: 1 } : { kind: "square", side: 1 }) as never; }`,
    ],
    [
      "with a rest parameter that gets nothing",
      `export function f(«first: number, ¦»...all: number[]): number; export function f(text: string): null;
       export function f(...all: any[]) { return typeof all[0] === "number" ? 1 : null; }`,
    ],
  ])("%s", (_, code) => expectOnlyTheTwinReported(code));

  it("and the message names its argument and the earlier call", () => {
    const code = `export class C { private limit = 0; raise() { this.limit = 5; }
      f(size: number): string; f(size?: number): string | null;
      f(size = 1) { if (this.limit > 0 && size === this.limit) return null; return ""; } }`;
    expect(messages(code)).toEqual([
      "Overload 1 of `f` promises `string` for the result, but line 3 yields `null` after a call of `raise` when `size` is `5`. Change the body or the signature.",
    ]);
  });
});

describe("a state that no caller can bring about shows none", () => {
  it.each([
    [
      "a private constructor",
      `export class C { «private¦» constructor(private items: string[]) {} static of(a: string) { return new C([a]); } ${FIRST} }`,
    ],
    [
      "a class that is not exported",
      `«¦export» class C { constructor(private items: string[]) {} ${FIRST} } new C(["a"]);`,
    ],
    [
      "a private method",
      `export class C { private items: string[] = []; go() { this.items = ["a"]; return this.f(); }
       «private¦» f(): string; «private¦» f(at: number): string | null;
       «private¦» f(at = 0) { if (at >= this.items.length) return null; return this.items[at]; } }`,
    ],
    [
      "a constructor that asserts",
      `export class C { constructor(private items: string[]) { «assert(items.length > 0);¦» } ${FIRST} }`,
    ],
    [
      "a rest tuple",
      `export class C { private items: string[]; constructor(...all: «[string]¦string[]») { this.items = all; } ${FIRST} }`,
    ],
    [
      "a table that the module fills",
      `const units = new Map<string, 1>(); function add(name: string) { units.set(name, 1); } «export const px = add("px");¦» ${LOOK_UP}`,
    ],
    [
      "a table that a wrapper fills",
      `const units = new Set<string>(); class Units { constructor(readonly all: Set<string>) {} } «new Units(units).all.add("px");¦» ${LOOK_UP}`,
    ],
    [
      "a table that a class fills as it is defined",
      `const units = new Set<string>(); export class Px { «static¦» isListed = units.add("px"); } ${LOOK_UP}`,
    ],
    [
      "a static table",
      `export class C { private static all = new Set<string>(); «static px = C.all.add("px");¦»
       static f(name: "px"): 1; static f(name: string): 1 | null; static f(name: string) { if (!C.all.has(name)) return null; return 1; } }`,
    ],
    [
      "a brand",
      `interface Checked { «__brand¦label»: "checked"; text: string } export function f(x: Checked): string;
       export function f(x: { text: string }): string | null; export function f(x: { text: string }) { return x.text ? "" : null; }`,
    ],
  ])("behind %s", (_, code) => expectOnlyTheTwinReported(code));

  it("in a table that another file fills", () => {
    const table = `const units = new Set<string>(); export function add(name: string) { units.add(name); } ${LOOK_UP}`;
    expect(messages({ "table.ts": table })).toHaveLength(1);
    expect(
      messages({ "table.ts": table, "px.ts": 'import { add } from "./table"; export const px = add("px");' }),
    ).toEqual([]);
  });
});

describe("code that does not run may have done anything", () => {
  it.each([
    [
      "a library's callback",
      `declare function timed(task: () => unknown): number; const all = new Set<1>(); function fill() { all.add(1); return 1; }
       ${when("const time = timed(() => «fill()¦1»); return all.size > 0 ? `${time}` : null;")}`,
    ],
    [
      "a library that gets an object",
      `declare function fill(o: object): boolean; ${when("const o: { name?: string } = {}; const did = fill(«o¦{}»); if (o.name === undefined) return null; return o.name + did;")}`,
    ],
    [
      "a generator",
      `export class C { private last: string | null = null; private *scan() { «this.last = "";¦» yield 1; }
       ${MAYBE} f(at = 0) { const all = this.scan(); if (this.last === null) return null; return this.last + all + at; } }`,
    ],
    [
      "a library that throws",
      `declare function throwIf(text: string, «isSo: boolean¦code: number»): void; ${when('if (text) return text; throwIf("none", «must¦1»); return null;', ", text: string")}`,
    ],
    [
      "a promise with a `then` of its own",
      `class Later<T> extends Promise<T> { constructor() { super((done) => done(null as never)); } then(): any { return this; } }
       export function f(x: 1): Promise<string>; export function f(x: 2): Promise<null>;
       export function f(x: number): any { return x === 1 ? «new Later<string>()¦Promise.resolve(null)» : Promise.resolve(null); }`,
    ],
  ])("such as %s", (_, code) => expectOnlyTheTwinReported(code));
});

describe("a library's answer is not guessed", () => {
  const LIBRARY =
    "declare function find(name: string): Moment | null; declare function cwd(): string; declare function size(): number;";
  it.each([
    ["for a literal of the signature", when('if (!find(name)) return null; return "";', ', name: «"a" | "b"¦string»')],
    ["for a text made from one", when('if (!find(`/${name}`)) return null; return "";', ', name: «"a" | "b"¦string»')],
    ["for another's answer", when('if (!find(«cwd()¦name»)) return null; return "";', ", name: string")],
    ["to be an empty text", when('if (!«cwd()¦size()») return null; return "";')],
  ])("%s", (_, code) => expectOnlyTheTwinReported(code + LIBRARY));
});

describe("an argument that another decides is not chosen freely", () => {
  const VALUES = "interface Values { name: string; size: number; none: undefined }";
  const TIDY = 'typeof v === "string" ? v.trim() : typeof v === "number" ? 1 : undefined';
  it.each([
    `export function f<K extends keyof Values>(k: K, v: «Values[K]¦string | number»): Values[K] { return (${TIDY}) as never; }`,
    `export function f<K extends keyof Values>(k: K, get: () => «Values[K]¦string | number»): Values[K] { const v = get(); return (${TIDY}) as never; }`,
    `export function f<T extends string | number, U extends «T¦string | number»>(x: T, v: U): T extends string ? string : number { return (${TIDY}) as never; }`,
    `export function f<T extends string | number>(x: T, all: [«T¦string | number»]): T extends string ? string : number { const [v] = all; return (${TIDY}) as never; }`,
    `export function f<T>(o: T, k: «keyof T¦string»): string; export function f(o: unknown, k: PropertyKey): string | null;
     export function f(o: unknown, k: PropertyKey) { return o === undefined ? null : String(k); }`,
  ])("in %s", (code) => expectOnlyTheTwinReported(code + VALUES));
});

describe("a type that a cast chose is not the value's", () => {
  const pair = (A, B, rest) =>
    `export function f(x: ${A}): «${A}¦${B}»; export function f(x: ${B}): ${B}; export function f${rest}`;
  it.each([
    pair("string", "number[]", "(x: string | number[]): string | number[] { return (x as number[]).slice(1); }"),
    pair("number[]", "string[]", "(x: string[] | number[]): unknown[] { return (x as string[]).slice().sort(); }"),
    `declare function read(as: "text"): string; declare function read(as?: undefined): number[];
     export function f(): «number[]¦string»; export function f(as: "text"): string; export function f(as?: "text"): unknown { return read(as!); }`,
  ])("in %s", (code) => expectOnlyTheTwinReported(code));

  it.each([
    "export function f(x: Uint8Array): Uint8Array; export function f(x: Int8Array): Int8Array; export function f(x: Uint8Array | Int8Array): unknown { return new (x.constructor as Uint8ArrayConstructor)(1); }",
    "enum Level { Low } export function f(x: Level): string; export function f(x: 'Low'): Level; export function f(x: any): string | Level { return Level[x]; }",
  ])("in %s", (code) => expect(messages(code)).toEqual([]));
});

describe("a pattern with `infer` takes only what it is sure to match", () => {
  it.each([
    ["[number, number]", "[number]", "[infer _]"],
    ["{ value?: string }", "{ value: string }", "{ value: infer _ }"],
    ["() => unknown", "() => Promise<1>", "() => Promise<infer _>"],
    ["number[]", "string[]", "(infer _ extends string)[]"],
  ])("so not %s, though it takes %s: %s", (other, matching, pattern) => {
    const code = (type) =>
      `export function f<T extends ${type}>(x: T): T extends ${pattern} ? string : string | null { return null as never; }`;
    expect(messages(code(other))).toEqual([]);
    expect(messages(code(matching))).toHaveLength(1);
  });
});

it("gives each member of a union its own tag", () => {
  expectOnlyTheTwinReported(`interface Circle { kind: "circle"; radius: number } interface Square { kind: "square"; side: number }
    export function f(a: Square): string; export function f(a: Circle | Square): «number¦boolean»;
    export function f(a: Circle | Square): any { if (a?.kind === "circle") return 7; return "text"; }`);
});

it("spares a call whose result goes where the real value is welcome", () => {
  const code = `function g(raw: true): number[]; function g(raw?: boolean): string; function g(raw?: boolean) { return raw ? [1] : ""; }
    export const body: «string | number[]¦string» = g(coin);`;
  expectOnlyTheTwinReported(code);
});

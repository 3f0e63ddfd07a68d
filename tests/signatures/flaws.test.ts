import { describe, expect, it } from "vitest";
import { expectSafeSuggestions } from "../support/fixes.js";
import { lint } from "../support/lint.js";
import { compileErrors, createProgram } from "../support/program.js";

const flaws = (code, settings) =>
  lint(code, settings)
    .filter(({ rule }) => rule === "no-unsound-signature")
    .map(({ messageId, line }) => `${line} ${messageId}`);
const overloaded = (body) => `function f(a: Moment, b: Moment): Difference;
function f(a: Moment, b?: Moment): Difference | undefined;
function f(a: Moment, b?: Moment): Difference | undefined { ${body} }`;

describe("a signature is contradicted", () => {
  it.each([
    overloaded("if (a.at < 0) return; return b && compare(a, b);"),
    overloaded("if (b && coin) return compare(a, b);"),
    overloaded("for (let i = 0; i < moments.length; i++) if (b && coin) return compare(a, b);"),
    `function f(b: Moment): { at: number };\nfunction f(b?: Moment): { at?: number } { return b && coin ? { at: 1 } : {}; }`,
    overloaded("let d; if (b && coin) d = compare(a, b); return d;"),
    overloaded("try { return b && compare(a, b); } catch { return undefined; }"),
    `function f(n: number): string;\nfunction f(n?: number): string | undefined { return n ? "x" : undefined; }`,
    `function f(b?: undefined): undefined;\nfunction f(b?: Moment): number | null | undefined { return b ? 1 : null; }`,
    `function f(o: { b: Moment }): { at: number };\nfunction f(o: { b?: Moment }): { at?: number } { return coin ? {} : { at: o.b?.at }; }`,
    `function f(b: Moment): Promise<number>;\nasync function f(b?: Moment): Promise<number | null> { return b && coin ? 1 : null; }`,
    `function f<K>(key: K): string;\nfunction f<K>(key?: K): string | undefined { return key === undefined ? undefined : "x"; }`,
    `const f = ((b?: Moment) => (coin ? undefined : b?.at)) as { (b: Moment): number; (b?: Moment): number | undefined };`,
    `function f<B extends Moment | undefined>(b: B): B extends Moment ? number : undefined { return (b && coin ? 1 : undefined) as never; }`,
    `function f<A extends [b?: Moment]>(...args: A): A[0] extends Moment ? number : undefined;\nfunction f(b?: Moment) { return b?.at; }`,
    `function f<B extends Moment | undefined>(b: B): number | (B extends undefined ? undefined : never) { return (coin ? undefined : b?.at) as never; }`,
    `function f<F extends boolean>(o: { on: F }): F extends true ? number : null { return (o.on && coin ? 1 : null) as never; }`,
    `function f<A extends [] | [Moment]>(...args: A): A extends [Moment] ? number : undefined;\nfunction f(b?: Moment) { return coin ? undefined : b?.at; }`,
    `type If<F, T> = F extends true ? T : null; function f<F extends boolean>(flag: F): If<F, number> { return (flag && coin ? 1 : null) as never; }`,
  ])("in %s", (code) => {
    expect(flaws(code)).toEqual(["1 contradicted"]);
  });
});

describe("a signature is only unproved", () => {
  it.each([
    overloaded("return b && lookUp(b);"),
    `function f(mode: "a"): number;\nfunction f(mode?: "a" | "b"): number | undefined { return mode?.trim() ? 1 : undefined; }`,
    `declare const rows: Map<Moment, { d: Difference }>; ${overloaded("return b && rows.get(b)?.d;")}`,
    overloaded("if (arguments.length < 2) return undefined; return compare(a, a);"),
    overloaded("return b && [compare(a, b)][a.at];"),
    overloaded("if (b && a.at > 0) return compare(a, b); if (b && a.at <= 0) return compare(b, a); return undefined;"),
    overloaded("if (b && coin) return compare(a, b); unresolved();"),
    `function f(list: Moment[]): number;\nfunction f(list?: Moment[] | Moment): number | undefined { return Array.isArray(list) ? 1 : undefined; }`,
  ])("in %s", (code) => {
    expect(flaws(code)).toEqual([]);
    expect(flaws(code, { requireProof: true })).toEqual(["1 unproved"]);
  });
});

describe("a signature is not contradicted by a path that its types rule out", () => {
  it.each([
    `function f(b: Date): number;\nfunction f(b?: Date) { return b instanceof Date ? 1 : undefined; }`,
    `function f(b: string[]): number;\nfunction f(b?: string[]) { return Array.isArray(b) ? 1 : undefined; }`,
    `function f(b?: Moment): undefined;\nfunction f(b?: Moment, ...more: Moment[]) { return more.length > 0 ? b : undefined; }`,
    `function f(m: { d: number }, b?: Moment): number;\nfunction f(m: Partial<Record<"d", number>>, b?: Moment) { if (m.d === undefined) return undefined; return 1; }`,
    `class C { v?: number; f(this: { v: number }, b?: Moment): number;\nf(b?: Moment) { if (this.v === undefined) return undefined; return 1; } }`,
  ])("in %s", (code) => {
    expect(flaws(code)).toEqual([]);
  });
});

describe("a signature is not contradicted by what the interpreter merely does not know", () => {
  it.each([
    `function f(o: { on: true }): string;\nfunction f(o: { on?: boolean }): string | undefined { touch(1); return o.on ? "a" : undefined; }
     function reset(o: { on?: boolean }) { o.on = false; }`,
    `function f(): Promise<undefined>;\nasync function f(id?: number): Promise<Moment | undefined> { return new Map<number, Moment>().get(1); }`,
    `function f(o: { a: 1; z: 1 }, full: true): { a: 1; z: 1 };\nfunction f(o: { a: 1 }, full?: boolean) { return { ...o }; }`,
    `function f(full: true): Moment & { id: 1 };\nfunction f(full?: boolean) { return { ...now }; }`,
    `function f(may?: false): Moment;\nfunction f(may?: boolean): Moment | null { if (coin) return now; if (!may) touch("none"); return null; }`,
    `class C { row?: Moment; init() { this.row = now; }\nf(lazy?: false): Moment;\nf(lazy?: boolean) { if (lazy) return now; this.init(); return this.row; } }`,
    `function f(on: true): string;\nfunction f(on?: boolean): string | undefined { if (on == true) return "a"; return undefined; }`,
    `function f(n: 1 | 2, b?: Moment): string;\nfunction f(n: 1 | 2, b?: Moment): string | undefined { switch (n) { case 1: case 2: return "a"; default: return undefined; } }`,
    `function f(b: Moment): number;\nfunction f(b?: Moment): number | undefined { if (b && coin) return 1; refuse(); return undefined; }
     function refuse() { throw new Error(); }`,
  ])("in %s", (code) => {
    expect(flaws(code)).toEqual([]);
  });
});

describe("a way to a wrong `return`", () => {
  const code = (body) => `function f(text: string, shape: Shape, list: string[], mode: "strict", must: true): Moment;
    function f(text: string, shape: Shape, list: string[], mode: string, must: boolean): Moment | null { ${body} }
    interface Shape { kind: "circle" | "square" | "line" }
    declare function invariant(condition: unknown): void;
    const rows = new Map<string, Moment>(); rows.set("en", now);
    const stack = new Array(now, then);
    declare function setting(name: string, fallback?: string): string | undefined;
    declare function search(text: string, options: { create: boolean }): Moment | undefined;
    function rowFor(id: string) { return rows.get(id); }
    function parse(text: string) { if (text.startsWith("#")) return null; return now; }
    function first(parts: string[]) { for (const part of parts) return now; return null; }
    function ensure(id: string) { rows.set(id, now); return id; }
    function refresh() { rows.clear(); }
    function isRound(shape: Shape) { return shape.kind === "circle"; }
    function isNamed(value: { kind: string }) { return value.kind !== ""; }
    function note(value: unknown) { touch(value); }
    function refuse() { throw new Error(); }
    function refuseStrict(mode: string) { if (mode.startsWith("s")) throw new Error(); }`;

  it.each([
    'if (text === "a") return now; if (text === "b") return null; return now;',
    'switch (shape.kind) { case "circle": case "square": return now; } return null;',
    'if (mode.startsWith("d")) note(1); if (list.length > 1) return null; return now;',
    "if (!rowFor(text)) return null; return now;",
    "if (!parse(text)) return null; return now;",
    "return first(list);",
    'if (setting("theme") === undefined) return null; return now;',
    "const row = parse(text); if (!row) return null; row.at = mode.length; return row;",
    "if (list.length > 9) return null; for (const at of [0]) list[at] = text; return now;",
    "if (isRound(shape)) return now; return null;",
    "if (/\\w/.test(text)) return now; return null;",
    "for (let at = list.length - 1; at >= 0; at--) return now; return null;",
    'if (text.startsWith("#")) return now; note(text); return null;',
    "try { JSON.parse(mode); return now; } catch { return null; }",
    "try { JSON.parse(text); return now; } catch { return null; }",
  ])("is open in { %s }", (body) => {
    expect(flaws(code(body))).toEqual(["1 contradicted"]);
  });

  it.each([
    'if (text === "a") { if (text === "b") return null; } return now;',
    'if (text === "a") return now; if (text === "a") return null; return now;',
    'switch (shape.kind) { case "circle": case "square": case "line": return now; } return null;',
    'if (coin) return now; if (mode.startsWith("s")) { refuse(); } return null;',
    "if (coin) return now; refuseStrict(mode); return null;",
    "if (coin) return now; invariant(!must); return null;",
    'if (!rowFor("en")) return null; return now;',
    'if (!rows.get("en")) return null; return now;',
    "refresh(); if (rowFor(text)) return null; return now;",
    "return parse(`a${text}`);",
    'return first(text.split(","));',
    "if (list.length === 0) fail(); return first(list);",
    "const row = search(text, { create: must }); if (!row) return null; return row;",
    "if (!search(text, { create: true })) return null; return now;",
    'try { JSON.parse(`"${mode}"`); return now; } catch { return null; }',
    'const miss = () => { if (mode.startsWith("s")) throw 1; return null; }; if (coin) return now; return miss();',
    "if (stack.length === 0) return null; return now;",
    'if (setting("theme", "dark") === undefined) return null; return now;',
    "touch(1); if (coin) return now; return null;",
    "const id = ensure(text); if (!rows.has(text)) return null; return { at: id.length };",
    "if (isNamed(shape)) return now; return null;",
    "if (text.match(/^\\s*/)) return now; return null;",
    'if (text.split(",").length > 0) return now; return null;',
    'for (const part of text.split(",")) return now; return null;',
    "try { JSON.parse(JSON.stringify(text)); return now; } catch { return null; }",
    "for (let tries = 0; tries < 3; tries++) { if (coin) return now; if (tries === 2) fail(); } return null;",
  ])("is not known to be open in { %s }", (body) => {
    expect(flaws(code(body))).toEqual([]);
  });
});

describe("a true overload is not reported", () => {
  it.each([
    [
      "for a default callback that throws",
      `function f(text: string): object;
       function f(text: string, onError = (error: unknown): void => { throw error; }): object | undefined {
         try { return JSON.parse(text) as object; } catch (error) { onError(error); return undefined; } }`,
    ],
    [
      "for what a narrower callback returns",
      `function f(run: () => Promise<1>): Promise<number>;
       function f(run: () => unknown): unknown { const result = run(); if (result instanceof Promise) return result; return 1; }`,
    ],
    [
      "for a helper that reads a flag from a field",
      `class C { isLenient = false; mayStop() { return this.isLenient; }
       f(isLenient: false): string;
       f(isLenient: boolean): string | null { this.isLenient = isLenient; if (this.mayStop()) return null; return ""; } }`,
    ],
    [
      "for a method whose field a subclass narrows",
      `class Base { row?: Moment; get() { if (!this.row) return null; return now; } }
       class C extends Base { declare row: Moment; f(): Moment; f(): Moment | null { return this.get(); } }`,
    ],
    [
      "for a library that gets the fallback",
      `declare function setting(name: string, fallback?: string): string | undefined;
       function f(name: string, fallback: string): string;
       function f(name: string, fallback?: string): string | null {
         const text = setting(name, fallback); if (text === undefined) return null; return text; }`,
    ],
    [
      "for a field that starts with an item",
      `class C { stack = [now]; enter() { this.stack.push(then); }
       f(): Moment; f(): Moment | null { if (!this.stack.at(-1)) return null; return now; } }`,
    ],
    [
      "for a field that is set during a wait",
      `class C { row?: Moment; ready = Promise.resolve().then(() => { this.row = now; });
       f(wait: true): Promise<Moment>;
       async f(wait?: boolean): Promise<Moment | undefined> { if (wait) await this.ready; if (!this.row) return undefined; return now; } }`,
    ],
    [
      "for the library's type of `JSON.stringify`",
      `function f(value: undefined): undefined;
       function f(value: unknown): string | undefined { return JSON.stringify(value); }`,
    ],
    [
      "for an item after a test of the length",
      `function f(list: string[], must: true): string;
       function f(list: string[], must?: boolean): string | undefined;
       function f(list: string[], must?: boolean) { if (list.length === 0 && must) throw 1; return list.at(-1); }`,
    ],
    [
      "for a wider body, beside an overload with another result",
      `function f(): Difference;\nfunction f(all: true): Difference[];
       function f(all?: true): Difference | Difference[] | undefined { return all ? [] : lookUp(now); }`,
    ],
    [
      "for a wider body, if all overloads promise the same",
      `function f(): Difference;\nfunction f(refresh: boolean): Difference;
       function f(refresh?: boolean): Difference | undefined { return lookUp(now); }`,
    ],
  ])("%s", (_, code) => {
    expect(compileErrors(createProgram(code))).toEqual([]);
    expect(flaws(code)).toEqual([]);
  });
});

describe("an overload has nothing behind its promise", () => {
  const GET =
    "function f(a: Moment, must: true): Difference;\nfunction f(a: Moment, must?: boolean): Difference | undefined";

  it.each([
    ["return lookUp(a);", ["1 ignored"]],
    ["const found = lookUp(a); if (!must && !found) fail(); return found;", ["1 reversed"]],
    ["return lookUp(a)!;", []],
    ["touch(must); return lookUp(a);", []],
    ["const found = lookUp(a); if (must && !found) fail(); return found;", []],
  ])("in { %s }: %j", (body, expected) => {
    expect(flaws(`${GET} { ${body} }`)).toEqual(expected);
  });

  it("if the body never reads the option", () => {
    const code = `function f(o: { must: true; at?: Moment }): Difference;\nfunction f(o?: { must?: boolean; at?: Moment }): Difference | undefined { return lookUp(o?.at ?? now); }`;
    expect(flaws(code)).toEqual(["1 ignored"]);
  });

  it("if the body never makes the property, though it has no annotation", () => {
    const code = `function f(withAt: true): { id: 1; at: number };\nfunction f(withAt?: boolean): { id: 1 };\nfunction f(withAt?: boolean) { return { id: 1 }; }`;
    expect(flaws(code)).toEqual(["1 contradicted"]);
  });
});

describe("a signature is sound", () => {
  it.each([
    `function f(kind: "a", b: Moment): number;\nfunction f(kind: "a" | "b", b?: Moment): number | undefined { return kind === "a" ? b?.at : undefined; }`,
    overloaded("return b && compare(a, b);"),
    `function f<T>(value: T): T;\nfunction f<T>(value?: T): T | undefined;\nfunction f<T>(value?: T): T | undefined { return value; }`,
    `function f<B extends Moment | undefined>(b: B): B extends Moment ? number : undefined { return b?.at as never; }`,
    `function f<F extends boolean = true>(flag: F = true as F): F extends false ? undefined : number { return (flag ? 1 : undefined) as never; }`,
    `function f<T extends string | null>(s: T): T extends string ? number : T;\nfunction f(s: string | null) { return s === null ? s : s.length; }`,
    `function f<T extends null | undefined>(s: string | T): number | T;\nfunction f(s?: string | null) { return s == null ? s : s.length; }`,
    `function f(a: string, b?: Moment): string;\nfunction f(a: number, b?: Moment): number;\nfunction f(a: string | number, b?: Moment) { touch(b); return a; }`,
  ])("in %s", (code) => {
    expect(flaws(code, { requireProof: true })).toEqual([]);
  });
});

describe("the textbook generic", () => {
  const TEXTBOOK =
    "<B extends Moment | undefined = undefined>(a: Moment, b?: B): B extends Moment ? Difference : undefined";

  it.each([
    `export function f${TEXTBOOK};\nexport function f(a: Moment, b?: Moment): Difference | undefined { return b && compare(a, b); }`,
    `export function f${TEXTBOOK} { return (b && compare(a, b)) as never; }`,
    `export const f = ((a: Moment, b?: Moment) => b && compare(a, b)) as { ${TEXTBOOK} };`,
  ])("is reported, and its suggestion makes a missing argument show: %s", (code) => {
    expect(flaws(code)).toEqual(["1 loophole"]);
    const use = "\nuse(f(now, then));\nuse(f(now, maybe));";
    expect(compileErrors(createProgram(code + use))).toEqual([]);
    const { closeLoophole } = expectSafeSuggestions(code);
    expect(compileErrors(createProgram(closeLoophole + use))).toEqual([
      expect.stringMatching(/^use\(f\(now, maybe\)\)/),
    ]);
  });
});

describe("no run is known to get to a wrong value", () => {
  it.each([
    [
      "past endless recursion",
      `function f(a: Moment | undefined, b?: undefined): undefined;\nfunction f(a: Moment | undefined, b: Moment): Moment;
       function f(a: Moment | undefined, b?: Moment) { if (b) a = undefined; if (a == undefined) { const again: unknown = f(a); return now; } return b; }`,
    ],
    [
      "in a property that `Object.assign` overrides",
      `function f(b: Moment): { at: Moment };\nfunction f(b: undefined): { at?: Moment };
       function f(b?: Moment): { at?: Moment } { let own: { at?: Moment } = { at: now }; const at = (own = own).at; touch(() => at); return Object.assign({ at: undefined }, own); }`,
    ],
  ])("%s", (_, code) => {
    expect(flaws(code)).toEqual([]);
  });
});

import { describe, expect, it } from "vitest";
import { lint } from "../support/lint.js";
import { compileErrors, createProgram } from "../support/program.js";

const reports = (code, settings) => lint(code, settings).filter(({ rule }) => rule === "no-unsound-signature");
const lines = (code, settings) => reports(code, settings).map(({ line }) => line);

const SHAPES = `
class Dog { barks = true; } class Cat { purrs = true; }
interface Page { items: string[]; total: number }
type Counts = Record<string, number>;
type Result = { ok: true; value: string } | { ok: false; error: string };
declare function isLater(value: unknown): value is PromiseLike<unknown>;`;

/** Two overloads, each on a line of its own, that are true with `A` and `B` for their results. */
const pair = (first, second, implementation) => (A, B) =>
  `function f${first}: ${A};\nfunction f${second}: ${B};\nfunction f${implementation}${SHAPES}`;

describe("overloads are checked, whatever tells them apart", () => {
  const ending = (test) => `: any { return ${test} ? "text" : 1; }`;
  it.each([
    ["a literal", '(as: "text")', '(as: "size")', `(as: string)${ending('as === "text"')}`],
    ["an option", "(o: { raw: true })", "(o?: { raw?: false })", `({ raw = false } = {})${ending("raw")}`],
    ["`typeof`", "(x: string)", "(x: number)", `(x: unknown)${ending('typeof x === "string"')}`],
    ["`Array.isArray`", "(x: Page[])", "(x: Page)", `(x: Page | Page[])${ending("Array.isArray(x)")}`],
    ["`instanceof`", "(x: Dog)", "(x: Cat)", `(x: any)${ending("x instanceof Dog")}`],
    ["`in`", "(x: Page)", "(x: Moment)", `(x: Page | Moment)${ending('"items" in x')}`],
    ["a tag", "(x: Result & { ok: true })", "(x: Result & { ok: false })", `(x: Result)${ending("x.ok")}`],
    ["a guard", "<T>(x: Promise<T>)", "<T>(x: T[])", `(x: any)${ending("isLater(x)")}`],
    ["`arguments.length`", "()", "(x: unknown)", `(x?: unknown)${ending("arguments.length === 0")}`],
    ["the length of a rest", "(a: 1, b: 1)", "(a: 1)", `(...all: 1[])${ending("all.length > 1")}`],
    [
      "the length of a rest that is handed on later",
      "()",
      "(a: 1)",
      `(...all: 1[]): any { if (all.length === 0) return "text"; all.pop(); return 1; }`,
    ],
    [
      "a method of an untyped argument",
      "(x: { get(): string })",
      "(x: { get(): number })",
      "(x: any) { return x.get(); }",
    ],
    ["a callback", "(done: () => void)", "()", `(done?: () => void)${ending("done")}`],
    ["what the first leaves", "(x: string)", "(x: unknown)", `(x: unknown)${ending('typeof x === "string"')}`],
    [
      "the function that they delegate to",
      "(x: Dog)",
      "(x: Cat)",
      `(x: any): any { return g(x); }
       function g(x: Dog): string; function g(x: Cat): number;
       function g(x: Dog | Cat) { return x instanceof Dog ? "text" : 1; }`,
    ],
    [
      "a test before a helper that is not typed for the argument",
      "(x: Dog)",
      "(x: Cat)",
      `(x: any): any { return x instanceof Dog ? g(x as any) : 1; } declare function g<T>(x: T[]): string;`,
    ],
    [
      "a library's overloads",
      "(x: true)",
      "(x: false)",
      `(x: any): any { return g(x); } declare function g(x: true): string; declare function g(x: false): number;`,
    ],
  ])("by %s", (_, first, second, implementation) => {
    const write = pair(first, second, implementation);
    expect(lines(write("string", "number"))).toEqual([]);
    expect(lines(write("number", "string"))).toEqual([1, 2]);
  });
});

describe("results are compared", () => {
  const choosing = (yes, no) => pair("(x: true)", "(x: false)", `(x: boolean): any { return x ? ${yes} : ${no}; }`);
  it.each([
    ["Promise<number>", "Promise.resolve(1)", "number", "1"],
    ["Promise<number>", "Promise.resolve(1)", "Promise<string>", 'Promise.resolve("")'],
    ["string[]", '["a"]', "number[]", "[1]"],
    ["Dog", "new Dog()", "Cat", "new Cat()"],
    ["Moment", "now", "Difference", "compare(now, then)"],
    ["Set<string>", "new Set<string>()", "Set<number>", "new Set<number>()"],
    ["Int32Array", "new Int32Array()", "Uint8Array", "new Uint8Array()"],
    ["Record<string, number>", "record", "string[]", '["a"]'],
    ["Counts", "record", "Map<string, number>", "new Map<string, number>()"],
    ["Counts", "record", "string[]", '["a"]'],
    ["{ ok: true; value: 1 }", "{ ok: true, value: 1 }", "{ ok: false }", "{ ok: false }"],
    ['{ kind: "a" }', '{ kind: "a" }', '{ kind: "b" }', '{ kind: "b" }'],
    ["[string, number]", '["a", 1]', "[number, string]", '[1, "a"]'],
    ["() => void", "() => {}", "string[]", '["a"]'],
  ])("%s against its rival", (A, yes, B, no) => {
    const write = (...types) => `${choosing(yes, no)(...types)} declare const record: Record<string, number>;`;
    expect(lines(write(A, B))).toEqual([]);
    expect(lines(write(B, A))).toEqual([1, 2]);
  });

  it.each([
    ["a brand", "string & { __brand: 1 }", '"id"'],
    ["a brand on an object", "Moment & { readonly [Symbol.species]: true }", "now"],
    ["`any`", "number", "anything"],
    ["`void`", "void", "1"],
    ["a wider union", "Difference", "lookUp(now)"],
    ["a supertype", "Moment & Difference", "now"],
    ["an empty array", "number[]", "(() => [])()"],
    ["a function with properties", "Moment", "Object.assign(() => {}, now)"],
    ["a stub that no signature describes", "Page", "({} as Page)"],
  ])("and %s is no lie", (_, promised, value) => {
    expect(lines(choosing(value, "1")(promised, "number"))).toEqual([]);
  });

  it.each([
    "const it = now; Object.assign(it, compare(it, it)); return it;",
    "const it: any = now; it.changed = true; return it;",
    "const it = now; if (isChanged(it)) return it; throw 1;",
  ])("and an object may become what is promised: %s", (code) => {
    const write = pair("(x: true)", "(x: false)", `(x: boolean): any { if (!x) return now; ${code} }`);
    expect(lines(`${write("Difference", "Moment")} declare function isChanged(x: unknown): x is Difference;`)).toEqual(
      [],
    );
  });
});

describe("a call that cannot be made shows no lie", () => {
  it.each([
    `function f(x: Dog): string; function f(x: object): number; function f(x: object): any { return x instanceof Dog ? "" : 1; }`,
    `function f(x: "a"): string; function f(x: string): number; function f(x: string): any { return x === "a" ? "" : 1; }`,
    `function f<T extends string | number>(a: T, b: T): 1; function f(a: unknown, b: unknown): any { return typeof a === "string" && typeof b === "number" ? "" : 1; }`,
    `function f(x: string | number): string; function f(x: unknown): any { check(x); return x; } function check(x: unknown) { if (String(x) !== x) throw 1; }`,
    `function f(x: Date): 1; function f(x: Date | Moment): any { return isPlain(x) ? "" : 1; } declare function isPlain(x: unknown): x is Record<string, any>;`,
    `function f(): 1; function f(x: unknown = new Dog()): any { return x instanceof Dog ? 1 : ""; }`,
    `function f<T extends "a" | "b">(x: T): { a: string; b: number }[T] { if (!new Set<string>(["a"]).has(x)) throw 1; return "" as never; }`,
    `function f(x: "b"): 1; function f(x: "a" | "b"): any { return x.startsWith("a") ? "" : 1; }`,
    `function f(x?: 1): object | 1; function f(x?: string): string; function f(x: unknown = () => {}): any { return x; }`,
    `function f(x: 0): Page | null; function f(x: 1): string[] | null; function f(x: any): any { for (let i = 0; i < x.length; i++) return { items: [] }; return null; }`,
    `function f(): Page | undefined; function f(x: 1): number[]; function f(x?: number): any { return x! > 0 ? [1] : x; }`,
    `function f<T>(x: T): { [Name in keyof T]: T[Name] } { return x as never; }`,
    `function f(...all: [1]): 1; function f(...all: 1[]): any { all.pop(); return all.length === 0 ? 1 : ""; }`,
    `function f(x: "a" | "b", n: 1): string; function f(x: string, n: any): any { for (let i = 0; i < n.length; i++) return 7; if (x === "a") throw new Error(); return ""; }`,
    `function f(x: 1, o: { raw: true }): 1; function f(x: 1, o: { raw?: false }): 1; function f(x: 1 | 2, o: { raw?: boolean }): string; function f(...all: any[]): any { const [x] = all; return x === 1 ? 1 : ""; }`,
    `function f(x: Page): Page[]; function f(...all: Page[]): any { return all; }`,
    `function f(x: 1): 1; function f(x: 1 | 2): any { return g(x as 2)(); } declare function g(x: 1): () => 1; declare function g(x: 2): () => "";`,
    `function f<T extends [1, ...1[]]>(x: T): Readonly<T>; function f(x: 1[]): 1[] { return [...x]; }`,
    `interface Maker extends Page { new (): Page } declare const page: Page; function f(x: 1): Maker; function f(x: number): Page { return page; }`,
    `function f<T extends string>(x: T & (T extends "" ? never : string)): string; function f(x?: string) { return x; }`,
  ])("in %s", (code) => {
    expect(lines(code + SHAPES)).toEqual([]);
  });
});

it("checks an overload that is there for wide arguments alone against all its calls", () => {
  const code = (promised) => `function f(x: undefined): undefined;\nfunction f(x: Dog): string;
    function f(x: Dog | undefined): ${promised};\nfunction f(x?: Dog) { return x && "text"; }${SHAPES}`;
  expect(lines(code("string | undefined"))).toEqual([]);
  expect(lines(code("string"))).toEqual([3]);
});

it("tells the members of a callee's union apart, whatever their type arguments", () => {
  const write = pair(
    "<T>(x: T[])",
    "<T>(x: Promise<T>)",
    `<T>(x: any): any { return g<T>(x); } class Box<T> { held?: T; isBox = true; } declare function box<U>(x: U): Box<U>;
     function g<T>(x: T[] | Promise<T>): Box<T> | Promise<T> { return Array.isArray(x) ? box(x as any) : x; }`,
  );
  expect(lines(write("Box<T>", "Promise<T>"))).toEqual([]);
  expect(lines(write("Promise<T>", "Promise<T>"))).toEqual([1]);
});

it("tells an item from a list or a promise of it", () => {
  const list = pair(
    "<T>(all: T[])",
    "<T>(all: T[], n: number)",
    "<T>(all: T[], n?: number): unknown { return n === undefined ? all[0] : all.slice(0, n); }",
  );
  expect(lines(list("T", "T[]"))).toEqual([]);
  expect(lines(list("T[]", "T"))).toContain(2);
  const task = pair(
    "<T>(task: () => T)",
    "<T>(task: () => T, later: true)",
    "<T>(task: () => T, later?: true): unknown { return later ? Promise.resolve(task()) : task(); }",
  );
  expect(lines(task("T", "Promise<T>"))).toEqual([]);
  expect(lines(task("Promise<T>", "T"))).toEqual([1, 2]);
});

it("takes a type predicate for a boolean", () => {
  const write = pair("(x: Dog)", "()", "(x?: Dog): any { return x ? coin : () => coin; }");
  expect(lines(write("x is Dog", "() => boolean"))).toEqual([]);
  expect(lines(write("x is Dog", "boolean"))).toEqual([2]);
  expect(
    lines(pair("(x: 1)", "(x: 2)", "(x: 1 | 2): any { return x === 1 ? [] : coin; }")("x is 1", "x is 2")),
  ).toEqual([1]);
});

describe("a return type that depends on a type parameter", () => {
  const body = '{ return (x === "text" ? "" : 1) as never; }';
  it.each([
    (A, B) => `function f<T extends "text" | "size">(x: T): T extends "text" ? ${A} : ${B} ${body}`,
    (A, B) => `function f<T extends "text" | "size">(x: T): [T] extends ["text"] ? ${A} : ${B} ${body}`,
    (A, B) => `function f<T extends "text" | "size">(x: T): { text: ${A}; size: ${B} }[T] ${body}`,
    (A, B) => `async function f<T extends "text" | "size">(x: T): Promise<T extends "text" ? ${A} : ${B}> ${body}`,
    (A, B) => `function f<O extends { x: "text" | "size" }>({ x }: O): O["x"] extends "text" ? ${A} : ${B} ${body}`,
    (A, B) => `function f<O extends { x: "text" | "size" }>({ x }: O): O extends { x: "text" } ? ${A} : ${B} ${body}`,
    (A, B) =>
      `function f<U, T extends U[] | null>(x: T): T extends U[] ? ${A} : ${B} { return (x ? "" : 1) as never; }`,
    (A, B) =>
      `function f<T extends string[] | 1>(x: T): T extends (infer _)[] ? ${A} : ${B} { return (x === 1 ? 1 : "") as never; }`,
    (A, B) =>
      `function f<T extends "text" | "size">(x: T): { text: { is: ${A} }; size: { is: ${B} } }[T]["is"] ${body}`,
    (A, B) => `function f<T extends "text" | "size">(x: T): NonNullable<{ text?: ${A}; size?: ${B} }[T]> ${body}`,
    (A, B) =>
      `function f<T extends "text" | "size">(x: T): { text: ${A}; size: ${B} }[T][] { return [x === "text" ? "" : 1] as never; }`,
    (A, B) =>
      `function f<T extends 1 | null>(x: T): null extends T ? ${A} : ${B} { return (x === null ? "" : 1) as never; }`,
    (A, B) =>
      `function f<T extends "text" | "size">(x: T): { text: ${A}; size: ${B} }[T] { return EMPTY[x] as never; } const EMPTY = { text: "", size: 0 };`,
  ])("is checked for each member: %#", (write) => {
    expect(lines(write("string", "number"))).toEqual([]);
    expect(lines(write("number", "string"))).toEqual([1]);
  });
});

describe("overloads are found", () => {
  const TYPE = "{ (x: true): string; (x: false): string }";
  const ARROW = '(x: boolean): any => (x ? "" : 1)';
  it.each([
    ["on a cast", `const f = (${ARROW}) as ${TYPE};`],
    ["on an annotation", `const f: ${TYPE} = ${ARROW};`],
    [
      "on an interface's method",
      'interface I { f(x: true): string; f(x: false): string } const i: I = { f(x: boolean): any { return x ? "" : 1; } };',
    ],
    ["on a field", `type F = ${TYPE}; class C { f: F = ${ARROW}; }`],
  ])("%s", (_, code) => {
    expect(reports(code).map(({ message }) => message)).toEqual([expect.stringMatching(/^Overload 2 of `f`/)]);
  });

  it("in JSDoc", () => {
    const overload = (type) => `/** @overload\n@param {${type}} x\n@returns {string} */\n`;
    const code = `${overload(true)}${overload(false)}/** @param {boolean} x */\nexport function f(x) { return x ? "" : 1; }`;
    expect(lines({ "file.js": code }, { compilerOptions: { allowJs: true, checkJs: true } })).toEqual([4]);
  });
});

describe("a call that falls through to the wrong overload", () => {
  const CALLEE = `class C { f(o: { raw: true }): string; f(o?: { raw?: boolean }): number;
    f(o?: { raw?: boolean }): string | number { return o?.raw ? "" : 1; } }\ndeclare const c: C;\n`;
  it.each([
    ["touch(c.f({ raw: coin }));", [4]],
    ["export const g = (o: { raw?: boolean }) => c.f(o);", [4]],
    ["touch(c.f({ raw: true }));", []],
    ["touch(c.f({ raw: false }));", []],
    ["if (!coin) touch(c.f({ raw: coin }));", []],
    ["const o = { raw: false }; touch(c.f(o));", []],
    ["c.f({ raw: coin });", []],
    ["touch(c.f({ raw: coin }) as string | number);", []],
  ])("in %s: %j", (code, expected) => {
    expect(lines(CALLEE + code)).toEqual(expected);
  });
});

describe("the suggested return type", () => {
  const suggested = (code) =>
    reports(code).map(({ suggestions, fix }) => {
      expect(fix).toBeUndefined();
      const edit = suggestions?.[0].fix;
      const fixed = edit && code.slice(0, edit.range[0]) + edit.text + code.slice(edit.range[1]);
      if (fixed) expect([...compileErrors(createProgram(fixed)), ...lines(fixed)]).toEqual([]);
      return edit?.text;
    });

  it.each([
    ["string", "string | Page", "return x ? { items: [], total: 0 } : text;", "Page"],
    ["string", "string | undefined", "return coin ? undefined : text;", "string | undefined"],
    ["Promise<string>", "Promise<string | number>", "return Promise.resolve(x ? 1 : text);", "number"],
    ["string", "any", "return x ? now : text;", undefined],
  ])("for %s over %s", (promised, declared, body, expected) => {
    const code = `function f(text: string, x: true): ${promised};
      function f(text: string, x: boolean): ${declared} { ${body} }${SHAPES}`;
    expect(suggested(code)).toEqual([expected]);
  });

  it("is not made up for an object of any type", () => {
    const code = `function f(x: string[] | (() => void)): number; function f(x: 1): Dog;
      function f(...all: any[]): any { const [x] = all; return Array.isArray(x) ? x : new Dog(); }${SHAPES}`;
    expect(suggested(code)).toEqual([undefined]);
  });
});

it("goes on after a `switch` whose optional chain stops", () => {
  const code = `function f(): number;
    function f(shape?: { kind: "circle" }): any { switch (shape?.kind) { case "circle": return 1; } return ""; }`;
  expect(lines(code)).toEqual([1]);
});

it("asks for no proof of a promise that is not about presence", () => {
  const write = pair("(x: true)", "(x: false)", "(x: boolean): string | number { return anything; }");
  expect(lines(write("string", "number"), { requireProof: true })).toEqual([]);
});

it("does not take a property for kept that the spread of a call may override", () => {
  const code = (spread) => `const boxOf = (d?: string): { d?: string } => ({ d });
function f(k: "c"): { d: undefined };
function f(k: string): { d?: string };
function f(k: string) { return { d: k, ${spread} }; }`;
  expect(lines(code("...boxOf(undefined)"))).toEqual([]);
  expect(lines(code(""))).toEqual([2]);
});

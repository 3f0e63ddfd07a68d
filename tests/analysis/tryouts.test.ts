import ts from "typescript";
import { describe, expect, it } from "vitest";
import { witnessesOf } from "../../src/analysis/index.js";
import { AWAITED } from "../../src/program/types/places.js";
import { createProgram, ROOT } from "../support/program.js";

const moduleFor = (body) => `export async function run() { return JSON.stringify(await (async () => { ${body} })()); }`;

/** What a tryout makes of a body, as JSON, or `undefined` if it gives up. */
function triedOut(body) {
  const program = createProgram({
    "file.ts": moduleFor(body),
    "timers.d.ts": "declare function setTimeout(run: () => void, delay: number): number;",
  });
  const [fn] = program.getSourceFile(`${ROOT}/file.ts`).statements;
  const calls = { inputs: new Map(), fixed: [], typeArguments: new Map() };
  const [witness] = witnessesOf(program, fn, calls, [[AWAITED]], 1);
  return [...(witness?.results.values() ?? [])][0]?.[0]?.literals?.[0];
}

function inNode(body) {
  const { outputText } = ts.transpileModule(moduleFor(body).replace("export ", "return "), {
    compilerOptions: { target: ts.ScriptTarget.ES2022 },
  });
  return new Function(`"use strict"; ${outputText}`)()();
}

it.each([
  'return [1 + 2 * 3, 7 % 4, 2 ** 5, 1 << 4, -8 >> 1, ~5, "a" + 1, +"3", 5 / 2].join();',
  'return [null ?? 1, 0 || "a", 0 ?? 2, "" && 1, !0, void 0 === undefined, typeof null, typeof (() => 1)].join();',
  'const zero: any = 0; return [zero == "", zero === "", null == undefined, NaN === NaN, "b" > "a"].join();',
  "let a = 1; const b = a++ + ++a; a **= 2; a ||= 0; let c: any; c ??= 4; c &&= 5; return [a, b, c].join();",
  "const { a = 1, b: { c }, ...rest } = { a: undefined, b: { c: 2 }, d: 3, e: 4 }; return [a, c, ...Object.keys(rest)];",
  "let [a, , b = 5, ...rest] = [1, 2, undefined, 4, 6]; [a, b] = [b, a!]; return [a, b, ...rest].join();",
  'const row: any = { a: null }; return String([row.a?.b.c, row.b?.(), row?.["a"]]);',
  "const all = []; for (let i = 0; i < 3; i++) all.push(() => i); return all.map((each) => each()).join();",
  "const all = []; for (var i = 0; i < 3; i++) all.push(() => i); return all.map((each) => each()).join();",
  'let log = ""; rows: for (const a of [1, 2, 3]) for (const b of [1, 2]) { if (b > a) continue rows; if (a > 2) break rows; log += a + "" + b; } return log;',
  'let log = ""; for (const key in { b: 1, a: 2, 1: 3 }) log += key; let n = 0; do n++; while (n < 0); return log + n;',
  'let log = ""; for (const n of [1, 2, 9]) switch (n) { case 1: log += "a"; default: log += "d"; break; case 2: log += "b"; } return log;',
  'let log = ""; try { try { throw new RangeError("x"); } finally { log += "f"; } } catch (e) { log += e instanceof RangeError; } return log;',
  "const f = () => { try { return 1; } finally { return 2; } }; return f();",
  'try { JSON.parse("{"); return "parsed"; } catch (e) { return (e as Error).name; }',
  "return twice(2); function twice(n: number, by = n) { return n * by + arguments.length; }",
  'class A { #n = 1; get n() { return this.#n; } say() { return "a"; } } class B extends A { #n = 2; say() { return super.say() + this.#n + this.n; } } return new B().say();',
  "class A { static count = 2; constructor(public n: number) {} static make() { return new this(this.count); } } return A.make().n;",
  'class Failure extends Error { code = 4; } const e = new Failure("no"); return [e instanceof Error, e.message, e.code].join();',
  'const row: any = { a: 1, ["b" + 1]: 2, get c() { return this.a + 1; } }; delete row.b1; return ["b1" in row, { ...row }.c].join();',
  'return `${"a,b".split(",").map((each) => each.toUpperCase())}${/(\\d+)/.exec("a12")![1]}${"ab".replace(/a/, (a) => a + a)}`;',
  "return [...new Set([3, 1, 3, 2])].sort((a, b) => a - b).filter((n) => n > 1).reduce((a, b) => a * b);",
  'const rows = new Map([["a", 1]]); rows.set("b", 2); return [...rows].flat().join() + rows.size;',
  "function f(this: any, a: number, b: number) { return this.n + a + b; } return f.bind({ n: 1 }, 2)(3) + f.call({ n: 0 }, 1, 1);",
  'let log = ""; const p = Promise.resolve().then(() => (log += "b")); log += "a"; await p; return log + "c";',
  'return await Promise.reject(new Error("a")).catch((e) => e.message).finally(() => "b");',
  "return (await Promise.all([new Promise((done) => setTimeout(() => done(1), 5)), 2])).join();",
  "const p = Promise.resolve(1); return Promise.resolve(p) === p;",
  'const hidden: boolean = [false][0]; return Object.keys(Object.defineProperty({}, "a", { value: 1, enumerable: hidden })).length;',
  "return String(2n ** 70n + 1n);",
])("gets what Node gets for %s", async (body) => {
  expect(triedOut(body)).toBe(await inNode(body));
});

describe("the code that is tried out", () => {
  it.each([
    'return (() => 1).constructor("return 1")();',
    'return [].map.constructor("return 1")();',
    'return Object.getPrototypeOf(() => 1).constructor("return 1")();',
    'return Object.getOwnPropertyDescriptor(Object.getPrototypeOf(parseInt), "constructor")!.value("return 1")();',
    'return Function("return 1")();',
    'return eval("1");',
    "return (globalThis as any).process.pid;",
  ])("reaches neither `Function` nor the process: %s", (body) => {
    expect(triedOut(body)).toBeUndefined();
  });

  it.each([
    "(Object.prototype as any).mark = 1;",
    "({} as any).__proto__.mark = 1;",
    "Object.getPrototypeOf([]).mark = 1;",
    "Object.assign(Array.prototype, { mark: 1 });",
    'Object.defineProperty(Object.getPrototypeOf({}), "mark", { value: 1 });',
    "(Math as any).mark = 1;",
    "([].map as any).mark = 1;",
    "Object.values({ a: [].constructor })[0].prototype.mark = 1;",
  ])("changes no built-in: %s", (body) => {
    triedOut(body);
    expect([{}, [], Math, [].map].filter((each) => "mark" in each)).toEqual([]);
  });

  it.each([
    "while (true);",
    "const f = (): number => f() + 1; return f();",
    "while (true) await 1;",
    'return "a".repeat(2 ** 28).length;',
    "return new Array(2 ** 30).fill(0).length;",
    "return Array.from({ length: 2 ** 30 }).length;",
    "return new Uint8Array(2 ** 31).length;",
    'let text = "a"; for (;;) text += text;',
    "return String(9n ** 999999999n);",
    'return /(a+)+$/.test("a".repeat(60) + "b");',
    "return Math.random();",
  ])("is given up, and does not hang: %s", (body) => {
    expect(triedOut(body)).toBeUndefined();
  });
});

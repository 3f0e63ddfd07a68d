import { describe, expect, it } from "vitest";
import { callReports, lint } from "../support/lint.js";

const verdicts = (files) => callReports(files).map((report) => report.split(":")[0]);
const signatureReports = (code) => lint(code).filter(({ ruleId }) => ruleId.endsWith("prefer-precise-signature"));

describe("however it is spelled, the analysis", () => {
  it.each([
    ["a helper's parameter", "const make = (stats?: number) => ({ stats }); return make(wanted ? 1 : undefined);"],
    ["an argument that is left out", "const make = (stats?: number) => ({ stats }); return wanted ? make(1) : make();"],
    ["a variable without a value", "let stats; if (wanted) stats = 1; return { stats };"],
    ["a spread", "return { ...(wanted && { stats: 1 }) };"],
    ["a condition in a constant", "const skip = !wanted; if (skip) return {}; return { stats: 1 };"],
    ["a second name", "const result: Result = {}; const same = result; if (wanted) same.stats = 1; return result;"],
    ["a deletion", "const result: Result = { stats: 1 }; if (!wanted) delete result.stats; return result;"],
    ["a jump", "const result: Result = {}; fill: { if (!wanted) break fill; result.stats = 1; } return result;"],
    ["a case", "switch (true) { case wanted: return { stats: 1 }; default: return {}; }"],
    ["a built-in", "return Object.freeze(wanted ? { stats: 1 } : {});"],
    ["a condition in a closure", "const asked = () => wanted; return asked() ? { stats: 1 } : {};"],
    ["a condition in an object", "const plan = { wanted }; return plan.wanted === true ? { stats: 1 } : {};"],
    ["a call without a body", "const fetch = anything as () => { stats: number }; return wanted ? fetch() : {};"],
    ["a conversion", "return Boolean(wanted) ? { stats: 1 } : {};"],
    ["a pattern", "let stats; [stats] = wanted ? [1] : [undefined]; return { stats };"],
  ])("keeps a property that comes and goes through %s", (_, body) => {
    const code = `interface Result { stats?: number } function load(wanted: boolean): Result { ${body} }`;
    expect(signatureReports(code)).toHaveLength(1);
    expect(verdicts(`${code} load(false).stats?.toFixed();`)).toEqual(["dereferenced"]);
  });

  it("keeps an option that only a helper names", () => {
    const code = `interface Options { withStats?: boolean }
function wants(options: Options) { return options.withStats === true; }
function load(options: Options): { stats?: number } { return wants(options) ? { stats: 1 } : {}; }`;
    expect(signatureReports(code)).toHaveLength(1);
  });

  it("keeps a property that only other code adds", () => {
    const code = `interface Result { stats?: number }
function fill(result: Result) { result.stats = 1; }
function load(wanted: boolean): Result { const result: Result = {}; if (wanted) fill(result); return result; }
load(false).stats?.toFixed();`;
    expect(verdicts(code)).toEqual(["dereferenced"]);
  });

  it("finds a method through an import type", () => {
    const files = {
      "store.ts": "export class Store { get(must: boolean) { return must ? 1 : undefined; } }",
      "file.ts": `export function read(store: import("./store").Store) { return store.get(false)!; }`,
    };
    expect(verdicts(files)).toEqual(["asserted"]);
  });

  it.each([
    ["a field", "class App { store = new Store(); run() { this.store.get(false)!; } }"],
    [
      "a parameter property",
      "class App { constructor(private store?: Store) {} run() { if (this.store) this.store.get(false)!; } }",
    ],
    [
      "a static field beside a map of that name",
      "class App { store = new Map(); static store = new Store(); static run() { this.store.get(false)!; } }",
    ],
    [
      "another `this` in a class",
      "class App { store = new Map(); run() { return { store: new Store(), go() { this.store.get(false)!; } }; } }",
    ],
    ["a narrowing by instanceof", "function run(value: Object) { if (value instanceof Store) value.get(false)!; }"],
    [
      "a guard",
      "declare function isStore(value: unknown): value is Store; function run(value: Object) { if (isStore(value)) value.get(false)!; }",
    ],
    ["a `this` parameter", "class App { get() {} run(this: Store) { this.get(false)!; } }"],
    [
      "a factory",
      "declare function define<T extends Record<string, (id: string) => unknown>>(methods: T): T; define({ find(id, must = false) { return must ? id : undefined; } }).find('a')!;",
    ],
    [
      "a method's result",
      "class App { open(): Store { return new Store(); } run() { const store = this.open(); store.get(false)!; } }",
    ],
    ["a subclass", "class Heir extends Store {} new Heir().get(false)!;"],
    [
      "a class named like a built-in",
      "namespace own { export class Map extends Store {} const map: Map = new Map(); map.get(false)!; }",
    ],
    ["a spread of too few arguments", "new Store().get(false, ...([] as []))!;"],
  ])("finds a method through %s", (_, caller) => {
    const store = "class Store { get(must: boolean) { return must ? 1 : undefined; } }";
    expect(verdicts(`${store} ${caller}`)).toEqual(["asserted"]);
  });

  it.each([
    ["a throw", "const row = rows.get(id); if (must && !row) throw new Error(); return row;"],
    ["a call that never returns", "const row = rows.get(id); if (must && !row) fail(); return row;"],
    ["an assertion function", "const row = rows.get(id); check(!must || row); return row;"],
    ["an entry that it sets", "if (must) rows.set(id, { id }); return rows.get(id);"],
  ])("judges a cast of what a key guarantees by %s", (_, body) => {
    const code = `interface Row { id: string }
const rows = new Map<string, Row>();
declare function fail(): never;
declare function check(condition: unknown): asserts condition;
function find(id: string, must: boolean): Row | undefined { ${body} }
find("a", true) as Row;`;
    expect(verdicts(code)).toEqual(["looseSignature"]);
  });

  it.each([
    ["a helper", "const result: Result = { id }; if (full) fill(result); return result;"],
    ["a call without a body", "return full ? fetchFull(id) : { id };"],
  ])("judges the casts of a property that comes from %s", (_, body) => {
    const code = `interface Result { id: string; stats?: number }
function fill(result: Result) { result.stats = 1; }
declare function fetchFull(id: string): Required<Result>;
function load(id: string, full = false): Result { ${body} }
load("a").stats as number;
load("a") as Required<Result>;`;
    expect(verdicts(code)).toEqual(["asserted", "asserted"]);
  });

  it("keeps a property that an overridden method is declared to have", () => {
    const code = `class Loader {
  load(full = false): { at?: Date } { return full ? this.rich() : {}; }
  rich(): { at: Date } { return { at: new Date() }; }
}
class Heir extends Loader { override rich() { return { at: new Date(0) }; } }`;
    expect(signatureReports(code)).toHaveLength(1);
  });

  it("sees what a declaration adds to a built-in", () => {
    const files = {
      "arrays.ts": "export {}; declare global { interface Array<T> { lastOne(must: true): T; lastOne(): undefined } }",
      "file.ts": "export function last(list: number[]) { return list.lastOne()!; }",
    };
    expect(verdicts(files)).toEqual(["declaredAbsent"]);
  });

  it.each(["Flag extends boolean", "Flag extends Switch"])("takes a parameter of type `%s` for a flag", (declared) => {
    const code = `type Switch = boolean;
function load<${declared}>(wanted: Flag): { stats?: number } { return wanted ? { stats: 1 } : {}; }`;
    expect(verdicts(`${code} load(false).stats!;`)).toEqual(["asserted"]);
  });

  it("takes a method behind an interface for a check if any of that name throws", () => {
    const code = `interface Validator { check(width?: number): boolean }
const validator: Validator = { check(width) { if (width === undefined) throw new Error(); return true; } };
function pad(width?: number) { return width === undefined ? undefined : "a"; }
function show(width?: number) { const ok = validator.check(width); return [ok, pad(width)!]; }`;
    expect(verdicts(code)).toEqual([]);
    expect(verdicts(code.replace("throw new Error()", "return false"))).toEqual(["maybeAbsent"]);
  });

  it.each([
    [`Object.defineProperty(result, "id", { value: 1 })`, ["asserted"]],
    ["Object.assign(result, { id: 1 })", ["asserted"]],
    [`Object.defineProperty(result, "stats", { value: 1 })`, []],
    ["Object.assign(result, { stats: 1 })", []],
    ["Object.assign(result, { ...anything })", []],
    ["Object.defineProperty(result, anything, { value: 1 })", []],
  ])("tells what %s can write", (write, expected) => {
    const code = `interface Result { id?: number; stats?: number }
const all: Result[] = [];
function update() { for (const result of all) ${write}; }
function load(wanted: boolean): Result { const made = { stats: wanted ? 1 : undefined }; all.push(made); update(); return made; }
load(false).stats!;`;
    expect(verdicts(code)).toEqual(expected);
  });

  it("judges a cast of a conditional type with a nullish branch", () => {
    const code = `type Found<Must> = Must extends true ? string : undefined;
function find<Must extends boolean>(must: Must): Found<Must> { return (must ? "a" : undefined) as Found<Must>; }
find(true) as string;`;
    expect(verdicts(code)).toEqual(["needless"]);
  });
});

describe("a narrowing by `??`, which forgets zero,", () => {
  it("does not make an argument absent", () => {
    const code = `function pad(width?: number) { return width === undefined ? undefined : "a"; }
function show(width: number | undefined) { if (width ?? coin) return; pad(width)!; }`;
    expect(verdicts(code)).toEqual([]);
  });

  it("does not make a captured constant absent", () => {
    const code = `function outer(width: number | undefined) {
  if (width ?? coin) return;
  const pick = (fixed: boolean): number | undefined => (fixed ? 1 : width);
  pick(false)!;
}`;
    expect(verdicts(code)).not.toContain("asserted");
  });
});

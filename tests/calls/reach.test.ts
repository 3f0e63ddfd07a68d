import { describe, expect, it } from "vitest";
import { expectSafeFix } from "../support/fixes.js";
import { callReports, lint } from "../support/lint.js";

const verdicts = (files) => callReports(files).map((report) => report.split(":")[0]);

describe("a mode", () => {
  const READ = `enum Chart { Bar, Line }
function read(text: string, mode: "raw" | "tree" | "both"): { tree?: string[] } { return mode === "raw" ? {} : { tree: [text] }; }
function draw(chart: Chart): number | undefined { switch (chart) { case Chart.Bar: return 1; case Chart.Line: return undefined; } }
declare const some: "tree" | "both", each: "raw" | "tree", count: number;
`;

  it.each([
    [`read("a", "raw").tree!;`, ["asserted"]],
    [`read("a", "raw").tree?.length;`, ["dereferenced"]],
    [`() => { const mode = "raw"; read("a", mode).tree?.length; };`, ["dereferenced"]],
    [`read("a", some).tree!;`, ["looseSignature"]],
    [`read("a", each).tree!;`, ["maybeAbsent"]],
    ["draw(Chart.Bar)!;", ["looseSignature"]],
    ["draw(Chart.Line)!;", ["asserted"]],
    ["draw(Chart.Line)?.toFixed();", ["dereferenced"]],
    ["draw(count)!;", []],
  ])("decides %s", (use, expected) => {
    expect(verdicts(READ + use)).toEqual(expected);
  });

  it.each([
    [`function f(mode: "a" | "b" | "c") { return ["a", "b"].includes(mode) ? now : undefined; } f("b")!; f("c")!;`],
    [
      `enum Level { Low, Mid, High } function f(level: Level) { return level >= Level.Mid ? now : undefined; } f(Level.Mid)!; f(Level.Low)!;`,
    ],
    [`function f(size: 1 | 2 | 3) { return size < 2 ? now : undefined; } f(1)!; f(2)!;`],
  ])("is compared in %s", (code) => {
    expect(verdicts(code)).toEqual(["looseSignature", "asserted"]);
  });

  it("is never advised", () => {
    const [{ message }] = lint(`${READ}read("a", "raw").tree!;`);
    expect(message).toMatch(/because `mode` is `"raw"`\. Stop asserting it\.$/);
  });

  it("shares a signature among the members with one result", () => {
    expect(expectSafeFix(`${READ}read("a", "tree").tree!;`)).toContain(
      `function read(text: string, mode: "tree" | "both"): { tree: string[] };`,
    );
  });
});

describe("a union result", () => {
  const LIST = `interface Page { items: number[]; total: number }
function list(withTotal = false): Page | number[] { const items = [1]; return withTotal ? { items, total: 1 } : items; }
function save(done?: () => void): Promise<number> | void { if (!done) return Promise.resolve(1); done(); }
function run(done: () => void, wait?: boolean): string | number | void { return wait ? 1 : done(); }
`;

  it.each([
    ["list(true) as Page;", ["looseSignature"]],
    ["list() as Page;", ["asserted"]],
    ["list(true) as Page & { id: 1 };", []],
    ["save() as Promise<number>;", ["looseSignature"]],
    ["save(() => {}) as Promise<number>;", ["asserted"]],
    ["run(() => 2) as number;", []],
    ["list() as unknown as Page;", []],
    [
      `function same<T>(value: T): T { return value; } declare const any: Page | string;
      function pick(paged: boolean): Page | string { return paged ? { items: [], total: 0 } : same(any as string); } pick(false) as Page;`,
      [],
    ],
    [
      `declare function same<T>(value: T): T; declare const any: Page | number[];
      function pick(paged: boolean): Page | number[] { return paged ? { items: [], total: 0 } : same(any as number[]); } pick(false) as Page;`,
      [],
    ],
    [
      `function wrap<T>(one: T, many: boolean): T | T[] { return many ? [one] : one; } wrap(now, true) as Moment[];`,
      ["looseSignature"],
    ],
    [
      `function one(full: boolean): Moment | (Moment & { id: 1 }) { return full ? { at: 1, id: 1 } : { at: 1 }; } const late = one(false) as Moment & { id: 1 }; late.id = 1;`,
      [],
    ],
  ])("decides %s", (use, expected) => {
    expect(verdicts(LIST + use)).toEqual(expected);
  });

  it("loses its cast once the signature is precise", () => {
    expect(expectSafeFix(`${LIST}const page = list(true) as Page;`)).toMatch(/const page = list\(true\);$/);
  });
});

describe("a shared object", () => {
  const GENERATE = `interface Writer { code: string; map?: number[] }
function create(sourceMap: boolean): Writer { const writer: Writer = { code: "" }; if (sourceMap) writer.map = []; return writer; }
function generate({ sourceMap = false } = {}): { lines?: number } { const writer = create(sourceMap); emit(writer); return { lines: writer.map?.length }; }
generate().lines!; generate({ sourceMap: true }).lines!;
`;

  it("keeps a property that no code writes", () => {
    expect(verdicts(`${GENERATE}function emit(writer: Writer) { writer.code += ";"; }`)).toEqual([
      "asserted",
      "looseSignature",
    ]);
  });

  it.each(["delete writer.map;", "writer.map = maybe && [];", "touch(writer);"])("loses it to %s", (write) => {
    expect(verdicts(`${GENERATE}function emit(writer: Writer) { ${write} }`)).toEqual([]);
  });
});

describe("a body", () => {
  it.each([
    "let found: Moment | undefined; if (on) moments.forEach((each) => { found = each; }); return found;",
    "return useMemo(() => (on ? now : undefined), [on]);",
  ])("is followed through %s", (body) => {
    const files = {
      "react.d.ts": `declare module "react" { export function useMemo<T>(make: () => T, inputs: unknown[]): T; }`,
      "file.ts": `import { useMemo } from "react"; function f(on = false): Moment | undefined { ${body} } f()!;`,
    };
    expect(verdicts(files)).toEqual(["asserted"]);
  });

  it.each([
    ["", ["asserted"]],
    ["const last = f(); last[1] = now;", []],
    ["f().reverse();", []],
  ])("shares a memoized tuple between its callers: %s", (other, expected) => {
    const files = {
      "react.d.ts": `declare module "react" { export function useMemo<T>(make: () => T, inputs: unknown[]): T; }`,
      "file.ts": `import { useMemo } from "react"; type Pair = [Moment, Moment | undefined];
        function f(on = false): Pair { return useMemo((): Pair => [now, on ? now : undefined], [on]); } ${other} f()[1]!;`,
    };
    expect(verdicts(files)).toEqual(expected);
  });

  it.each([
    "if (must && !table[name]) throw new Error(); return table[name];",
    "return name in rows ? rows[name] : must ? now : undefined;",
    "return cache.has(name) ? cache.get(name)! : must ? now : undefined;",
  ])("may rely on an entry that it has just checked: %s", (body) => {
    const code = `declare const table: Record<string, Moment | undefined>; declare const rows: Record<string, Moment>; const cache = new Map<string, Moment>();
      function f(name: string, must = false): Moment | undefined { ${body} } f(anything, true)!;`;
    expect(verdicts(code)).toEqual(["looseSignature"]);
  });
});

it("a result is traced through Promise.all", () => {
  const code = `async function f(b?: Moment): Promise<{ at?: number }> { return { at: b?.at }; }
    export async function user() { const [x, { at }] = await Promise.all([f(), f(now)]); x.at!; at!; }`;
  expect(verdicts(code)).toEqual(["asserted", "looseSignature"]);
});

import { describe, expect, it } from "vitest";
import { callReports, lint } from "../support/lint.js";

const LOAD = `interface Loaded { id: number; stats?: number[] }
function load(id: number, options: { withStats?: boolean } = {}): Loaded { return options.withStats ? { id, stats: [] } : { id }; }
function year(date?: Date): number | undefined { return date?.getFullYear(); }
declare function expect(value: unknown): { toBeUndefined(): void; toThrow(): void };
`;
const crashes = (code) => callReports(LOAD + code).filter((report) => !report.startsWith("looseSignature"));

describe("correct code is left alone", () => {
  it.each([
    "const options = { withStats: true }; load(1, options).stats!;",
    "const options: { withStats?: boolean } = {}; options.withStats = true; load(1, options).stats!;",
    `(entry: { kind: string; date?: Date }) => entry.kind === "dated" && year(entry.date)!;`,
    "function check(date?: Date) { if (!date) throw new Error(); } (date?: Date) => { check(date); year(date)!; };",
    `class Panel { open = false; toggle() { this.open = !this.open; }
       show() { if (this.open) return; this.toggle(); load(1, { withStats: this.open }).stats!; } }`,
    `class Panel { #id = 0; open = false; toggle() { this.open = !this.open; }
       show() { if (this.open) return; this.toggle(); load(1, { withStats: this.open }).stats!; } }`,
    "expect(load(1).stats?.length).toBeUndefined();",
    "let last = 0; (date?: Date) => { if (!(last = year(date)!)) return; touch(last); };",
    "expect(load(1).stats?.length ?? 0);",
    "declare function strictEqual(...values: unknown[]): void; strictEqual({ count: load(1).stats?.length }, {});",
    "(options: object) => load(1, { ...options }).stats!;",
    "const options = {}; Object.assign(options, { withStats: coin }); load(1, options).stats!;",
    "const filled = load(1) as Required<Loaded>; filled.stats = [];",
    `function secure(user: { id: 1 }, on?: boolean): { id: 1; tls?: object } { return { ...user, ...(on && { tls: {} }) }; }
 const own = { id: 1 as const, tls: {} }; secure(own).tls!;`,
    "function node(create = false) { return lookUp(now) ?? (create ? compare(now, now) : undefined); } node()!;",
    "expect(() => load(1).stats!.length).toThrow();",
    "const DEBUG = false; const loaded = load(1, { withStats: DEBUG }); if (DEBUG) loaded.stats!; loaded.stats?.length;",
    "let options: { withStats?: boolean } = {}; touch(() => { options = { withStats: true }; }); touch(() => load(1, options).stats!);",
    "(on: boolean) => { const { stats } = load(1, { withStats: on }); const show = () => stats!; if (on) show(); };",
    "(rows: { date?: Date }[]) => rows.filter((row) => row.date).map((row) => year(row.date)!);",
    "function addStats(loaded: Loaded) { loaded.stats = []; } const loaded = load(1); addStats(loaded); loaded.stats!;",
  ])("in %s", (code) => {
    expect(crashes(code)).toEqual([]);
  });

  it.each([
    ["const options = { withStats: false }; load(1, options).stats!;", "asserted"],
    ["const options = { withStats: false }; load(1, options).stats?.length;", "dereferenced"],
    [
      "function show(loaded: Loaded) { touch(loaded.id); } const loaded = load(1); show(loaded); loaded.stats!;",
      "asserted",
    ],
    ["const DEBUG = false; load(1, { withStats: DEBUG }).stats!;", "asserted"],
    ["(rows: { date?: Date }[]) => rows.map((row) => year(row.date)!);", "maybeAbsent"],
    ["touch(year(new Date())); (date?: Date) => year(date)!;", "maybeAbsent"],
  ])("but not %s", (code, verdict) => {
    expect(crashes(code)).toEqual([expect.stringMatching(`^${verdict}:`)]);
  });
});

describe("a fix that could give a caller a false type is a suggestion that names the call", () => {
  const AT = "function at(b?: Moment): [number | undefined] { return [b?.at]; }\n";
  const signatureReports = (code) => lint(code).filter(({ rule }) => rule === "prefer-precise-signature");

  it.each([
    ["const r = at(anything);", "fits any signature"],
    ["const r = at(moments[0]);", "is read by index"],
    ["const a = moments[0], b = a, c = b, d = c, e = d, f = e; const r = at(f);", "is read by index"],
    ["const first = { get one() { return moments[0]; } }; const r = at(first.one);", "is read by index"],
    ["Promise.resolve(moments[0]).then((first) => at(first));", "is read by index"],
    ["const r = at(now); r[0] = undefined;", "changed later"],

    ["const r = at(...(anything as any[]));", "fits any signature"],
  ])("for %s", (caller, reason) => {
    const [report] = signatureReports(AT + caller);
    expect(report).toMatchObject({
      messageId: "misleadsCaller",
      message: expect.stringMatching(`line 2, .*${reason}`),
    });
    expect(report.fix).toBeUndefined();
    expect(report.suggestions).not.toEqual([]);
  });

  it.each([
    ["(given: { id: 1 }) => emit({ json: false, ...given }).json", "a spread may overwrite"],
    ["(given: Record<string, boolean>) => emit({ json: true, ...given, id: 1 }).json", "a spread may overwrite"],
    [
      "(given: { id: 1 }) => { const all = { json: true as const, ...given }; return emit(all); }",
      "a spread may overwrite",
    ],
    ["async () => { const given = { id: 1 as const, json: [true][0] }; return emit(given).json; }", "is read by index"],
  ])("for the options in %s", (caller, reason) => {
    const code = `function emit(options: { id: 1; json?: boolean }): { json?: string } { return options.json ? { json: "" } : {}; }\n${caller};`;
    expect(signatureReports(code)).toMatchObject([
      { messageId: "misleadsCaller", message: expect.stringContaining(reason) },
    ]);
  });

  it("for a result that is changed behind a wrapper", () => {
    const code = `interface Item { id: 1; lock?: Date } function make(locked = false): Item { return locked ? { id: 1, lock: new Date() } : { id: 1 }; }
      function unlock(item: Item) { delete item.lock; } const locked = () => make(true); unlock(locked());`;
    expect(signatureReports(code)).toMatchObject([
      { messageId: "misleadsCaller", message: expect.stringContaining("changed later") },
    ]);
  });

  it.each([
    ["items.push(make(true));", "loose"],
    ["const item = make(true); touch(item.id); items.push(item);", "loose"],
    ["const item = make(true); items.push(item); unlockAll(); touch(item.lock);", "misleadsCaller"],
    ["const all = [make(true)]; items.push(all[0]); return all;", "misleadsCaller"],
  ])("for a stored result, only if it is still known by its own type: %s", (user, messageId) => {
    const code = `interface Item { id: 1; lock?: Date } function make(locked = false): Item { return locked ? { id: 1, lock: new Date() } : { id: 1 }; }
      const items: Item[] = []; function unlockAll() { for (const item of items) delete item.lock; } function user() { ${user} }`;
    expect(signatureReports(code)).toMatchObject([{ messageId }]);
  });

  it.each(["{ id: 1 }", "Record<string, boolean>"])("but not for options of type %s, which stay loose", (type) => {
    const code = `function emit(options?: { id?: unknown; json?: boolean }): { json?: string } { return options?.json ? { json: "" } : {}; }
      (given: ${type}) => [emit(given).json, emit({ ...given, json: true }).json, emit({ json: true, ...{ id: 1 } })];`;
    expect(signatureReports(code)).toMatchObject([{ messageId: "loose" }]);
  });

  it("but not for a link that the fix can do without", () => {
    const code = `function show(text: string | undefined, fallback?: string): string | undefined { return text ?? fallback; }\nshow(anything, "")!;`;
    expect(lint(code, { checkNullableParameters: true })[0]).toMatchObject({
      messageId: "loose",
      fix: expect.anything(),
    });
  });

  it("and is applied for a caller that can be believed", () => {
    expect(signatureReports(`${AT}const r = at(now);`)).toMatchObject([{ messageId: "loose", fix: expect.anything() }]);
  });
});

it.each([
  [`anything.mock("./library"); year()!;`, 0],
  [`anything.spyOn(library, "year"); library.year()!;`, 0],
  [`anything.mock("./other"); year()!;`, 1],
])("a test file with %s gets %i reports", (code, count) => {
  const files = {
    "library.ts": "export function year(date?: Date) { return date?.getFullYear(); }",
    "test.ts": `import * as library from "./library"; import { year } from "./library"; ${code}`,
  };
  expect(callReports(files)).toHaveLength(count);
});

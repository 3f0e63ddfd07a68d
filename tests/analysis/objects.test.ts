import { describe, expect, it } from "vitest";
import { guaranteesOfF } from "../support/guarantees.js";

const HELPERS = `
interface Result { d?: Difference }
declare const shared: Result;
declare function ensureFilled(result: Result): asserts result is Required<Result>;
function show(result: Result) { return String(result.d); }
function clear(result: Result) { result.d = undefined; }
function clearAndRead(first: Result, second: Result) { touch(first); return second.d; }
function empty(): Result { return {}; }
function cached(): Result { return shared; }
`;

const inBody = (body) => guaranteesOfF(`${HELPERS} function f(a: Moment, b?: Moment): Result { ${body} }`);

describe("objects", () => {
  it.each([
    "const r: Result = {}; if (b) r.d = compare(a, b); return r;",
    "return { ...a, ...(b && { d: compare(a, b) }) };",
    "const r: Result = { d: compare(a, a) }; if (!b) delete r.d; return r;",
    "const r: Result = {}; const alias = r; if (b) alias.d = compare(a, b); return r;",
    "const r = { d: b && compare(a, b) }; show(r); JSON.stringify(r); return r;",
    "const r = empty(); if (b) r.d = compare(a, b); return r;",
    "return Object.assign({ d: undefined }, b && { d: compare(a, b) });",
    "const { a: _, ...rest } = { a, d: b && compare(a, b) }; return rest;",
    "return Object.freeze({ d: b && compare(a, b) });",
    "const r = empty(); r[anything] = anything; r.d = b && compare(a, b); return r;",
    "let r: Result; r = { d: b && compare(a, b) }; const { d } = r; moments.forEach(() => clear(r)); return { d };",
    "let r: Result; do { r = { d: b && compare(a, b) }; } while (coin); return r;",
  ])("follows the key through %s", (body) => {
    expect(inBody(body)).toBe("present, undefined");
  });

  it.each([
    "const r = { d: b && compare(a, b) }; clear(r); return r;",
    "const r = { d: b && compare(a, b) }; r[anything] = anything; return r;",
    "let r: Result; const reset = () => clear(r); r = { d: b && compare(a, b) }; reset(); return r;",
    "let r: Result = {}, reset; do { r = { d: b && compare(a, b) }; reset?.(); if (coin) return { ...r }; reset = () => clear(r); } while (true);",
    "const r = { d: b && compare(a, b) }; const outer = { r }; outer.r.d = lookUp(a); return r;",
    "const r = { d: b && compare(a, b) }; moments.forEach(() => clear(r)); return r;",
    "const r = { d: b && compare(a, b), method: anything }; r.method`text`; return r;",
    "const r = { d: b && compare(a, b), method: anything }; (r?.method)(); return r;",
    "const r = cached(); r.d = b && compare(a, b); touch(a); return r;",
    "const r = { d: b && compare(a, b) }; return { d: clearAndRead(r, r) };",
    "const r = { d: b && compare(a, b), toString() { this.d = lookUp(a); return ''; } }; `${r}`; return r;",
    "const r = { get d() { return lookUp(a); } }; return { d: r.d ? r.d : compare(a, a) };",
  ])("proves nothing in %s", (body) => {
    expect(inBody(body)).toBe("unknown, unknown");
  });

  it("lets an assertion function change its argument", () => {
    expect(inBody("const r: Result = {}; if (b) return {}; ensureFilled(r); return r;")).toBe("undefined, unknown");
  });

  it.each([
    "let r: Result = {}; do { r.d = (r = {}, compare(a, a)); } while (coin); return r;",
    "let r: Result = {}; for (;;) { try { if (coin) return r; } finally { r = {}; r.d = compare(a, a); } }",
  ])("tells the objects of two passes apart in %s", (body) => {
    expect(inBody(body)).not.toContain("present");
  });

  it("does not rely on a write to a parameter's object once other code has run", () => {
    const f = (between) =>
      `${HELPERS} function f(r: Result, b?: Moment): Difference | undefined { r.d = b && compare(b, b); ${between} return r.d; }`;
    expect(guaranteesOfF(f(""))).toBe("present, undefined");
    expect(guaranteesOfF(f("touch(b);"))).toBe("unknown, unknown");
  });

  it.each([
    ["return b && (this.field ? this.field : compare(b, b));", "present, undefined"],
    ["return b && (this.field ??= compare(b, b));", "present, undefined"],
    ["if (!b) return; assert(this.field); return this.field;", "present, undefined"],
    ["if (!b) return; this.field = compare(b, b); touch(b); return this.field;", "unknown, undefined"],
    ["return b && (this.live ? this.live : compare(b, b));", "unknown, undefined"],
    ["if (!b) return; this.live = compare(b, b); return this.live;", "unknown, undefined"],
    ["if (!b) return; this.field = compare(b, b); this.live; return this.field;", "unknown, undefined"],
    ["if (!b) return; this.field = compare(b, b); { using held = anything; } return this.field;", "unknown, undefined"],
  ])("in a method, %s gives %s", (body, expected) => {
    const source = `class Cache {
      field?: Difference;
      get live(): Difference | undefined { return (this.field = lookUp(now)); }
      set live(value) {}
      f(b?: Moment): Difference | undefined { ${body} }
    }`;
    expect(guaranteesOfF(source)).toBe(expected);
  });
});

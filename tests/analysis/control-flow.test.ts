import { describe, expect, it } from "vitest";
import { guaranteesOfF } from "../support/guarantees.js";

const inBody = (body) => guaranteesOfF(`function f(a: Moment, b?: Moment): Difference | undefined { ${body} }`);

describe("control flow", () => {
  it.each([
    "return b && compare(a, b);",
    "if (b === undefined) return; return compare(a, b);",
    "let d; if (b != null) d = compare(a, b); return d;",
    "const wanted = typeof b !== 'undefined'; return wanted ? compare(a, b!) : undefined;",
    "switch (b) { case undefined: return undefined; default: return compare(a, b); }",
    "switch (typeof b) { case 'object': return compare(a, b); } return undefined;",
    "out: { if (!b) break out; return compare(a, b); } return undefined;",
    "while (b) { const d = lookUp(b); if (d) return d; } return undefined;",
    "try { return b && compare(a, b); } catch (error) { throw error; } finally { touch(a); }",
    "if (!b) return; const d = lookUp(b); assert(d !== undefined); return d;",
    "return b && (lookUp(b) ?? fail());",
    "const result = { d: b && compare(a, b) }; const { d } = result; return d;",
    "const make = () => b && compare(a, b); return make();",
    "let d; outer: for (;;) { for (const m of moments) { if (!b) break outer; d = compare(m, b); break outer; } } return d;",
    "return a.at > 0 ? f({ at: a.at - 1 }, b) : b && compare(a, b);",
  ])("follows the key through %s", (body) => {
    expect(inBody(body)).toBe("present, undefined");
  });

  it.each([
    "return b && lookUp(b);",
    "if (!b) return; let d = compare(a, b), next = d; do { while (coin) { d = next; next = lookUp(b)!; } } while (false); return d;",
    "return b && lookUp(b)!;",
    "return b && [compare(a, b)][a.at];",
    "return b && (anything as Difference);",
    "let d; try { if (b) d = compare(a, b); } catch {} return d;",
    "let d; if (b) for (const m of moments) d = compare(m, b); return d;",
  ])("proves only absence in %s", (body) => {
    expect(inBody(body)).toBe("unknown, undefined");
  });

  it.each([
    "let d = b && compare(a, b); moments.forEach((m) => { d = lookUp(m); }); return d;",
    "const result = { d: b && compare(a, b) }; touch(result); return result.d;",
    "try { return b && compare(a, b); } finally { if (coin) return lookUp(a); }",
  ])("proves nothing in %s", (body) => {
    expect(inBody(body)).toBe("unknown, unknown");
  });
});

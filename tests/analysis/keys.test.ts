import { describe, expect, it } from "vitest";
import { guaranteesOfF } from "../support/guarantees.js";

const TYPES = "enum Level { Low, High } enum Color { Red = 'red', Blue = 'blue' }";

describe("keys", () => {
  it.each([
    ["k?: string", "return k ? now : undefined;", "unknown, undefined"],
    ["k?: number", "return k !== undefined ? now : undefined;", "present, undefined"],
    ["k?: bigint", "return k ? now : undefined;", "unknown, undefined"],
    ["k?: Level", "return k ? now : undefined;", "undefined, present, undefined"],
    ["k?: Color", "return k ? now : undefined;", "present, present, undefined"],
    [
      "k?: Color",
      "switch (k) { case Color.Red: return now; case Color.Blue: return then; }",
      "present, present, undefined",
    ],
    ["k?: Moment | null", "return k === undefined ? undefined : now;", "present, undefined, present"],
    ["k: Moment | null", "return k && now;", "present, null"],
    ["k?: () => Moment", "return k?.();", "present, undefined"],
    ["k = true", "return k ? now : undefined;", "present, undefined, present"],
    ["k?: boolean", "return k !== false ? now : undefined;", "present, undefined, present"],
    ["{ k = false }: { k?: boolean } = {}", "return k ? now : undefined;", "present, undefined, undefined"],
    ["options?: { k?: Moment }", "return options?.k && now;", "present, undefined"],
    ["options: { k?: Moment }", "const { k } = options; touch(k); return k && now;", "present, undefined"],
    ["options: { k?: Moment }", "touch(options); return options.k && now;", "unknown, unknown"],
    ["{ n, ...rest }: { n: number; k?: Moment }", "return rest.k && now;", "present, undefined"],
    ["k?: Moment", "k ??= now; return k;", "present, present"],
    ["k?: Moment", "{ const k = maybe; return k && now; }", "unknown, unknown"],
    ["k?: Moment", "if (k) { var found: Moment | undefined = now; } return found;", "present, undefined"],
    ["k?: Moment", "var k = maybe; return k;", "unknown, unknown"],
    ["k?: Moment", "eval('k = maybe'); return k;", "unknown, unknown"],
  ])("f(%s) { %s } gives %s", (parameters, body, expected) => {
    expect(guaranteesOfF(`${TYPES} function f(${parameters}): Moment | null | undefined { ${body} }`)).toBe(expected);
  });

  it.each([
    ["function f<R>(k?: () => R): R | undefined { return k?.(); }", "present, undefined"],
    ["function f<K extends string>(k?: K): Moment | undefined { return k ? now : undefined; }", "unknown, undefined"],
  ])("%s gives %s", (source, expected) => {
    expect(guaranteesOfF(source)).toBe(expected);
  });
});

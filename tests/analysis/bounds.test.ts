import { describe, expect, it } from "vitest";
import { BOUNDS } from "../../src/program/bounds.js";
import { callReports } from "../support/lint.js";
import { guaranteesOfF } from "../support/guarantees.js";

const times = (count, text) => Array.from({ length: count }, (_, index) => text(index)).join("");
const nest = (count, open, inner, close) => open.repeat(count) + inner + close.repeat(count);
const inBody = (body) => guaranteesOfF(`function f(a: Moment, b?: Moment): Moment | undefined { ${body} }`);

describe("bounds", () => {
  it.each([
    ["3,000 early returns", times(3000, (index) => `if (a.at === ${index}) return b;`) + "return b;"],
    ["3,000 assignments in branches", `let r = b; ${times(3000, () => "if (coin) r = b && now;")} return r;`],
    ["3,000 cases", `switch (a.at) { ${times(3000, (index) => `case ${index}: return b;`)} } return b;`],
    ["500 else-ifs", times(500, () => "if (coin) return b; else ") + "return b;"],
    ["40 nested loops", `let r = b; ${nest(40, "while (coin) {", "r = b && a;", "}")} return r;`],
    ["a sum of 1,000 terms", `const sum = 0${" + a.at".repeat(1000)}; return b;`],
  ])("follows %s", (_, body) => {
    expect(inBody(body)).toBe("present, undefined");
  });

  it.each([
    ["300 nested blocks", nest(300, "if (coin) {", "return b;", "}") + "return b;"],
    ["300 nested conditionals", `return ${"coin ? b : ".repeat(300)}b;`],
    ["a chain of 300 operators", `return b${" ?? b".repeat(300)};`],
    ["30 nested finally blocks", nest(30, "try { touch(a); } finally {", "touch(a);", "}") + "return b;"],
    [
      "a value passed through 2,000 calls",
      `const id = (m?: Moment) => m; let r = b; ${"r = id(r);".repeat(2000)} return r;`,
    ],
  ])("says unknown for %s", (_, body) => {
    expect(inBody(body)).toBe("unknown, unknown");
  });

  it.each([
    ["a chain", "return b;"],
    ["a cycle", "return coin ? b : f(b);"],
  ])("follows %s of 3,000 delegations", (_, last) => {
    const link = (name, body) => `function ${name}(b?: Moment): Moment | undefined { ${body} }\n`;
    const chain = times(3000, (index) => link(`g${index}`, `return g${index + 1}(b);`));
    expect(guaranteesOfF(link("f", "return g0(b);") + chain + link("g3000", last))).toBe("present, undefined");
  });
});

const at = (parameters, body) => `function f(${parameters}): number | undefined { ${body} }\n`;

/** For each bound, a program of a given size with a call that fails. */
const PROGRAMS = {
  steps: (size) => at("b?: Moment", `${"now;".repeat(size / 2 - 20)} return b?.at;`) + "f()!;",
  nesting: (size) => at("b?: Moment", nest(size - 20, "{", "return b?.at;", "}")) + "f()!;",
  placeDepth: (size) =>
    `function f(b?: Moment) { return ${nest(size, "{ in: ", "b?.at", " }")}; } f()${".in".repeat(size)}!;`,
  objectUses: (size) =>
    `function f(b?: Moment): { at?: number } { return { at: b?.at }; } function show(shown: object) {}
     const result = f(); ${"show(result);".repeat(size - 20)} result.at!;`,
  unionCalls: (size) =>
    `function g0(on?: boolean): number[] | Moment { return on ? now : [1]; }
     ${times(size, (index) => `function g${index + 1}(on?: boolean): number[] | Moment { return g${index}(on); }`)} g${size}() as Moment;`,
};

describe.each(Object.entries(PROGRAMS))("the bound on %s", (bound, programOf) => {
  it("lets a call within it be reported", () => {
    expect(callReports(programOf(BOUNDS[bound]))).toEqual([expect.stringMatching(/^asserted/)]);
  });

  it("leaves a call past it unknown", () => {
    expect(callReports(programOf(BOUNDS[bound] + 40))).toEqual([]);
  });
});

/** The same for the bounds on what a signature can say, with a call that is safe. */
const SAFE_PROGRAMS = {
  keys: (size) =>
    at(
      times(size, (index) => `k${index}?: Moment,`),
      `${times(size, (index) => `if (k${index}) touch(1);`)} return k0?.at;`,
    ) + "f(now)!;",
  modeMembers: (size) =>
    at(`mode: ${times(size, (index) => `| "m${index}"`)}`, `return mode === "m0" ? 1 : undefined;`) + `f("m0")!;`,
};

describe.each(Object.entries(SAFE_PROGRAMS))("the bound on %s", (bound, programOf) => {
  it("lets a function within it be reported", () => {
    expect(callReports(programOf(BOUNDS[bound]))).toEqual([expect.stringMatching(/^looseSignature/)]);
  });

  it("leaves a function past it alone", () => {
    expect(callReports(programOf(BOUNDS[bound] + 40))).toEqual([]);
  });
});

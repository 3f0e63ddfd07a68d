import { describe, expect, it } from "vitest";
import { isPassedThrough } from "../../src/analysis/guarantees.js";
import { linksOf } from "../../src/analysis/links.js";
import { outputsOf } from "../../src/program/functions/outputs.js";
import { functionNamed } from "../support/guarantees.js";
import { createProgram } from "../support/program.js";

const TYPES = `interface Holder { name: string; moment?: Moment }\n`;

function linksOfF(code) {
  const program = createProgram(TYPES + code);
  const fn = functionNamed(program, "f");
  const { place } = outputsOf(program, fn).at(-1);
  return linksOf(program, fn, place).map(({ key }) =>
    isPassedThrough(program, fn, place, key) ? `same as ${key.name}` : key.name,
  );
}

describe("the keys that an output follows", () => {
  it.each([
    ["function f(options: Holder) { return options.moment?.at; }", ["options.moment"]],
    ["function f({ moment }: Holder) { return moment?.at; }", ["moment"]],
    ["function f(holder?: Holder) { return holder?.moment?.at; }", ["holder.moment"]],
    ["function f(holder: Holder) { return holder.moment?.at; }", ["holder.moment"]],
    [
      "namespace util { export function must(value: unknown): asserts value {} } function f(required?: boolean) { const d = lookUp(now); util.must(!required || d); return d; }",
      ["required"],
    ],
    ["function f(options?: Holder) { return options && { at: options.moment?.at }.at; }", ["options.moment"]],
    ["function f(options?: Holder) { return options && (options.moment ?? now); }", ["options"]],
    [
      "function g({ moment }: Holder) { return moment?.at; } function f(options: Holder) { return g(options); }",
      ["options.moment"],
    ],
    [`function f(options: Holder): Holder { return { ...options, name: "" }; }`, ["same as options.moment"]],
    ["function f(required?: boolean) { const d = lookUp(now); assert(!required || d); return d; }", ["required"]],
    ["function f(b?: Moment) { return { b }; }", ["same as b"]],
    ["function f(b?: Moment): { b?: Moment } { return b ? { b } : {}; }", ["b"]],
    ["function f(a?: Moment, b?: Moment, c?: Moment, d?: Moment) { touch([a, b, d]); return c?.at; }", ["c"]],
  ])("in %s", (code, keys) => {
    expect(linksOfF(code)).toEqual(keys);
  });
});

import { describe, expect, it } from "vitest";
import { verdictsIn } from "../../src/calls/verdicts.js";
import { fixLetsGo } from "../../src/signatures/report.js";
import { expectSafeFix, expectSafeSuggestions } from "../support/fixes.js";
import { lint } from "../support/lint.js";
import { createProgram, ROOT } from "../support/program.js";

const RECOMMENDED = { checkUnassertedOutputs: false };
const names = (count) => Array.from({ length: count }, (_, index) => `k${index}`);
const signaturesAdded = (fixed) => fixed.match(/function f\b/g).length - 1;

const SETTINGS = `interface Settings { ${names(30)
  .map((name) => `${name}?: number`)
  .join("; ")} }
export function f(settings: Settings): Settings { return { ...settings }; }\n`;
const WIDE = names(60)
  .map((name) => `${name}: 1`)
  .join(", ");

describe.each(["overloads", "conditional"])("a fix in the %s style states fewer links to fit", (style) => {
  it("of many options", () => {
    const code = SETTINGS.replace(
      "...settings",
      names(30)
        .map((name) => `${name}: settings.${name}?.valueOf()`)
        .join(),
    );
    const fixed = expectSafeFix(
      `${code}export const first = f({ k0: 1 }).k0; // after: number
      export const last = f({ k29: 1 }).k29; // after: number | undefined`,
      { style },
    );
    expect(signaturesAdded(fixed)).toBeLessThanOrEqual(4);
  });
});

it("the most asserted of many keys is stated, though it comes last", () => {
  const asserted = [...names(30), "k29"].map((name) => `f({ ${name}: 1 }).${name}!;`).join("\n");
  expect(expectSafeFix(SETTINGS + asserted, RECOMMENDED)).not.toContain("k29!");
});

describe("when not all assertions can go", () => {
  const code = `${SETTINGS}f({ k1: 1 }).k1!; f({ k2: 1 }).k2!; f({ k3: 1 }).k3!; f({ k3: 2 }).k3!;`;

  it("the most asserted outputs are stated", () => {
    const fixed = expectSafeFix(code, RECOMMENDED);
    expect(signaturesAdded(fixed)).toBe(4);
    expect(fixed.match(/k\d!/g)).toEqual(["k2!"]);
  });

  it("fixLetsGo tells which", () => {
    const program = createProgram(code);
    const verdicts = verdictsIn(program, program.getSourceFile(`${ROOT}/file.ts`));
    expect(verdicts.map((verdict) => fixLetsGo(program, verdict))).toEqual([true, false, true, true]);
  });
});

describe("when not even one link fits", () => {
  it("an optional output is reported without a fix", () => {
    const reports = lint(`export function f(on?: boolean) { return { ${WIDE}, count: on ? 1 : undefined }; }`);
    expect(reports.map(({ messageId, fix, suggestions }) => [messageId, fix, suggestions])).toEqual([
      ["tooLong", undefined, undefined],
    ]);
  });

  it.each(["", "f(true)!;"])("anything else is not reported: %s", (caller) => {
    const reports = lint(`export function f(on?: boolean) { return on ? { ${WIDE} } : undefined; }\n${caller}`);
    expect(reports.filter(({ rule }) => rule === "prefer-precise-signature")).toEqual([]);
  });
});

describe("a misspelt option", () => {
  const FLAGS = `interface Options { x?: boolean | undefined; y?: boolean; width?: number }
    export function f(options: Options = {}): { x?: number | undefined; y: string | undefined } { return { x: options.x ? 1 : undefined, y: options.y ? "y" : undefined }; }
    export const given = f({ x: true }).x; // after: number
    export const omitted = f().x; // after: undefined
    export const either = f({ x: coin }).x; // after: number | undefined\n`;
  const pair = (rest) =>
    `export function f(a?: Moment, b?: Moment, ${rest}): [number | undefined, number | undefined] { touch(c); return [a?.at, b?.at]; }\n`;

  it.each([
    `${FLAGS}// rejects: f({ x: true, wdith: 1 });`,
    `${pair("c?: { width?: number; at: number }")}// rejects: f(now, now, { at: 1, wdith: 1 });`,
    `${pair("c?: { size: { width?: number; at: number }[] }")}// rejects: f(now, now, { size: [{ at: 1, wdith: 1 }] });`,
  ])("stays a compile error in the default style: %s", (code) => {
    expectSafeFix(code, RECOMMENDED);
  });

  it("is no concern where no property is optional", () => {
    expectSafeFix(`${pair("c?: Date")}export const second = f(now)[1]; // after: undefined`, RECOMMENDED);
  });

  it("leaves the generic signature, which states more, as a suggestion", () => {
    expect(expectSafeSuggestions(FLAGS).conditional).toContain("{ y: true }");
  });

  it("makes the fix a suggestion where only the generic signature fits", () => {
    const wide = names(16)
      .map((name) => `${name}: 1`)
      .join(", ");
    const [report] = lint(
      `export function f(o: { on?: boolean }) { return { ${wide}, count: o.on ? 1 : undefined }; }`,
    );
    expect(report).toMatchObject({ messageId: "acceptsMisspeltOptions", suggestions: [{ messageId: "conditional" }] });
    expect(report.fix).toBeUndefined();
  });

  it.each([{}, { exactOptionalPropertyTypes: true }])(
    "is allowed for in the conditional style, under %o",
    (compilerOptions) => {
      expectSafeFix(`${FLAGS}export const second = f({ y: true, x: coin }).y; // after: string`, {
        style: "conditional",
        compilerOptions,
      });
    },
  );
});

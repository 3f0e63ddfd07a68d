import { describe, expect, it } from "vitest";
import { expectSafeFix } from "../support/fixes.js";
import { lint } from "../support/lint.js";

const CLEAN = `export class Clock {
  read(zone?: Moment): number | undefined {
    return zone?.at;
  }
}
export const format = (zone?: Moment): string | undefined => {
  return zone && String(zone.at);
};
new Clock().read()!;
`;

const VARIANTS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  tabs: (text) => text.replaceAll("  ", "\t"),
  "four spaces": (text) => text.replaceAll("  ", "    "),
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "no final newline": (text) => text.trimEnd(),
  "no semicolons": (text) => text.replaceAll(";", ""),
  "non-ASCII names": (text) => text.replaceAll("zone", "𝔃öne").replaceAll("read", "liß"),
};

describe("a fix is in the file's own style", () => {
  const summary = (text) => lint(text).map(({ rule, line }) => `${line} ${rule}`);

  it.each(Object.entries(VARIANTS))("with %s", (_, vary) => {
    expect(summary(vary(CLEAN))).toEqual(summary(CLEAN));
    expect(expectSafeFix(vary(CLEAN))).toBe(vary(expectSafeFix(CLEAN)));
  });

  it("repeats a doc comment that has a tag for each signature, and leaves directives with the implementation", () => {
    const doc = "/**\n * Reads a clock.\n * @deprecated Use `show`.\n * @internal\n */";
    const fixed = expectSafeFix(`${doc}
// eslint-disable-next-line complexity
export function read(strict?: boolean): Difference | undefined {
  return strict ? compare(now, then) : lookUp(now);
}`);
    expect(fixed).toContain(`${doc}
export function read(strict: true): Difference;
${doc}
export function read(strict?: boolean): Difference | undefined;
/**\n * @deprecated Use \`show\`.\n * @internal\n */
// eslint-disable-next-line complexity
export function read(`);
  });

  it("copies the doc comments inside a signature, and leaves the others with the implementation", () => {
    const fixed = expectSafeFix(`export function read(
  // which one
  /**
   * How to read.
   */
  options: {
    /** The zone. */
    zone?: Moment; // optional
  },
): /* maybe */ number | undefined {
  return options.zone?.at;
}`);
    expect(fixed).toContain(
      "export function read(\n  /**\n   * How to read.\n   */\n  options: {\n    /** The zone. */\n    zone: Moment;\n  },\n): number;\n",
    );
  });

  it("keeps a directive with the implementation past a line comment", () => {
    expectSafeFix(
      `// @ts-expect-error\n// It needs no argument.\nexport function f(b?: Moment): number | undefined { touch(); return b?.at; }`,
    );
  });

  it("breaks a long conditional signature over lines", () => {
    const fixed = expectSafeFix(`export function f(a?: Moment, b?: Moment): [number | undefined, string | undefined] {
  return [a?.at, b && "b"];
}`);
    expect(fixed).toContain(`>(
  ...args: Args
): [
  Args[0] extends Moment ? number : Args[0] extends undefined ? undefined : number | undefined,
  Args[1] extends Moment ? string : Args[1] extends undefined ? undefined : string | undefined
];`);
  });

  it("gives each parameter a line where the author does, or where the line would be too long", () => {
    expect(
      expectSafeFix(
        `export function first<\n  Item,\n>(items: Item[], b?: Moment): [Item[], number | undefined] { return [items, b?.at]; }`,
      ),
    ).toContain("first<\n  Item,\n>(items: Item[], b: Moment): [Item[], number];");
    const long = `interface Options { momentToCompareWith?: Moment }\ninterface Comparison { differenceInTime?: number }
export function describeInWords(options: Options): Comparison {\n  return { differenceInTime: options.momentToCompareWith?.at };\n}`;
    expect(expectSafeFix(long)).toContain(
      "describeInWords(\n  options: Options & { momentToCompareWith: Moment }\n): Comparison &",
    );
  });
});

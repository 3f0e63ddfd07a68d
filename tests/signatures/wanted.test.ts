import { describe, expect, it } from "vitest";
import { expectSafeFix } from "../support/fixes.js";
import { lint } from "../support/lint.js";

const RECOMMENDED = { checkUnassertedOutputs: false };
const STRICT = { checkUnassertedOutputs: true, checkNullableParameters: true };

const reportsOn = (files, settings) => lint(files, settings).filter(({ rule }) => rule === "prefer-precise-signature");

describe("an optional output is reported with no caller", () => {
  it.each([
    `function f(b?: Moment): [string, number | undefined] { return ["", b?.at]; }`,
    `function f(b?: Moment): [Difference | undefined] { return [b && lookUp(b)]; }`,
    `function f(on: boolean): [string, number | null] { return ["", on ? 1 : null]; }`,
    `function f({ b }: { b?: Moment }): [number | undefined] { return [b?.at]; }`,
    `function f(b?: Moment): { at?: number } { return b ? { at: b.at } : {}; }`,
    `function f(on: boolean) { return { at: on ? 1 : undefined }; }`,
    `function f(brief = false): { at?: number } { return brief ? {} : { at: 1 }; }`,
    `function f(on?: boolean): { late?: boolean } { return on ? { late: now.at > 1 } : {}; }`,
    `async function f(options: { count?: boolean }): Promise<{ count?: number }> { return options.count ? { count: 1 } : {}; }`,
    `type Json = null | number | Json[]; declare const json: number | Json[];
     function f(raw?: boolean): [string, Json | undefined] { return ["", raw ? json : undefined]; }`,
  ])("%s", (code) => {
    expect(reportsOn(code, RECOMMENDED)).toHaveLength(1);
  });
});

describe("another link is reported only with checkUnassertedOutputs", () => {
  it.each([
    `function f(b?: Moment): number | undefined { return b?.at; }`,
    `function f(on: boolean): number | undefined { return on ? 1 : undefined; }`,
    `function f(b: Moment | undefined): [number | undefined] { return [b?.at]; }`,
    `function f(b: Moment | null): { at: number | null } { return { at: b && b.at }; }`,
    `function f({ b }: { b?: Moment }): { at?: number } { return { at: b?.at }; }`,
    `function f(b?: Moment): { found?: Difference } { return { found: b ? compare(now, b) : lookUp(now) }; }`,
    `function f(b?: Moment): { b?: Moment } { return b ? { b } : {}; }`,
    `function f(b?: Moment): { b: Moment | null } { return { b: b ?? null }; }`,
    `function f(bold?: boolean): { bold?: boolean } { return bold ? { bold: true } : {}; }`,
  ])("%s", (code) => {
    expect(reportsOn(code, RECOMMENDED)).toEqual([]);
    expect(reportsOn(code, { checkUnassertedOutputs: true })).toHaveLength(1);
  });

  it("except that checkNullableParameters stands alone", () => {
    const code = `function f(b: Moment | undefined): number | undefined { return b?.at; }`;
    expect(reportsOn(code, { checkUnassertedOutputs: true })).toEqual([]);
    expect(reportsOn(code, { ...RECOMMENDED, checkNullableParameters: true })).toHaveLength(1);
  });
});

describe("with no caller to help and no good fix, an optional output is left to checkUnassertedOutputs", () => {
  const SIDES = ["n", "e", "s", "w", "ne", "se", "sw", "nw"];
  const HANDLES = `type Side = ${SIDES.map((side) => `"${side}"`).join(" | ")};
    function f(options: { [S in Side]?: boolean } = {}): { [S in Side]?: number } {
      return { ${SIDES.map((side) => `${side}: options.${side} ? undefined : 1`)} };
    }`;
  const PAIR = "function f(b?: Moment): [number | undefined] { return [b?.at]; }";

  it.each([
    ["each of many follows its own option", HANDLES, "f({ se: false }).se!;"],
    ["the fix would not compile", `${PAIR}\nconst stub: typeof f = () => [undefined];`, "f(now)[0]!;"],
    ["the fix would mislead a caller", `${PAIR}\nconst pair = f(anything);`, "f(now)[0]!;"],
    ["no fix can be written", `const o = { ${PAIR.replace("function ", "")} };`, "o.f(now)[0]!;"],
  ])("where %s", (_, code, assertion) => {
    expect(reportsOn(code, RECOMMENDED)).toEqual([]);
    expect(reportsOn(code, STRICT)).toHaveLength(1);
    expect(reportsOn(`${code}\n${assertion}`, RECOMMENDED)).toHaveLength(1);
  });
});

describe("an asserted output", () => {
  it("names the caller in its message", () => {
    const files = {
      "a.ts": `export function f(b?: Moment): number | undefined { return b?.at; }`,
      "b.ts": `import { f } from "./a";\nf(now)!;`,
    };
    expect(reportsOn(files, RECOMMENDED).map(({ message }) => message)).toEqual([expect.stringContaining("(b.ts:2)")]);
  });

  it("gets only the guarantee that the caller needs", () => {
    expectSafeFix(
      `export function f(b: Moment | undefined): { at?: number; next?: number } { return b ? { at: b.at, next: 1 } : {}; }
      export const asserted = f(now).at!; // after: number
      export const other = f(now).next; // after: number | undefined
      export const off = f(undefined).at; // after: number | undefined`,
      RECOMMENDED,
    );
  });

  it("gets both states if it is optional too", () => {
    expectSafeFix(
      `export function f(b?: Moment): [number | undefined] { return [b?.at]; }
      f(now)[0]!;
      export const off = f()[0]; // after: undefined`,
      RECOMMENDED,
    );
  });

  it("goes from a call that gives two keys, one of which decides more", () => {
    const fixed = expectSafeFix(
      `export function f(a: Moment | null, b: Moment | null): { any: Moment | null; at: number | null } { return { any: a ?? b, at: b && b.at }; }
      f(now, maybe ?? null).any!; f(now, maybe ?? null).any!; f(maybe ?? null, now).any!; f(now, now).at!;`,
      RECOMMENDED,
    );
    expect(fixed).not.toContain("!");
  });

  it.each([
    `export const o = { f(b?: Moment) { return b?.at; } }; o.f(now)!;`,
    `export function f<T>(items: T[], filler?: T): number | undefined { return filler === undefined ? undefined : items.length; }
     f(["", null], "")!;`,
  ])("is not reported where no fix would let the assertion go: %s", (code) => {
    expect(reportsOn(code, RECOMMENDED)).toEqual([]);
  });
});

describe("under no option, unless a caller asserts it", () => {
  const JSX = `declare global { namespace JSX { interface Element { tag: string } interface IntrinsicElements { b: {} } } }\n`;
  const JSON_TYPES = `type Json = null | number | Json[] | { [key: string]: Json };
    type Value = null | string | Values; interface Values extends Array<Value> {}\n`;

  it.each([
    `export function Badge({ hidden }: { hidden?: boolean }) { return hidden ? null : <b />; }`,
    `export const Show = ({ on, child }: { on: boolean; child: JSX.Element }) => (on ? child : null);`,
    `export default ({ hidden }: { hidden?: boolean }) => (hidden ? null : <b />);`,
    `export function Label({ hidden }: { hidden?: boolean }) { return hidden ? null : { tag: "" }; }\n<Label />;`,
  ])("a component is reported: %s", (code) => {
    expect(reportsOn({ "a.tsx": JSX + code }, STRICT)).toEqual([]);
  });

  it.each([
    `export function f(value: Json): Json { return typeof value === "number" ? 1 : value; }`,
    `export function f(value: Value): string | null { return value === null ? null : "text"; }`,
    `export function f(value?: Json): string | undefined { return value == null ? undefined : "text"; }`,
    `export function f(at?: number): Json { return at === undefined ? null : [at]; }`,
  ])("a null that is data is reported: %s", (code) => {
    expect(reportsOn(JSON_TYPES + code, STRICT)).toEqual([]);
  });

  it.each([
    `export function Badge(hidden: boolean) { return hidden ? null : <b />; }\nBadge(false)!;`,
    `export function renderRow(hidden: boolean) { return hidden ? null : <b />; }`,
    `${JSON_TYPES}export function f(at?: number): Json { return at === undefined ? null : [at]; }\nf(1)!;`,
    `interface Link { next: Link | null }\nexport function f(link: Link | null): Link | null { return link && { next: link }; }`,
  ])("but this is: %s", (code) => {
    expect(reportsOn({ "a.tsx": JSX + code }, STRICT)).toHaveLength(1);
  });
});

it("offers no signature on a record whose fields merely are all optional", () => {
  const copy = (name) => `interface Change { fields?: string[] }
export function copy(${name}: Change): { fields?: string[] } { return ${name}.fields ? { fields: [...${name}.fields] } : {}; }`;
  expect(lint(copy("change"))).toEqual([]);
  expect(lint(copy("options"))).toHaveLength(1);
});

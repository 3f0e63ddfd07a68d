/** `after` is compiled with the fixed `code`, and holds only if the fix made the types precise. */
export const CASES = {
  "overloads.ts": {
    code: `export function print(at: number, other?: number): [string, number | undefined] {
  return [String(at), other === undefined ? undefined : at - other];
}
declare const maybe: number | undefined;
print(1)[1]!;
print(1, maybe)[1]!;
print(1, 2)[1]!;`,
    reports: [
      "loose print",
      "asserted print(1)[1]!",
      "maybeAbsent print(1, maybe)[1]!",
      "looseSignature print(1, 2)[1]!",
    ],
    fixed: "\nprint(1, 2)[1];",
    remaining: ["asserted print(1)[1]!", "maybeAbsent print(1, maybe)[1]!"],
    after: "const given: number = print(1, 2)[1], omitted: undefined = print(1)[1];",
  },
  "conditional.ts": {
    code: `/* eslint optional-outputs/prefer-precise-signature: ["error", { "style": "conditional" }] */
export function size(id?: string): { size: number | undefined } {
  return { size: id?.length };
}`,
    reports: ["loose size"],
    fixed: "export function size<",
    after: `const given: number = size("id").size, omitted: undefined = size().size;
// @ts-expect-error
const either: number = size("id" as string | undefined).size;`,
  },
  "arrow.ts": {
    code: `export const size = (id?: string): number | undefined => (id === undefined ? undefined : id.length);`,
    reports: ["loose size"],
    fixed: " as {",
    after: 'const given: number = size("id"), omitted: undefined = size();',
  },
  "common.cts": {
    code: `export const size = (id?: string): number | undefined => (id === undefined ? undefined : id.length);`,
    reports: ["withheld size"],
    remaining: ["withheld size"],
  },
  "inferred.ts": {
    code: `export async function load(id: string, withSize = false) {
  return { id, size: withSize ? id.length : null };
}`,
    reports: ["loose load"],
    fixed: "withSize: true",
    after: 'const given: Promise<{ size: number }> = load("id", true), omitted: Promise<{ size: null }> = load("id");',
  },
  "options.ts": {
    code: `interface Options {
  other?: number;
  prefix?: string;
}
export class Printer {
  print<Label>(label: Label, { other }: Options = {}): { label: Label; difference?: number } {
    if (other === undefined) return { label };
    return { label, difference: other };
  }
}`,
    reports: ["loose print"],
    fixed: "difference: number",
    after: 'const given: number = new Printer().print("label", { other: 1, prefix: "" }).difference;',
  },
  "withheld.ts": {
    code: `export function size(id?: string): number | undefined {
  return id?.length;
}
export const stub: typeof size = () => undefined;`,
    reports: ["withheld size"],
    remaining: ["withheld size"],
  },
  "unsound.ts": {
    code: `export function size(id: string): number;
export function size(id?: string): number | undefined;
export function size(id?: string): number | undefined {
  return id ? id.length : undefined;
}`,
    reports: ["contradicted size"],
    remaining: ["contradicted size"],
  },
};

import { describe, expect, it } from "vitest";
import { lint } from "../support/lint.js";

const LOAD = `interface Loaded { id: number; stats?: number[] }
function load(withStats = false): Loaded { return withStats ? { id: 1, stats: [] } : { id: 1 }; }
`;

const crashes = (code) =>
  lint(LOAD + code)
    .filter(({ rule }) => rule === "no-unrequested-output")
    .map(({ message }) => message);

// Each row is a program with `$` for the arguments, those that crash, those that do not, and what the report says.
describe("a report names the argument that decided", () => {
  it.each([
    [
      "a wrapper",
      "const brief = () => load($);\nbrief().stats!;",
      "",
      "true",
      /`stats` of `load` .* `withStats` is not given \(line 3\)/,
    ],
    [
      "a helper that asserts",
      "const count = (loaded: Loaded) => loaded.stats!.length;\ncount(load($));",
      "",
      "true",
      /`withStats` is not given.* line 3 asserts it/,
    ],
    [
      "a constructor of a base class",
      "class Base { constructor(readonly timed = false) {} run() { return load(this.timed); } } class Heir extends Base {}\nconst heir = new Heir($);\nheir.run().stats!;",
      "",
      "true",
      /`timed` .*is not given \(line 4\)/,
    ],
    [
      "a curried function in a map",
      "const loader = (full: boolean) => (id: number) => load(full); const each = loader($); [1].map(each)[0].stats!;",
      "false",
      "true",
      /`stats` of `each` .* `full` is `false`/,
    ],
    [
      "the argument of a callback",
      "function within(work: (loaded: Loaded) => void, full = false) { work(load(full)); } within(({ stats }) => stats!$);",
      "",
      ", true",
      /`stats` in the callback's argument of `within` .* `full` is not given/,
    ],
    [
      "a generator",
      "function* all(full = false) { yield load(full); } for (const each of all($)) each.stats!;",
      "",
      "true",
      /`stats` of `all` .* `full` is not given/,
    ],
    [
      "a generator that builds each item in a loop",
      "function* all(full = false) { for (const id of [1]) { const one: Loaded = { id }; if (full) one.stats = []; yield one; } } for (const each of all($)) each.stats!;",
      "",
      "true",
      /`full` is not given/,
    ],
    [
      "constants that are joined by |",
      "const NAME = 1, SIZE = 2, STATS = 4; function find(mask: number) { return load(!!(mask & STATS)); } for (const id of [1]) find($).stats!;",
      "NAME | SIZE",
      "NAME | STATS",
      /`mask` is `3`/,
    ],
    [
      "a list of any strings",
      'function find(fields: string[] = []) { return load(fields.includes("stats")); } find($).stats!;',
      "",
      '["stats"]',
      /because `fields` lacks `"stats"`\. /,
    ],
    [
      "a rest parameter",
      'function find(...fields: string[]) { return load(fields.includes("stats")); } find($).stats!;',
      '"id"',
      '"id", "stats"',
      /`fields` lacks `"stats"`/,
    ],
    [
      "a list that must not be empty",
      "function find(fields: string[] = []) { return load(fields.length > 0); } find($).stats!;",
      "[]",
      '["id"]',
      /`fields` is empty/,
    ],
    [
      "a list of property names",
      'function pick(fields: ("a" | "b")[]) { const picked: { a?: 1; b?: 1 } = {}; for (const field of fields) picked[field] = 1; return picked; } pick($).b!;',
      '["a"]',
      '["a", "b"]',
      /`fields` lacks `"b"`/,
    ],
    [
      "a list that a condition searches",
      'function find(fields: string[]) { return fields.find((field) => field === "stats") ? load(true) : load(); } find($).stats!;',
      '["id"]',
      '["id", "stats"]',
      /`fields` lacks `"stats"`/,
    ],
    [
      "a list of objects that a condition searches",
      'function find(plugins: { name: string }[]) { return plugins.some(({ name }) => name === "stats") ? load(true) : load(); } find($).stats!;',
      '[{ name: "id" }]',
      '[{ name: "id" }, { name: "stats" }]',
      /`plugins\[\].name` is `"id"`/,
    ],
    [
      "a list that is searched",
      'function find(fields: string[] = []) { return load(fields.some((field) => field === "stats")); } find($).stats!;',
      '["id"]',
      '["stats"]',
      /`fields` lacks `"stats"`/,
    ],
    [
      "letters in a string",
      'function find(flags = "") { return load(flags.includes("s")); } find($).stats!;',
      '"v"',
      '"vs"',
      /`flags` is `"v"`/,
    ],
    [
      "bit flags",
      "enum Flag { Name = 1, Stats = 2 } function find(flags: number) { return load((flags & Flag.Stats) !== 0); } find($).stats!;",
      "Flag.Name",
      "Flag.Name | Flag.Stats",
      /`flags` is `1`/,
    ],
    [
      "an `undefined` that overrides a default",
      "function find(options: { full?: boolean } = {}) { return load({ full: true, ...options }.full); } find($).stats!;",
      "{ full: undefined }",
      "{}",
      /`options.full` is `undefined`/,
    ],
    [
      "a cast to a subtype",
      "interface Plain { id: number } function find(full = false): Plain { return load(full); } find($) as Plain & { stats: number[] };",
      "",
      "true",
      /`stats` of `find` .* `full` is not given/,
    ],
  ])("through %s", (_, code, wrong, right, message) => {
    expect(crashes(code.replace("$", wrong))).toEqual([expect.stringMatching(message)]);
    expect(crashes(code.replace("$", right))).toEqual([]);
  });
});

it("does not take a new promise for its value", () => {
  const code = `async function wait(full = false) { return full ? await new Promise<1 | undefined>(() => {}) : undefined; }`;
  expect(lint(`${code} (await wait(true))!;`).filter(({ rule }) => rule === "no-output-assertion")).toEqual([]);
});

import { describe, expect, it } from "vitest";
import { callReports, lint } from "../support/lint.js";

const LOAD = `interface Loaded { id: number; stats?: number[] }
function load(withStats = false): Loaded { return withStats ? { id: 1, stats: [] } : { id: 1 }; }
declare const ids: number[];
declare function later(work: () => void): void;
`;

const crashes = (code) =>
  lint(LOAD + code)
    .filter(({ rule }) => rule === "no-unrequested-output")
    .map(({ message }) => message);

function expectOnlyFirstToCrash(_, code, crashing, safe, message = /`withStats` is/) {
  expect(crashes(code.replace("$", crashing))).toEqual([expect.stringMatching(message)]);
  for (const each of [safe].flat()) expect(crashes(code.replace("$", each)), each).toEqual([]);
}

// Each row is a program with a `$`, what makes it crash there, what does not, and what the report says.
describe("a result is followed through", () => {
  it.each([
    [
      "a list that a callback fills",
      "function all(full = false) { const found: Loaded[] = []; ids.forEach(() => { found.push(load(full)); }); return found; } for (const each of all($)) each.stats!;",
      "",
      "true",
      /`full` is not given/,
    ],
    [
      "a list in a field",
      "class Log { private all: Loaded[] = []; add() { this.all.push(load()); } show() { for (const each of this.all) each.stats!; } $ }",
      "",
      [
        "more() { this.all.push(load(true)); }",
        "more() { this.all.unshift(load(true)); }",
        "more(all: Loaded[]) { this.all = all; }",
        "fill() { this.all[0].stats = []; }",
        "leak() { return this.all; }",
      ],
    ],
    [
      "a map",
      "const byId = new Map<number, Loaded>(); function add(id: number) { byId.set(id, load()); } byId.get(1)!.stats!; $",
      "byId.delete(2);",
      [
        "byId.set(2, load(true));",
        "byId.set(2, load()).set(3, load(true));",
        "byId.forEach((each) => { each.stats = []; });",
        "for (const [, each] of byId) each.stats = [];",
        "const same = byId; same.set(2, load(true));",
        "declare function fill(map: Map<number, Loaded>): void; fill(byId);",
      ],
    ],
    [
      "the entries of a map that a function returns",
      "function all(full = false) { const byId = new Map<number, Loaded>(); for (const id of ids) byId.set(id, load(full)); return byId; } const found = all(); $ for (const [, each] of found) each.stats!;",
      "",
      ["found.set(1, load(true));", "for (const each of found.values()) each.stats = [];"],
      /`full` is not given/,
    ],
    [
      "a set",
      "const all = new Set<Loaded>(); all.add(load()); $ all.forEach((each) => each.stats!);",
      "",
      ["all.add(load(true));", "all.forEach((_, same) => { same.stats = []; });"],
    ],
    ["flatMap", "ids.flatMap(() => [load($)])[0].stats!;", "", "true"],
    ["Array.from", "Array.from(ids, () => load($))[0].stats!;", "", "true"],
    [
      "a promise that is resolved later",
      "function soon(full = false) { return new Promise<Loaded>((resolve) => { later(() => resolve(load(full))); }); } soon($).then(({ stats }) => stats!);",
      "",
      "true",
      /`full` is not given/,
    ],
    [
      "a promise whose `resolve` goes no further",
      "let settle: (loaded: Loaded) => void; new Promise<Loaded>((resolve) => { $ later(() => resolve(load())); }).then(({ stats }) => stats!);",
      "",
      "settle = resolve;",
    ],
    [
      "a race with a timeout",
      "Promise.race([Promise.resolve(load($)), new Promise<never>((_, reject) => later(reject))]).then(({ stats }) => stats!);",
      "",
      "true",
    ],
    [
      "a callback that is called later, with fewer arguments",
      "function read(done: (id: number, stats?: number[]) => void, full = false) { later(() => { if (full) done(1, []); else done(1); }); } read((_, stats) => stats!$);",
      "",
      ", true",
      /`full` is not given/,
    ],
    [
      "a field that starts empty",
      "class View { last: Loaded | null = null; update() { this.last = load(); } show() { return this.last && this.last.stats!; } } $",
      "",
      ["new View().last = load(true);", "class Full extends View { update() { this.last = load(true); } }"],
    ],
    [
      "a variable that two functions write",
      "let last = load(); export function reset() { last = load($); } export const show = () => last.stats!;",
      "",
      "true",
    ],
  ])("%s", expectOnlyFirstToCrash);
});

describe("a key is followed through", () => {
  it.each([
    [
      "a method that asserts a field",
      "class Table { private index?: number[]; constructor(indexed = false) { if (indexed) this.index = []; } build() { this.index = []; } first() { return this.index![0]; } } const table = new Table(); $ table.first();",
      "",
      "table.build();",
      /`index` of `Table` .* `indexed` is not given.* line 5 asserts it/,
    ],
    [
      "an object that is given to a constructor",
      "class View { constructor(private loaded: Loaded) {} count() { return this.loaded.stats!.length; } } new View(load($)).count();",
      "",
      "true",
    ],
    [
      "a parameter property that the constructor reads",
      "class View { stats?: number[]; constructor(readonly options: { full?: boolean }) { $ if (options.full) this.stats = []; } } new View({}).stats!;",
      "",
      "options.full = true;",
      /`options.full` is not given/,
    ],
    [
      "`super(…)`",
      "class Base { stats?: number[]; constructor(full = false) { if (full) this.stats = []; } } class Heir extends Base { constructor() { super(); $ } } new Heir().stats!;",
      "",
      ["this.stats = [];", "} stats = [1]; other() {"],
      /`stats` of `Base` .* `full` is not given/,
    ],
    [
      "a getter",
      "class View { constructor(private full = false) {} get stats(): number[] | undefined { return this.full ? [] : undefined; } } new View($).stats!;",
      "",
      "true",
      /`full` is not given/,
    ],
    [
      "a table of presets",
      'const PRESETS = { brief: { full: false }, long: { full: true } }; function find(preset: "brief" | "long" = "brief") { return load(PRESETS[preset].full); } find($).stats!;',
      "",
      '"long"',
      /`preset` is not given/,
    ],
    [
      "the length of a rest parameter",
      "function find(...fields: string[]) { fields.map(String); return load(fields.length > 0); } find($).stats!;",
      "",
      '"a"',
      /`fields` is empty/,
    ],
    [
      "a set that the callee makes",
      'function find(scope = "") { return load(new Set(scope.split(" ")).has("stats")); } find($).stats!;',
      '"id name"',
      '"id stats"',
      /`scope` is `"id name"`/,
    ],
    [
      "an option that is `false` or an object",
      "function find(options: { limits?: false | { most: number } }) { return load(!!options.limits); } find({ limits: $ }).stats!;",
      "false",
      "{ most: 1 }",
      /`options.limits` is `false`/,
    ],
    [
      "a member that is an id unless it is expanded",
      'function charge(expand = false): { customer: string | Loaded } { return { customer: expand ? load() : "c1" }; } charge($).customer as Loaded;',
      "",
      "true",
      /`customer` of `charge` is always `string` here, because `expand` is not given/,
    ],
  ])("%s", expectOnlyFirstToCrash);
});

describe("an absence that the types hide is reported", () => {
  const RUN = `interface Run { id: number; timing: number[] }
function run(timed = false) { return (timed ? { id: 1, timing: [1] } : { id: 1 }) as Run; }
`;
  it.each([
    [
      "in a helper",
      `${RUN}const count = (result: Run) => result.timing.length; count(run($));`,
      "",
      "true",
      /`timed` is not given, and line 7 reads from it. .* or check it there/,
    ],
    [
      "behind a wrapper",
      `${RUN}function timed(on = false): Run { return run(on); } timed($).timing.length;`,
      "",
      "true",
      /`on`/,
    ],
    [
      "in a callback",
      "function all(full = false) { return ids.map(() => ({ stats: load(full).stats }) as { stats: number[] }); } all($).map((each) => each.stats.length);",
      "",
      "true",
      /`full` is not given/,
    ],
    [
      "in a field with a `!`",
      "class Chart { legend!: string[]; constructor(full = false) { if (full) this.legend = []; } } new Chart($).legend.length;",
      "",
      "true",
      /`legend` of `Chart` .* `full` is not given/,
    ],
    [
      "behind a getter, where it is dereferenced",
      "class Log { private own?: string[]; constructor(full = false) { if (full) this.own = []; } get lines() { return this.own!; } } new Log().lines$;",
      ".length",
      "",
      /`full` is not given/,
    ],
    [
      "behind a method, where it is dereferenced",
      "class Log { private own?: string[]; constructor(full = false) { if (full) this.own = []; } lines() { return this.own!; } } new Log().lines()$;",
      ".length",
      "",
      /`full` is not given/,
    ],
  ])("%s", expectOnlyFirstToCrash);
});

describe("there is no report", () => {
  it("of dead code that only the value of a number rules out", () => {
    const parse = "function resize(width: number) { return { error: width <= 0 ? new Error() : undefined }; }";
    expect(crashes(`${parse} resize(1200).error?.message;`)).toEqual([]);
  });

  it("on the call of a method whose assertion has one", () => {
    const view = "class View { private loaded = load(); count() { return this.loaded.stats!.length; } }";
    expect(crashes(`${view} new View().count();`)).toHaveLength(1);
  });

  it("that the assertion on an item can go, when the list may be empty", () => {
    const find = "function find(must: boolean) { return must ? 1 : undefined; }";
    expect(callReports(`${find} const [first] = [1].map(() => find(true)); first!;`)).toEqual([]);
    expect(callReports(`${find} const first = find(true); first!;`)).toHaveLength(1);
  });
});

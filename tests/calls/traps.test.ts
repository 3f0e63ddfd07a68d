import { describe, expect, it } from "vitest";
import { callReports, lint } from "../support/lint.js";

const LOAD = `interface Loaded { id: number; stats?: number[] }
function load(withStats = false): Loaded { return withStats ? { id: 1, stats: [] } : { id: 1 }; }
`;

const SOURCE = `class Stored implements Source { find(withStats?: boolean): Loaded { return load(withStats); } }
const full = (): Loaded => load(true);
(source: Source) => source.find().stats!;
`;

const HIDDEN = `function run(timed = false) { return (timed ? { id: 1, timing: [1] } : { id: 1 }) as Run; }
interface Run { id: number; timing: number[] }
`;

// Each row is a program with `$` where one of two pieces goes. Only the second earns a report.
describe("a report needs more than a look-alike", () => {
  it.each([
    [
      "a write to an argument of .call",
      "function fill(loaded: Loaded) { $ } const loaded = load(); fill.call(undefined, loaded); loaded.stats!;",
      "loaded.stats = [];",
      "loaded.id = 2;",
    ],
    [
      "a write to the `this` of .call",
      "function fill(this: Loaded) { $ } const loaded = load(); fill.call(loaded); loaded.stats!;",
      "this.stats = [];",
      "this.id = 2;",
    ],
    [
      "a helper that asserts in a loop over another list",
      "function show(all: Loaded[], first: Loaded) { $ first.stats!; } (all: Loaded[]) => show(all, load()); ",
      "for (const each of all)",
      "",
    ],
    [
      "an implementation that a constructor is given",
      `${SOURCE}interface Source { find(withStats?: boolean): Loaded } $`,
      'class Given { constructor(readonly find: Source["find"]) {} }',
      "",
    ],
    [
      "an implementation that is assigned to",
      `${SOURCE}interface Source { find(withStats?: boolean): Loaded } $`,
      "new Stored().find = full;",
      "",
    ],
    [
      "a method that Object.assign replaces",
      "class Stored { find(withStats?: boolean) { return load(withStats); } } const stored = new Stored(); $ stored.find().stats!;",
      "Object.assign(stored, { find: () => load(true) });",
      "",
    ],
    [
      "a look-alike of an abstract class",
      `${SOURCE}abstract class Source { abstract find(withStats?: boolean): Loaded } $`,
      "const mock = { find: full }; touch([mock].map((each): Source => each));",
      "",
    ],
    [
      "a spread of a result whose cast hides a missing property",
      `${HIDDEN}({ $ ...run() }).timing.length;`,
      "...run(true),",
      "",
    ],
    [
      "an `undefined` that takes the place of a requested output",
      "(await Promise.resolve().then(() => load(true)$)).stats!;",
      ", () => ({ id: 1, stats: undefined })",
      "",
    ],
  ])("in %s", (_, code, quiet, reported) => {
    expect(callReports(LOAD + code.replace("$", quiet))).toEqual([]);
    expect(callReports(LOAD + code.replace("$", reported))).toHaveLength(1);
  });
});

it("blames the value of a key that takes any string", () => {
  const code = `function show(mode?: string): Loaded { return load(mode === "full"); } show("brief").stats!;`;
  expect(lint(LOAD + code).at(-1).message).toContain('`mode` is `"brief"`');
});

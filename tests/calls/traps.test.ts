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
    [
      "a check before the result is kept",
      "(flag: boolean) => { const kept: Loaded[] = []; const loaded = load(flag); $ kept.push(loaded); for (const each of kept) each.stats!; };",
      "if (loaded.stats)",
      "",
    ],
    [
      "a check that is noted in a list",
      "(flag: boolean) => { const loaded = load(flag); const errors: string[] = []; $ errors.push(''); if (errors.length) return; loaded.stats!; };",
      "if (!loaded.stats)",
      "",
    ],
    [
      "a factory that hands out its options",
      "function make(stats = false) { const config = { stats }; return { config, run: () => load(config.stats) }; } const made = make(); $ made.run().stats!;",
      "made.config.stats = true;",
      "",
    ],
    [
      "a private field that is taken from another instance",
      "class Holder { private loaded = load(); read() { this.loaded.stats!; } fill(other: Holder) { $ } }",
      "const { loaded } = other; loaded.stats = [];",
      "",
    ],
    [
      "a private field that is replaced behind a cast",
      "class Holder { private loaded = load(); read() { this.loaded.stats!; } } $",
      "(new Holder() as any).loaded = load(true);",
      "",
    ],
    [
      "an item that reduce starts from",
      "const all = [1].map(() => load()); $ all[0].stats!;",
      "all.reduce((first) => first).stats = [];",
      "",
    ],
    [
      "an empty method that is there to be overridden",
      "export class Base { prepare(loaded: Loaded) {$} run() { const loaded = load(); this.prepare(loaded); loaded.stats!; } }",
      "",
      "loaded.id;",
    ],
    [
      "a use behind a test that fails",
      "function settle(error?: Error) { return { ok: !error, error }; } const settled = settle(); if ($settled.ok) settled.error!;",
      "!",
      "",
    ],
    [
      "a test for the property's name",
      "const all = [1].map(() => load()); for (const each of all) $ each.stats!;",
      'if ("stats" in each)',
      "",
    ],
    [
      "a status that rules the use out",
      "function put(full = false): { status: number; stats?: [] } { return full ? { status: 200, stats: [] } : { status: 204 }; } const reply = put(); if (reply.status $ 204) reply.stats!;",
      "!==",
      "===",
    ],
    ["a switch in a constant", "const CONFIG = { stats: false }; load(CONFIG.stats).stats$.length;", "?", "!"],
    [
      "a switch that guards the caller",
      "const DEBUG = false; const loaded = load(DEBUG); function dump() { loaded.stats!; } $ dump();",
      "if (DEBUG)",
      "",
    ],
    [
      "a function that is expected to throw",
      "declare function expect(value: unknown): { toThrow(): void }; const act = () => load().stats!.length; $",
      "expect(act).toThrow();",
      "act();",
    ],
    [
      "a callback that is also kept",
      "function within(work: (loaded: Loaded) => void, stats = false) { work(load(stats)); $ } within((loaded) => loaded.stats!);",
      "[load(true)].forEach(work);",
      "",
    ],
    [
      "a generator that fills in what it has yielded",
      "function* each(stats = false) { const loaded = load(stats); yield loaded; $ } for (const loaded of [...each()]) loaded.stats!;",
      "loaded.stats = [];",
      "",
    ],
    [
      "a subclass with a field of its own",
      "class Base { constructor(readonly stats = false) {} run() { return load(this.stats); } } class Heir extends Base { $ } new Heir().run().stats!;",
      "override readonly stats = true;",
      "",
    ],
    [
      "a read-only field that is written under another type",
      "class Panel { readonly held = load(); show() { this.held.stats!; } } const view: { held: Loaded } = new Panel(); $",
      "view.held = load(true);",
      "",
    ],
    [
      "a private field that Object.assign writes",
      "class Panel { private held = load(); constructor() { $ } show() { this.held.stats!; } }",
      "Object.assign(this, { held: load(true) });",
      "",
    ],
    [
      "a write through the keys of a set",
      "const all = [load()]; for (const each of new Set(all)$ all[0].stats!;",
      ".keys()) each.stats = [];",
      ") each.id = 2;",
    ],
    [
      "a later argument that fills in the one before",
      "function show(loaded: Loaded, _: unknown) { loaded.stats!; } const loaded = load(); show(loaded, $);",
      "loaded.stats = []",
      "loaded.id = 2",
    ],
    [
      "a helper whose closure replaces an item",
      "function show(all: Loaded[]) { moments.forEach(() => { $ }); all[0].stats!; } show([load()]);",
      "all[0] = load(true);",
      "",
    ],
    [
      "a callback whose closure replaces an item",
      "function show(all: Loaded[]) { moments.forEach(() => { $ }); all[0].stats!; } [[load()]].forEach(show);",
      "all[0] = load(true);",
      "",
    ],
    [
      "a helper that asserts after its caller has gone on",
      "function show(pending: Promise<Loaded>) { void pending.then((loaded) => loaded.stats!); } const loaded = load(); show(Promise.resolve(loaded)); $",
      "loaded.stats = [];",
      "",
    ],
  ])("in %s", (_, code, quiet, reported) => {
    expect(callReports(LOAD + code.replace("$", quiet))).toEqual([]);
    expect(callReports(LOAD + code.replace("$", reported))).toHaveLength(1);
  });
});

it("follows a result through one helper to the assertion of the next", () => {
  const code =
    "function show(loaded: Loaded) { loaded.stats!; } function page(all: Loaded[]) { for (const each of all) show(each); } page([load()]);";
  expect(callReports(LOAD + code)).toHaveLength(1);
});

it("blames the value of a key that takes any string", () => {
  const code = `function show(mode?: string): Loaded { return load(mode === "full"); } show("brief").stats!;`;
  expect(lint(LOAD + code).at(-1).message).toContain('`mode` is `"brief"`');
});

it("does not believe a cast that a callback's parameter takes its type from", () => {
  const code = (value) => `declare function raw(): any;
function find(required?: boolean): Promise<Loaded | undefined> {
  return required ? (async () => ${value})().then((found) => found) : Promise.resolve(undefined);
}
(await find(true))!;`;
  expect(callReports(LOAD + code("raw() as Loaded"))).toEqual([]);
  expect(callReports(LOAD + code("load()"))).toHaveLength(1);
});

import { describe, expect, it } from "vitest";
import { lint } from "../support/lint.js";

const LOAD = `interface Loaded { id: number; stats?: number[] }
function load(withStats = false): Loaded { return withStats ? { id: 1, stats: [] } : { id: 1 }; }
declare const flag: boolean;
`;

const crashes = (code) =>
  lint(LOAD + code)
    .filter(({ rule }) => rule === "no-unrequested-output")
    .map(({ message }) => message);

const MIXED = "const all = [load(true), load()];";

describe("a list of which one item lacks the output", () => {
  it.each([
    `${MIXED} for (const each of all) each.stats!.length;`,
    `${MIXED} for (const each of all) each.id.toFixed(); all.map(({ stats }) => stats!.length);`,
    `${MIXED} all.reduce((sum, each) => { const { stats } = each; return sum + stats!.length; }, 0);`,
    "const all: Loaded[] = []; all.push(load(true)); all.push(load()); all.forEach((each) => each.stats!.length);",
    "const bare = load(); if (flag) for (const each of [bare, load(true)]) each.stats!.length;",
    "async function run() { const all = await Promise.all([load(true), load()]); all.map((each) => each.stats!.length); }",
  ])("is reported in %s", (code) => {
    expect(crashes(code)).toEqual([
      "Property `stats` of `load` is `undefined` for one of these items, because `withStats` is not given. Pass `true` for `withStats`, or stop asserting it.",
    ]);
  });

  it("is reported where each item is handed to a helper", () => {
    const code = `const count = (one: Loaded) => one.stats!.length; ${MIXED} for (const each of all) count(each);`;
    expect(crashes(code)).toEqual([expect.stringContaining("for one of these items")]);
    expect(crashes(code.replace("count(each)", "if (each.stats) count(each)"))).toEqual([]);
  });

  it.each([
    `${MIXED} all[0].stats!.length;`,
    `${MIXED} for (const each of all) if (each.id > 1) each.stats!.length;`,
    `${MIXED} for (const each of all) { each.stats!.length; break; }`,
    `${MIXED} function first() { for (const each of all) return each.stats!.length; }`,
    `function first() { ${MIXED} for (const each of all) return each.stats!.length; }`,
    `${MIXED} for (const each of all) try { each.stats!.length; } catch {}`,
    `${MIXED} for (const each of all) { each.stats ??= []; each.stats!.length; }`,
    `${MIXED} all.find((each) => each.stats!.length === 0);`,
    `${MIXED} all.filter((each) => each.stats).map((each) => each.stats!.length);`,
    `${MIXED} all.slice(0, 1).map((each) => each.stats!.length);`,
    `${MIXED} all.map((each, index) => (index === 0 ? each.stats!.length : 0));`,
    `${MIXED} all.pop(); all.map((each) => each.stats!.length);`,
    `${MIXED} all.length = 1; all.map((each) => each.stats!.length);`,
    `${MIXED} all[1] = load(true); all.map((each) => each.stats!.length);`,
    `${MIXED} all[1].stats = []; all.map((each) => each.stats!.length);`,
    `${MIXED} all.forEach((each) => { each.stats ??= []; }); all.map((each) => each.stats!.length);`,
    `${MIXED} const same = all; same.pop(); all.map((each) => each.stats!.length);`,
    "const bare = load(); const all = [load(true), bare]; bare.stats = []; for (const each of all) each.stats!.length;",
    "const bare = load(); const all = [load(true), bare]; if (flag) bare.stats = []; all.map((each) => each.stats!);",
    "let all = [load(true), load()]; all = all.slice(0, 1); all.map((each) => each.stats!.length);",
    "const all = [load(true)]; all.map((each) => each.stats!.length); all.push(load());",
    "const all = [load(true)]; if (flag) all.push(load()); all.map((each) => each.stats!.length);",
    "[load(true), flag ? load() : load(true)].map((each) => each.stats!.length);",
    `${MIXED} all.map((each) => each.stats! ?? []);`,
    `${MIXED} all.map((each) => each.stats!).filter(Boolean);`,
    `function* counts() { ${MIXED} for (const each of all) yield each.stats!.length; }`,
  ])("is not reported in %s", (code) => {
    expect(crashes(code)).toEqual([]);
  });
});

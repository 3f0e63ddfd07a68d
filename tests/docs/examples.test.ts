import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { BOUNDS } from "../../src/program/bounds.js";
import plugin from "../../src/index.js";
import { fixAll, lint, pluginRules } from "../support/lint.js";
import { compileErrors, createProgram } from "../support/program.js";
import { examplesIn, markedLines, read, ROOT } from "./pages.js";

const PAGES = [
  "README.md",
  ...fs.readdirSync(path.join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith(".md"));
const MARKER = /(?:\n\s*| )\/\/ reported.*/g;

/** An example is pasted into a project with `strict` and nothing else: no globals of the tests, and all of the DOM's. */
const compilerOptions = { target: undefined, lib: undefined, module: undefined, moduleDetection: undefined };
const pasted = (code) => ({ "model.d.ts": "", "file.ts": code });

describe.each(Object.keys(plugin.rules))("the page of %s", (rule) => {
  const examples = examplesIn(`docs/rules/${rule}.md`);

  it("has incorrect and correct examples", () => {
    expect(examples.map(({ heading }) => heading)).toEqual(
      expect.arrayContaining(["### ❌ Incorrect", "### ✅ Correct"]),
    );
  });

  it.each(examples.map((example, index) => ({ ...example, index })))(
    "is right in example $index, $heading",
    ({ heading, options, code, index }) => {
      const settings = { compilerOptions, rules: { [`optional-outputs/${rule}`]: ["error", ...options] } };
      expect(compileErrors(createProgram(pasted(code), compilerOptions))).toEqual([]);
      expect(lint(pasted(code), settings).map(({ line }) => line)).toEqual(markedLines(code));
      expect(markedLines(code).length > 0).toBe(heading.includes("Incorrect"));
      if (heading.includes("Fixed"))
        expect(fixAll(pasted(examples[index - 1].code.replace(MARKER, "")), settings)["file.ts"]).toBe(code);
    },
  );
});

describe("the manual", () => {
  it.each(examplesIn("docs/styles.md"))("shows a sound signature under $heading", ({ code }) => {
    expect(compileErrors(createProgram(pasted(code), compilerOptions))).toEqual([]);
    expect(lint(pasted(code), { compilerOptions, rules: pluginRules({ requireProof: true }) })).toEqual([]);
  });

  it("states the bounds that the analysis has", () => {
    const rows = [...read("docs/analysis.md").matchAll(/^\| `(\w+)` .*\| ([\d,]+) +\|$/gm)];
    expect(Object.fromEntries(rows.map(([, name, value]) => [name, Number(value.replaceAll(",", ""))]))).toEqual(
      BOUNDS,
    );
  });

  it("names only source files that exist in the architecture page", () => {
    const paths = [
      ...read("docs/architecture.md").matchAll(/`((?:analysis|calls|program|signatures|rules)\/[\w/.-]*)`/g),
    ];
    expect(paths.length).toBeGreaterThan(10);
    expect(paths.map(([, name]) => name).filter((name) => !fs.existsSync(path.join(ROOT, "src", name)))).toEqual([]);
  });

  it.each(PAGES)("has no broken link in %s", (page) => {
    const targets = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) =>
      path.join(ROOT, path.dirname(page), target),
    );
    expect(targets.filter((target) => !fs.existsSync(target))).toEqual([]);
  });
});

import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { BOUNDS } from "../../src/analysis/bounds.js";
import plugin from "../../src/index.js";
import { fixAll, lint, pluginRules } from "../support/lint.js";
import { compileErrors, createProgram } from "../support/program.js";

const ROOT = path.join(import.meta.dirname, "../..");
const read = (page) => fs.readFileSync(path.join(ROOT, page), "utf8");
const PAGES = [
  "README.md",
  ...fs.readdirSync(path.join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith(".md"));
const MARKER = /(?:\n\s*| )\/\/ reported.*/g;

/** Each TypeScript block, with the heading above it and the options in its fence. */
function examplesIn(page) {
  const text = read(page);
  return [...text.matchAll(/^```ts(?: options='(.*)')?\n([^]*?)^```/gm)].map(({ 1: options, 2: code, index }) => ({
    heading: text
      .slice(0, index)
      .match(/^#+ .*/gm)
      .at(-1),
    options: options ? [JSON.parse(options)] : [],
    code,
  }));
}

const markedLines = (code) =>
  code.split("\n").flatMap((line, index) => (line.includes("// reported") ? index + 1 : []));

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
      const settings = { rules: { [`optional-outputs/${rule}`]: ["error", ...options] } };
      expect(compileErrors(createProgram(code))).toEqual([]);
      expect(lint(code, settings).map(({ line }) => line)).toEqual(markedLines(code));
      expect(markedLines(code).length > 0).toBe(heading.includes("Incorrect"));
      if (heading.includes("Fixed"))
        expect(fixAll(examples[index - 1].code.replace(MARKER, ""), settings)["file.ts"]).toBe(code);
    },
  );
});

describe("the manual", () => {
  it.each(examplesIn("docs/styles.md"))("shows a sound signature under $heading", ({ code }) => {
    expect(compileErrors(createProgram(code))).toEqual([]);
    expect(lint(code, { rules: pluginRules({ requireProof: true }) })).toEqual([]);
  });

  it("shows in the README what is reported, and what the fix writes", () => {
    const [problem, signatures] = examplesIn("README.md");
    expect(lint(problem.code).map(({ line }) => line)).toEqual(markedLines(problem.code));
    expect(fixAll(problem.code)["file.ts"]).toContain(signatures.code);
  });

  it("states the bounds that the analysis has", () => {
    const stated = [...read("docs/analysis.md").matchAll(/\| ([\d,]+) +\|$/gm)].map(([, value]) =>
      Number(value.replaceAll(",", "")),
    );
    expect(stated).toEqual(Object.values(BOUNDS));
  });

  it.each(PAGES)("has no broken link in %s", (page) => {
    const targets = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) =>
      path.join(ROOT, path.dirname(page), target),
    );
    expect(targets.filter((target) => !fs.existsSync(target))).toEqual([]);
  });
});

// Setups in which the parser's program does not have the text that ESLint is fixing.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { COMPILER_OPTIONS, createLinkedProject, eslintConfig, readFile } from "./support/projects.js";
import { compile, lint, lintWith, reportsIn } from "./support/tools.js";

const loose = (name) => `export function ${name}(id?: string): [number | undefined] {
  return [id?.length];
}
`;
const precise = (name) => `export function ${name}(id: string): [number];
export function ${name}(id?: undefined): [undefined];
export function ${name}(id?: string): [number | undefined];
${loose(name)}`;

const TSCONFIG = { "tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, noEmit: true, skipLibCheck: true } } };

const WITH_PROGRAMS = `import { createProgram } from "@typescript-eslint/parser";
${eslintConfig("PROGRAMS").replace('"PROGRAMS"', '{ programs: [createProgram("tsconfig.json")] }')}`;

describe.each([
  ["`projectService`", eslintConfig({ projectService: true }), "true"],
  ["`project` in CI", eslintConfig({ project: true }), "true"],
  ["`project` in a process that may last", eslintConfig({ project: true }), "false"],
  ["`programs`", WITH_PROGRAMS, "true"],
])("with %s", (_, config, isSingleRun) => {
  const env = { TSESTREE_SINGLE_RUN: isSingleRun };

  it("`--fix` writes each fix once, and only one of two that break together", async () => {
    const folder = createLinkedProject({
      ...TSCONFIG,
      "eslint.config.js": config,
      "alone.ts": `${loose("alone")}export const needless = alone("id")[0]!;\n`,
      "left.ts": loose("left"),
      "right.ts": loose("right"),
      "both.ts": `import { left } from "./left.js";
import { right } from "./right.js";
export const all = [left("id")[0], right("id")[0]];
all.push(undefined);`,
    });
    const reports = reportsIn(await lintWith(folder, ["--fix", "."], { env }));
    expect(readFile(folder, "alone.ts")).toBe(`${precise("alone")}export const needless = alone("id")[0];\n`);
    expect(Object.values(reports).flat()).toEqual([expect.stringMatching(/^withheld (?:left|right)$/)]);
    expect(await compile(folder)).toBe("");
  });

  it("`--stdin` is fixed as it was given, though the file on disk is longer", async () => {
    const folder = createLinkedProject({
      ...TSCONFIG,
      "eslint.config.js": config,
      "file.ts": `${"// A comment.\n".repeat(20)}${loose("saved")}`,
    });
    const args = ["--fix-dry-run", "--stdin", "--stdin-filename", "file.ts"];
    const results = await lintWith(folder, args, { env, input: loose("typed") });
    expect(results["file.ts"]).toMatchObject({ messages: [], output: precise("typed") });
  });
});

it("a later pass in a worker withholds what the first did, in a symlinked folder", async () => {
  const folder = createLinkedProject({
    "tsconfig.json": { ...TSCONFIG["tsconfig.json"], include: ["src"] },
    "eslint.config.js": eslintConfig({ project: "./tsconfig.json" }),
    "real/library.ts": loose("free") + loose("stubbed"),
    "real/stub.ts":
      'import type { stubbed } from "./library.js";\nexport const stub: typeof stubbed = () => [undefined];',
  });
  fs.symlinkSync(path.join(folder, "real"), path.join(folder, "src"), "junction");
  for (const source of ["src", "real"]) {
    fs.writeFileSync(path.join(folder, "real/library.ts"), loose("free") + loose("stubbed"));
    const results = await lint(folder, "--fix", "--concurrency", "2", `${source}/library.ts`, `${source}/stub.ts`);
    expect(reportsIn(results)).toEqual({ [`${source}/library.ts`]: ["withheld stubbed"] });
    expect(readFile(folder, "real/library.ts")).toBe(precise("free") + loose("stubbed"));
  }
});

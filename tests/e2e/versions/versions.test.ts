import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import manifest from "../../../package.json" with { type: "json" };
import { succeed } from "../support/processes.js";
import {
  CHECKOUT,
  COMPILER_OPTIONS,
  createFolder,
  linkPackage,
  PLUGIN,
  readFile,
  writeFiles,
} from "../support/projects.js";
import { compile, lint, reportsIn } from "../support/tools.js";
import { CASES } from "./cases.js";
import toolchains from "./toolchains/package.json" with { type: "json" };

const pinned = toolchains.dependencies;
const versionOf = (alias) => pinned[alias].split("@").at(-1);
const aliasesOf = (tool) => Object.keys(pinned).filter((alias) => alias.startsWith(`${tool}-`));
const MATRIX = aliasesOf("eslint").flatMap((eslint) =>
  aliasesOf("typescript").map((typescript) => [eslint, typescript]),
);

// The strict config holds the fixes to `requireProof`.
const configWith = (setting) => `import parser from "@typescript-eslint/parser";
import optionalOutputs from "${PLUGIN}";
export default [{ ...optionalOutputs.configs.strict, languageOptions: { parser, parserOptions: { ${setting}: true } } }];`;

const LENIENT = {
  "off/tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, strictNullChecks: false } },
  "off/arrow.ts": CASES["arrow.ts"].code,
  "default/tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, strict: undefined } },
  "default/arrow.ts": CASES["arrow.ts"].code,
};

/** One property of each case that has it, by the path of the case. */
function ofCases(property) {
  return Object.fromEntries(
    Object.entries(CASES).flatMap(([name, each]) => (each[property] ? [[`cases/${name}`, each[property]]] : [])),
  );
}

it("the ranges in package.json start at the versions of the matrix", () => {
  expect(manifest.peerDependencies).toEqual({
    eslint: `^${versionOf("eslint-9")} || ^${versionOf("eslint-10")}`,
    typescript: `>=${versionOf("typescript-5.4")} <6.1.0`,
  });
  for (const [name, range] of Object.entries(manifest.dependencies)) expect(range).toBe(`^${pinned[name]}`);
});

// One install holds every version under an alias. Each cell points the real names at two of them.
const folder = createFolder({
  ...LENIENT,
  "cases/package.json": { type: "module" },
  "default/package.json": { type: "module" },
  // No config has a parser for it, so it must not be linted.
  "cases/Component.vue": "<template />",
  "eslint.config.mjs": configWith("projectService"),
  "project.config.mjs": configWith("project"),
  "typed/eslint.config.mts": `import optionalOutputs from "${PLUGIN}";
import type { Linter } from "eslint";
export default [optionalOutputs.configs.recommended, optionalOutputs.configs.disabled] satisfies Linter.Config[];
// @ts-expect-error The names of the configs are typed.
optionalOutputs.configs.missing;`,
  "typed/tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, noEmit: true, skipLibCheck: true } },
});
beforeAll(async () => {
  fs.cpSync(path.join(import.meta.dirname, "toolchains"), folder, { recursive: true });
  await succeed(folder, "npm", ["ci", "--legacy-peer-deps", "--ignore-scripts", "--prefer-offline", "--no-audit"]);
  for (const name of ["package.json", "dist"]) {
    fs.cpSync(path.join(CHECKOUT, name), path.join(folder, "node_modules", PLUGIN, name), { recursive: true });
  }
});

describe.each(MATRIX)("%s with %s", (eslint, typescript) => {
  let reports, dryRun, fixed;
  beforeAll(async () => {
    for (const [tool, alias] of Object.entries({ eslint, typescript }))
      linkPackage(folder, tool, path.join(folder, "node_modules", alias));
    writeFiles(folder, {
      ...ofCases("code"),
      "cases/tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, noEmit: true } },
    });
    reports = reportsIn(await lint(folder, "cases", "off", "default"));
    dryRun = await lint(folder, "--config", "project.config.mjs", "--fix-dry-run", "cases");
    fixed = await lint(folder, "--fix", "cases");
  });

  it("reports every case", () => {
    expect(reports).toMatchObject(ofCases("reports"));
  });

  it("writes fixes that compile to precise types", async () => {
    expect(reportsIn(fixed)).toEqual(ofCases("remaining"));
    for (const [name, text] of Object.entries(ofCases("fixed"))) expect(readFile(folder, name)).toContain(text);
    for (const [name, text] of Object.entries(ofCases("after")))
      fs.appendFileSync(path.join(folder, name), `\n${text}`);
    expect(await compile(folder, "--project", "cases", "--skipLibCheck")).toBe("");
  });

  it("compiles a typed config", async () => {
    expect(await compile(folder, "--project", "typed")).toBe("");
  });

  it("fixes the same under --fix-dry-run with `project`", () => {
    expect(dryRun).toEqual(fixed);
  });

  it("asks for strictNullChecks where it is off, which it is by default before TypeScript 6", () => {
    expect(reports["off/arrow.ts"]).toEqual(["strictNullChecks"]);
    const isStrictByDefault = Number.parseInt(versionOf(typescript)) >= 6;
    expect(reports["default/arrow.ts"]).toEqual([isStrictByDefault ? "loose size" : "strictNullChecks"]);
  });
});

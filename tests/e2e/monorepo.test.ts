import path from "node:path";
import { describe, expect, it } from "vitest";
import { COMPILER_OPTIONS, createLinkedProject, eslintConfig, linkPackage } from "./support/projects.js";
import { compile, lint, reportsIn } from "./support/tools.js";

const compilerOptions = { ...COMPILER_OPTIONS, composite: true, rootDir: "src", outDir: "dist" };

const LIBRARY = "packages/library/src/index.ts";
const APP = "packages/app/src/index.ts";
const LIBRARY_REPORTS = { [LIBRARY]: ["loose size"] };
const ALL_REPORTS = { ...LIBRARY_REPORTS, [APP]: ["asserted size()!"] };

function createMonorepo(parserOptions, files = {}) {
  const folder = createLinkedProject({
    "eslint.config.js": eslintConfig(parserOptions),
    "tsconfig.eslint.json": {
      compilerOptions: { ...COMPILER_OPTIONS, paths: { "@acme/*": ["./packages/*/src/index.ts"] } },
      include: ["packages/*/src"],
    },
    "packages/library/package.json": { name: "@acme/library", type: "module", exports: "./dist/index.js" },
    "packages/library/tsconfig.json": { compilerOptions },
    [LIBRARY]: `export function size(id?: string): number | undefined {
  return id === undefined ? undefined : id.length;
}`,
    "packages/app/package.json": { name: "@acme/app", type: "module" },
    "packages/app/tsconfig.json": { compilerOptions, references: [{ path: "../library" }] },
    [APP]: 'import { size } from "@acme/library";\nexport const crash = size()!;',
    ...files,
  });
  linkPackage(folder, "@acme/library", path.join(folder, "packages/library"));
  return folder;
}

describe("a call into a referenced project", () => {
  it("is followed with `projectService`, built or not", async () => {
    const folder = createMonorepo({ projectService: true });
    expect(reportsIn(await lint(folder, "."))).toEqual(ALL_REPORTS);
    await compile(folder, "--build", "packages/app");
    expect(reportsIn(await lint(folder, "."))).toEqual(ALL_REPORTS);
  });

  it("is followed with a `project` that maps the packages to their sources", async () => {
    const folder = createMonorepo({ project: "./tsconfig.eslint.json" });
    expect(reportsIn(await lint(folder, "."))).toEqual(ALL_REPORTS);
  });

  it("reaches only the built declarations with a `project` per package, which tell once they are precise", async () => {
    const folder = createMonorepo({ project: true });
    await compile(folder, "--build", "packages/app");
    expect(reportsIn(await lint(folder, "."))).toEqual(LIBRARY_REPORTS);
    await lint(folder, "--fix", LIBRARY);
    await compile(folder, "--build", "packages/library");
    expect(reportsIn(await lint(folder, "."))).toEqual({ [APP]: ["declaredAbsent size()!"] });
  });
});

describe("a stub in a package that depends on the function", () => {
  const stub = { [APP]: 'import type { size } from "@acme/library";\nexport const stub: typeof size = () => 0;' };

  it("withholds the fix when one `project` holds every package", async () => {
    const folder = createMonorepo({ project: "./tsconfig.eslint.json" }, stub);
    expect(reportsIn(await lint(folder, "."))).toEqual({ [LIBRARY]: ["withheld size"] });
  });

  it("is outside the program that `projectService` gives the function", async () => {
    const folder = createMonorepo({ projectService: true }, stub);
    expect(reportsIn(await lint(folder, "."))).toEqual(LIBRARY_REPORTS);
  });
});

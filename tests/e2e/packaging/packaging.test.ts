import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { configUnder } from "../../docs/pages.js";
import { EXAMPLE, EXAMPLE_REPORTS } from "../support/example.js";
import { run, succeed } from "../support/processes.js";
import { CHECKOUT, createFolder, PLUGIN, writeFiles } from "../support/projects.js";
import { compile, lint, reportsIn, runEslint } from "../support/tools.js";

const NOT_COMMITTED = new Set([".git", "node_modules", "dist", ".corpus"]);
const PEERS = ["eslint", "typescript", "typescript-eslint"].map(
  (name) => `${name}@${createRequire(import.meta.url)(`${name}/package.json`).version}`,
);

/** The working tree as a fresh clone would have it: nothing is built or installed. */
function copyWorkingTree() {
  const folder = createFolder();
  fs.cpSync(CHECKOUT, folder, {
    recursive: true,
    filter: (source) => source === CHECKOUT || !NOT_COMMITTED.has(path.basename(source)),
  });
  return folder;
}

async function installBesideExample(...specifiers) {
  const folder = createFolder({ ...EXAMPLE, "package.json": { type: "module" } });
  await succeed(folder, "npm", ["install", "--save-dev", "--prefer-offline", "--no-audit", ...PEERS, ...specifiers]);
  return folder;
}

describe("from npm pack", () => {
  let tarball, folder;
  beforeAll(async () => {
    const clone = copyWorkingTree();
    fs.symlinkSync(path.join(CHECKOUT, "node_modules"), path.join(clone, "node_modules"), "junction");
    const destination = createFolder();
    await succeed(clone, "npm", ["pack", "--pack-destination", destination]);
    tarball = path.join(destination, fs.readdirSync(destination)[0]);
    folder = await installBesideExample(tarball, "@eslint/markdown@9.0.0");
  });

  it("finds the crash in the example", async () => {
    expect(reportsIn(await lint(folder, "history.ts", "print.ts"))).toEqual(EXAMPLE_REPORTS);
  });

  it.each([
    ["publint", ["--strict"]],
    // A CommonJS config loads the ES module itself, which the `node16` rules that attw applies do not foresee.
    ["attw", ["--ignore-rules", "cjs-resolves-to-esm"]],
  ])("passes %s", async (tool, args) => {
    const { status, stdout, stderr } = await run(CHECKOUT, path.join(CHECKOUT, "node_modules/.bin", tool), [
      tarball,
      ...args,
    ]);
    expect(status, stdout + stderr).toBe(0);
  });

  it("links each rule to a page in the package", async () => {
    const script = `import plugin from "${PLUGIN}";
console.log(JSON.stringify(Object.entries(plugin.rules).map(([name, { meta }]) => [name, meta.docs.url])));`;
    const links = JSON.parse(await succeed(folder, process.execPath, ["--input-type=module", "--eval", script]));
    expect(links).toHaveLength(4);
    for (const [name, url] of links) {
      expect(fileURLToPath(url)).toBe(path.join(folder, "node_modules", PLUGIN, "docs/rules", `${name}.md`));
      expect(fs.readFileSync(new URL(url), "utf8")).toContain(name);
    }
  });

  const imports = `import optionalOutputs from "${PLUGIN}";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";`;
  const languageOptions = "languageOptions: { parser: tseslint.parser, parserOptions: { projectService: true } }";

  it("compiles in a typed eslint.config.ts", async () => {
    writeFiles(folder, {
      "typed/eslint.config.ts": `${imports}
export default defineConfig(optionalOutputs.configs.recommended, {
  plugins: { outputs: optionalOutputs },
  extends: [optionalOutputs.configs.strict],
  ${languageOptions},
});
// @ts-expect-error The names of the configs are typed.
optionalOutputs.configs.missing;`,
      "typed/tsconfig.json": {
        compilerOptions: { module: "nodenext", strict: true, noEmit: true, skipLibCheck: true, types: [] },
      },
    });
    expect(await compile(folder, "--project", "typed")).toBe("");
  });

  it("leaves the code blocks of @eslint/markdown alone under `configs.disabled`, which the error names", async () => {
    const config = configUnder("docs/setup.md", "With a processor");
    writeFiles(folder, {
      "page.md": "```ts\nexport const count: number = 1;\n```\n",
      "markdown.config.js": config,
      "enabled.config.js": config.replace("configs.disabled", "configs.recommended"),
    });
    expect(
      reportsIn(await lint(folder, "--config", "markdown.config.js", "page.md", "history.ts", "print.ts")),
    ).toEqual(EXAMPLE_REPORTS);
    const { stderr } = await runEslint(folder, ["--config", "enabled.config.js", "page.md"]);
    expect(stderr).toContain("use `configs.disabled`");
  });

  const extending = (name) => `${imports}
export default defineConfig({
  plugins: { "${name}": optionalOutputs },
  extends: ["${name}/recommended"],
  ${languageOptions},
});`;
  const commonJs = `const optionalOutputs = require("${PLUGIN}");
const tseslint = require("typescript-eslint");
module.exports = [{ ...optionalOutputs.configs.recommended, ${languageOptions} }];`;

  it.each([
    ["string `extends`", "string.config.js", extending("optional-outputs"), "optional-outputs"],
    ["string `extends` under another name", "renamed.config.js", extending("outputs"), "outputs"],
    ["a CommonJS config", "common.config.cjs", commonJs, "optional-outputs"],
  ])("works with %s", async (_, name, config, namespace) => {
    writeFiles(folder, { [name]: config });
    const results = await lint(folder, "--config", name, "history.ts", "print.ts");
    expect(reportsIn(results)).toEqual(EXAMPLE_REPORTS);
    expect(results["print.ts"].messages[0].ruleId).toBe(`${namespace}/prefer-precise-signature`);
  });
});

describe("from a git URL", () => {
  let folder;
  beforeAll(async () => {
    const repository = copyWorkingTree();
    const settings = ["user.name=Test", "user.email=test@example.invalid", "commit.gpgSign=false"];
    const git = (...args) => succeed(repository, "git", [...settings.flatMap((each) => ["-c", each]), ...args]);
    await git("init");
    await git("add", "--all");
    await git("commit", "--message", "Working tree");
    folder = await installBesideExample(`git+${pathToFileURL(repository).href}`);
  });

  it("finds the crash in the example", async () => {
    expect(reportsIn(await lint(folder, "history.ts", "print.ts"))).toEqual(EXAMPLE_REPORTS);
  });
});

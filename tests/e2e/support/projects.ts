import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll } from "vitest";

export const CHECKOUT = path.resolve(import.meta.dirname, "../../..");
export const PLUGIN = "eslint-plugin-optional-outputs";

const TOOLS = [
  "eslint",
  "typescript",
  "typescript-eslint",
  "@typescript-eslint/parser",
  "svelte",
  "svelte-eslint-parser",
  "vue-eslint-parser",
];

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "optional-outputs-")));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

/** A new folder outside the checkout, which lasts until the test file ends. */
export function createFolder(files = {}) {
  const folder = fs.mkdtempSync(path.join(scratch, "project-"));
  writeFiles(folder, files);
  return folder;
}

/** Content that is not text is written as JSON. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
}

export function readFile(folder, name) {
  return fs.readFileSync(path.join(folder, name), "utf8");
}

export function readFolder(folder) {
  return Object.fromEntries(fs.readdirSync(folder).map((name) => [name, readFile(folder, name)]));
}

export function linkPackage(folder, name, target) {
  const link = path.join(folder, "node_modules", name);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.rmSync(link, { force: true });
  fs.symlinkSync(target, link, "junction");
}

/** A project that uses the built plugin and the checkout's tools, so it needs no install. */
export function createLinkedProject(files) {
  const folder = createFolder({ "package.json": { type: "module" }, ...files });
  linkPackage(folder, PLUGIN, CHECKOUT);
  for (const name of TOOLS) linkPackage(folder, name, path.join(CHECKOUT, "node_modules", name));
  return folder;
}

export const COMPILER_OPTIONS = { target: "es2022", lib: ["es2022"], module: "nodenext", types: [], strict: true };

/** Under `strict`, so that a function is reported whether or not a caller asserts its output. */
export function eslintConfig(parserOptions) {
  return `import optionalOutputs from "${PLUGIN}";
import tseslint from "typescript-eslint";

export default [
  { ignores: ["**/dist"] },
  optionalOutputs.configs.strict,
  { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser, parserOptions: ${JSON.stringify(parserOptions)} } },
];`;
}

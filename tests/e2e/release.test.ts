// What the users of release 0.1.0 have in their configs and in their code.
import { createRequire } from "node:module";
import { describe, expect, it } from "vitest";
import { read } from "../docs/pages.js";
import { lint } from "../support/lint.js";
import { compileErrors, createProgram } from "../support/program.js";
import { succeed } from "./support/processes.js";
import { createLinkedProject, PLUGIN } from "./support/projects.js";
import { runEslint } from "./support/tools.js";

const RULES = ["no-output-assertion", "no-unrequested-output", "no-unsound-signature", "prefer-precise-signature"];

const plugin = createRequire(import.meta.url)(PLUGIN);

it("`import` and `require` give the same plugin, with the four rules", async () => {
  const folder = createLinkedProject({
    "load.js": `import { createRequire } from "node:module";
import plugin from "${PLUGIN}";
console.log(JSON.stringify([plugin === createRequire(import.meta.url)("${PLUGIN}"), Object.keys(plugin.rules)]));`,
  });
  expect(JSON.parse(await succeed(folder, process.execPath, ["load.js"]))).toEqual([true, RULES]);
});

it.each(["recommended", "strict"])("`configs.%s` makes each rule an error in TypeScript files", (name) => {
  const { files, plugins, rules } = plugin.configs[name];
  expect(files.slice(0, 4)).toEqual(["**/*.ts", "**/*.tsx", "**/*.mts", "**/*.cts"]);
  expect(plugins["optional-outputs"]).toBe(plugin);
  expect(RULES.map((rule) => [rules[`optional-outputs/${rule}`]].flat()[0])).toEqual(RULES.map(() => "error"));
});

describe("beside components, `configs.recommended`", () => {
  const lintBeside = (...configs) => {
    const folder = createLinkedProject({
      "eslint.config.js": `import plugin from "${PLUGIN}";
import vueParser from "vue-eslint-parser";
export default [plugin.configs.recommended, ${configs}];`,
      "First.vue": "<script>export default {};</script>",
      "Second.vue": "<script>export default {};</script>",
      "Third.svelte": "<script>let count = 0;</script>",
    });
    return runEslint(folder, ["."]);
  };

  it("has none linted that was not before", async () => {
    expect(await lintBeside()).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  it("passes those without types, and says once why no rule ran", async () => {
    const { status, stdout, stderr } = await lintBeside(
      '{ files: ["**/*.vue"], languageOptions: { parser: vueParser } }',
    );
    expect([status, stdout]).toEqual([0, ""]);
    expect(stderr.match(/No optional-outputs rule ran on .*\.vue.*needs type information/g)).toHaveLength(1);
  });
});

describe("an option works on its own", () => {
  const reportsWith = (code, rule, setting) => lint(code, { rules: { [`optional-outputs/${rule}`]: setting } });

  it.each([
    ["overloads", "(b: Moment): [number];"],
    ["conditional", " extends Moment ? number : "],
  ])("style: %s", (style, signature) => {
    const code = "export function f(b?: Moment): [number | undefined] { return [b?.at]; }";
    expect(reportsWith(code, "prefer-precise-signature", ["error", { style }])[0].fix.text).toContain(signature);
  });

  it.each([
    [
      "checkNullableParameters",
      "prefer-precise-signature",
      "export function f(b: Moment | null): number | null { return b && b.at; }",
    ],
    [
      "requireProof",
      "no-unsound-signature",
      `export function f(b: Moment): Difference;
      export function f(b?: Moment): Difference | undefined;
      export function f(b?: Moment): Difference | undefined { return b && lookUp(b); }`,
    ],
  ])("%s, which `strict` sets", (option, rule, code) => {
    const settings = ["error", ["error", { [option]: true }], plugin.configs.strict.rules[`optional-outputs/${rule}`]];
    expect(settings.map((setting) => reportsWith(code, rule, setting).length)).toEqual([0, 1, 1]);
  });
});

// The fixtures are the release's own output, on which it had nothing left to report. A `////` line starts a file.
it.each(["overloads", "conditional"])("`recommended` accepts what the release's `--fix` wrote as %s", (style) => {
  const sections = read(`tests/e2e/fixtures/fixed-by-0.1.0-${style}.txt`).matchAll(
    /^\/{4} (.*)\n((?:(?!\/{4}).*\n)*)/gm,
  );
  const files = Object.fromEntries([...sections].map(([, name, text]) => [name, text]));
  expect(Object.keys(files).length).toBeGreaterThan(50);
  expect(compileErrors(createProgram(files))).toEqual([]);
  const reports = lint(files, { rules: plugin.configs.recommended.rules });
  expect(reports.map(({ file, message }) => `${file}: ${message}`)).toEqual([]);
});

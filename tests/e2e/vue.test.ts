import { beforeAll, describe, expect, it } from "vitest";
import { configUnder } from "../docs/pages.js";
import { COMPILER_OPTIONS, createLinkedProject } from "./support/projects.js";
import { loose, precise } from "./support/size.js";
import { lint, reportsIn } from "./support/tools.js";

const CONFIG = configUnder("docs/setup.md", "In Vue");

const template = `<template>
  <p @click="(event) => event">{{ crash }} é</p>
</template>
`;
const exported = (code) => code.replaceAll("function", "export function");
const script = (code) => `<script lang="ts">\n${code}\n</script>\n`;
const setup = (code) => `<script setup lang="ts">\n${code}\n</script>\n`;

const LAYOUTS = {
  "Script.vue": (fn, uses) => template + script(`${exported(fn)}\n${uses}`),
  "Setup.vue": (fn, uses) => setup(`${fn}\n${uses}`) + template,
  "Both.vue": (fn, uses) => template + script(exported(fn)) + setup(uses),
  "SetupFirst.vue": (fn, uses) => setup(uses) + template + script(exported(fn)),
  "BothInSetup.vue": (fn, uses) =>
    script("export default {};") + template + setup(`${fn}\nimport "./size.js";\nexport type Id = string;\n${uses}`),
};
const usesWith = (assertion) => `const crash = size()!;\nconst needless = size("id")${assertion};`;

describe("Vue components", () => {
  let folder, results, fixed;
  beforeAll(async () => {
    folder = createLinkedProject({
      ...Object.fromEntries(Object.entries(LAYOUTS).map(([name, layout]) => [name, layout(loose, usesWith("!"))])),
      "Importer.vue": template + setup('import { size } from "./size.js";\nconst crash = size()!;'),
      "NoScript.vue": template,
      "Plain.vue": `<script setup>
import { size } from "./size.js";
function pair(flag = false) {
  return { id: "", size: flag ? 1 : undefined };
}
pair(true).size?.toFixed();
size()?.toFixed();
</script>`,
      "Assigner.vue": template + setup('import { pad } from "./pad.js";\nlet text = pad(1);\ntext = undefined;'),
      "pad.ts":
        'export function pad(width?: number): string | undefined { return width === undefined ? undefined : ""; }\npad(1)!;',
      "size.ts": exported(loose),
      "eslint.config.js": CONFIG,
      "tsconfig.json": { compilerOptions: COMPILER_OPTIONS, include: ["*.ts", "*.vue"] },
    });
    results = await lint(folder, ".");
    fixed = await lint(folder, "--fix-dry-run", ".");
  });

  it.each(Object.keys(LAYOUTS))("%s is reported at the right positions", (name) => {
    expect(reportsIn(results)[name].toSorted()).toEqual([
      "asserted size()!",
      "loose size",
      'looseSignature size("id")!',
    ]);
    const { messages, source } = results[name];
    const line = source.split("\n").findIndex((text) => text.includes("function size")) + 1;
    expect(messages.find(({ messageId }) => messageId === "looseSignature").message).toContain(`(line ${line})`);
  });

  it.each(Object.entries(LAYOUTS))("%s is fixed at the right positions", (name, layout) => {
    expect(fixed[name].output).toBe(layout(precise, usesWith("")));
    expect(reportsIn(fixed)[name]).toEqual(["asserted size()!"]);
  });

  it("follows a call into a TypeScript file", () => {
    expect(reportsIn(results)["Importer.vue"]).toEqual(["asserted size()!"]);
  });

  it("reports calls in a script that is not TypeScript, and writes no types there", () => {
    expect(reportsIn(results)["Plain.vue"]).toEqual([expect.stringContaining("size()")]);
    expect(fixed["Plain.vue"].output).toBeUndefined();
  });

  it("is named with the line in its file, whether or not it has been linted", async () => {
    for (const { "pad.ts": pad } of [results, await lint(folder, "pad.ts")])
      expect(pad.messages[0].message).toContain("Assigner.vue:7 ");
  });

  it("leaves a component without a script alone", () => {
    expect(results["NoScript.vue"].messages).toEqual([]);
  });
});

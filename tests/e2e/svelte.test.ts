import { beforeAll, describe, expect, it } from "vitest";
import { configUnder } from "../docs/pages.js";
import { COMPILER_OPTIONS, createLinkedProject } from "./support/projects.js";
import { loose, precise } from "./support/size.js";
import { lint, reportsIn } from "./support/tools.js";

const script = (code, attributes = "") => `<script ${attributes}lang="ts">\n${code}\n</script>\n`;

// Each has one call that crashes, and one whose assertion the fix lets go.
const LAYOUTS = {
  "Script.svelte": (fn, crash, safe) => `${script(`${fn}\nconst a = ${crash}, b = ${safe};`)}<p>é {a} {b}</p>`,
  "Module.svelte": (fn, crash, safe) =>
    `<p>é</p>\n${script(fn, "module ")}${script(`const a = ${crash}, b = ${safe};`)}`,
  "Reactive.svelte": (fn, crash, safe) => script(`$: a = ${crash};\n$: b = ${safe};\n${fn}`),
  "Runes.svelte": (fn, crash, safe) =>
    script(`let { id }: { id: string } = $props();\nconst a = $derived(${crash}), b = $derived(${safe});\n${fn}`),
  "Markup.svelte": (fn, crash, safe) => `<p title={String(${crash})}>{${safe}}</p>\n${script(fn)}`,
  // The parser repeats these expressions.
  "Blocks.svelte": (fn, crash, safe) => `${script(fn)}{#await ${crash} then a}{@const b = ${safe}}{a}{b}{/await}`,
};

describe("Svelte components", () => {
  let results, fixed;
  beforeAll(async () => {
    const folder = createLinkedProject({
      ...Object.fromEntries(
        Object.entries(LAYOUTS).map(([name, layout]) => [name, layout(loose, "size()!", 'size("id")!')]),
      ),
      "Importer.svelte": `<p>é</p>\n${script('import { size } from "./size.js";\n$: twice = 2;\nconst crash = size()!;\nlet count = size("id");\ncount = undefined;')}`,
      "NoScript.svelte": "<p>é</p>",
      "size.ts": `export ${loose}\nsize("id")!;`,
      "eslint.config.js": configUnder("docs/setup.md", "In Svelte"),
      "tsconfig.json": { compilerOptions: COMPILER_OPTIONS, include: ["*.ts", "*.svelte"] },
    });
    [results, fixed] = await Promise.all([lint(folder, "."), lint(folder, "--fix-dry-run", ".")]);
  });

  it.each(Object.keys(LAYOUTS))("%s is reported at the right positions", (name) => {
    expect(reportsIn(results)[name].toSorted()).toEqual([
      "asserted size()!",
      "loose size",
      'looseSignature size("id")!',
    ]);
  });

  it.each(Object.entries(LAYOUTS))("%s is fixed at the right positions", (name, layout) => {
    expect(fixed[name].output).toBe(layout(precise, "size()!", 'size("id")'));
    expect(reportsIn(fixed)[name]).toEqual(["asserted size()!"]);
  });

  it("follows a call into a TypeScript file, whose report names the line in the component", () => {
    expect(reportsIn(results)["Importer.svelte"]).toEqual(["asserted size()!"]);
    expect(results["size.ts"].messages[0].message).toContain("Importer.svelte:7 ");
  });

  it("leaves a component without a script alone", () => {
    expect(results["NoScript.svelte"].messages).toEqual([]);
  });
});

// With `parserOptions.project` in CI, the parser gives every pass after the first a program of one file.
import { describe, expect, it } from "vitest";
import { succeed } from "./support/processes.js";
import { COMPILER_OPTIONS, createLinkedProject, eslintConfig } from "./support/projects.js";
import { lint, reportsIn } from "./support/tools.js";

const body = `(id?: string): number | undefined {
  return id === undefined ? undefined : id.length;
}`;

/** A fix in each of these files forces a later pass over it. */
const fixable = `export function size${body}\n`;

const FILES = {
  "library.ts": `${fixable}export const needless = size("id")!;`,
  "caller.ts": `import { size as imported } from "./library.js";
${fixable}export const crash = imported()!;`,
  "withheld.ts": `${fixable}export function stubbed${body}`,
  "base.ts": `${fixable}export class Base {
  measure${body}
}
export const overridden = (base: Base) => base.measure()!;`,
  "users.ts": `import { Base } from "./base.js";
import type { stubbed } from "./withheld.js";
import "first";
import "second";
export const stub: typeof stubbed = () => undefined;
export class Derived extends Base {
  override measure(): number {
    return 0;
  }
}`,
  "promise.ts": `${fixable}export async function load(id?: string): Promise<number | undefined> {
  return size(id);
}
export const crash = async () => (await load())!;`,
  // TypeScript treats the second copy of a package as a stand-in for the first.
  ...packageWithOwnCopy("first"),
  ...packageWithOwnCopy("second"),
  "tsconfig.json": { compilerOptions: COMPILER_OPTIONS },
  "eslint.config.js": eslintConfig({ project: true }),
  "service.config.js": eslintConfig({ projectService: true }),
};

function packageWithOwnCopy(name) {
  return {
    [`node_modules/${name}/index.d.ts`]: 'export * from "shared";',
    [`node_modules/${name}/node_modules/shared/index.d.ts`]: "export declare const shared: number;",
    [`node_modules/${name}/node_modules/shared/package.json`]: { name: "shared", version: "1.0.0" },
  };
}

describe("later fix passes with `project`", () => {
  it("see the whole program under --fix-dry-run", async () => {
    const folder = createLinkedProject(FILES);
    const results = await lint(folder, "--fix-dry-run", ".");
    expect(reportsIn(results)).toEqual({
      "caller.ts": ["asserted imported()!"],
      "promise.ts": ["asserted (await load())!"],
      "withheld.ts": ["withheld stubbed"],
    });
    expect(results["library.ts"].output).toContain('needless = size("id");');
    expect(results["withheld.ts"].output.match(/function stubbed/g)).toHaveLength(1);
    expect(results).toEqual(await lint(folder, "--fix-dry-run", "--config", "service.config.js", "."));
  });

  it("see the fixes that a caller of the API has written", async () => {
    const folder = createLinkedProject({
      ...FILES,
      "later.ts": 'import { size } from "./library.js";\nexport const needless = size("id")!;',
      "fix-twice.js": `import { ESLint } from "eslint";
const eslint = new ESLint({ fix: true });
// One call would lint its files in the order in which they happen to be read.
await ESLint.outputFixes([...(await eslint.lintFiles("later.ts")), ...(await eslint.lintFiles("library.ts"))]);
const [{ messages, output }] = await eslint.lintFiles("later.ts");
console.log(JSON.stringify({ messages, output }));`,
    });
    expect(JSON.parse(await succeed(folder, process.execPath, ["fix-twice.js"]))).toEqual({
      messages: [],
      output: 'import { size } from "./library.js";\nexport const needless = size("id");',
    });
  });
});

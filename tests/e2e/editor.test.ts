import fs from "node:fs";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { openEditor } from "./support/editor.js";
import { COMPILER_OPTIONS, createLinkedProject, eslintConfig } from "./support/projects.js";

const SOURCES = {
  "size.ts": `export function size(id?: string): number | undefined {
  return id === undefined ? undefined : id.length;
}
`,
  "caller.ts": `import { size } from "./size.js";
export const crash = size()! + 1;
export const safe = size("id")! + 1;
`,
};

describe("the ESLint language server", () => {
  let editor;
  beforeAll(async () => {
    editor = await openEditor(
      createLinkedProject({
        ...SOURCES,
        "tsconfig.json": { compilerOptions: COMPILER_OPTIONS },
        "eslint.config.js": eslintConfig({ projectService: true }),
      }),
    );
    for (const name of Object.keys(SOURCES)) await editor.open(name);
  });
  beforeEach(async () => {
    for (const [name, text] of Object.entries(SOURCES)) {
      await editor.type(name, text);
      await editor.diagnostics(name);
    }
  });
  afterAll(() => editor?.close());

  const squiggles = async (name) =>
    (await editor.diagnostics(name)).map(({ code, range }) => [code.split("/")[1], editor.textIn(name, range)]);

  async function choose(name, index, title) {
    const actions = await editor.actions(name, (await editor.diagnostics(name))[index]);
    expect(actions.map((action) => action.title)).toContainEqual(expect.stringContaining(title));
    await editor.apply(
      name,
      actions.find((action) => action.title.includes(title)),
    );
  }

  it("underlines just the name or the assertion", async () => {
    expect(await squiggles("size.ts")).toEqual([["prefer-precise-signature", "size"]]);
    expect(await squiggles("caller.ts")).toEqual([
      ["no-unrequested-output", "size()!"],
      ["no-output-assertion", 'size("id")!'],
    ]);
  });

  it("offers the quick fix, and then one for the caller's assertion", async () => {
    await choose("size.ts", 0, "Fix this optional-outputs/prefer-precise-signature problem");
    expect(editor.textOf("size.ts")).toContain("export function size(id: string): number;\n");
    expect(await squiggles("size.ts")).toEqual([]);

    await choose("caller.ts", 1, "Fix this optional-outputs/no-output-assertion problem");
    expect(editor.textOf("caller.ts")).toContain('safe = size("id") + 1;');
    expect(await squiggles("caller.ts")).toEqual([["no-unrequested-output", "size()!"]]);
  });

  it("offers the other style as a suggestion", async () => {
    await choose("size.ts", 0, "Add a generic signature with a conditional return type");
    expect(editor.textOf("size.ts")).toMatch(/^export function size<\w+ extends/);
    expect(await squiggles("size.ts")).toEqual([]);
  });

  it("links to the rule's page", async () => {
    const [diagnostic] = await editor.diagnostics("caller.ts");
    expect(fs.readFileSync(new URL(diagnostic.codeDescription.href), "utf8")).toContain("no-unrequested-output");
    expect((await editor.actions("caller.ts", diagnostic)).map(({ title }) => title)).toContain(
      "Show documentation for optional-outputs/no-unrequested-output",
    );
  });

  it("changes the callers' reports after an unsaved edit to the function", async () => {
    await editor.type("size.ts", SOURCES["size.ts"].replace("? undefined : id.length", "? 0 : undefined"));
    await editor.diagnostics("size.ts");
    expect(await squiggles("caller.ts")).toEqual([
      ["no-output-assertion", "size()!"],
      ["no-unrequested-output", 'size("id")!'],
    ]);
  });
});

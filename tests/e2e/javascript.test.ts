import { expect, it } from "vitest";
import { configUnder } from "../docs/pages.js";
import { COMPILER_OPTIONS, createLinkedProject } from "./support/projects.js";
import { lint, reportsIn } from "./support/tools.js";

it("a JavaScript file gets the reports on calls, and no TypeScript", async () => {
  const folder = createLinkedProject({
    "eslint.config.js": configUnder("docs/setup.md", "In JavaScript files"),
    "tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, allowJs: true, noEmit: true }, include: ["src"] },
    "src/size.js": `/**
 * @param {string} [id]
 * @returns {[string, number | undefined]}
 */
export function size(id) {
  return ["", id?.length];
}
size()[1]?.toFixed();
/** @type {number} */ (size()[1]).toFixed();`,
  });
  const results = await lint(folder, "--fix-dry-run", "src");
  expect(reportsIn(results)).toEqual({ "src/size.js": ["dereferenced size()[1]", "asserted (size()[1])"] });
  expect(results["src/size.js"].output).toBeUndefined();
});

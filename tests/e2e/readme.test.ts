import { expect, it } from "vitest";
import { createLinkedProject, readFile } from "./support/projects.js";
import { lint } from "./support/tools.js";
import { examplesIn, markedLines } from "../docs/pages.js";

it("the README's example, in the README's project, gets the reports and the fix that it shows", async () => {
  const [problem, signatures] = examplesIn("README.md");
  const folder = createLinkedProject({
    // As `npm init -y` leaves it, so the example is a script that shares its names with the DOM.
    "package.json": {},
    "tsconfig.json": examplesIn("README.md", "json")[0].code,
    "eslint.config.mjs": examplesIn("README.md", "js")[0].code,
    "example.ts": problem.code,
  });
  const { messages } = (await lint(folder, "."))["example.ts"];
  expect(messages.map(({ line }) => line)).toEqual(markedLines(problem.code));
  await lint(folder, "--fix", ".");
  expect(readFile(folder, "example.ts")).toContain(signatures.code);
});

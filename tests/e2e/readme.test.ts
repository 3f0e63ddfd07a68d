import { expect, it } from "vitest";
import { examplesIn } from "../docs/pages.js";
import { createLinkedProject, readFile } from "./support/projects.js";
import { runEslint } from "./support/tools.js";

it("the README's examples, in the README's project, get the output and the fix that it shows", async () => {
  const [crash, safe, signatures, contradicted] = examplesIn("README.md").map(({ code }) => code);
  const folder = createLinkedProject({
    // As `npm init -y` leaves it, so the example is a script that shares its names with the DOM.
    "package.json": {},
    "tsconfig.json": examplesIn("README.md", "json")[0].code,
    "eslint.config.mjs": examplesIn("README.md", "js")[0].code,
    "example.ts": crash + safe + contradicted,
  });
  const { stdout } = await runEslint(folder, ["--no-color", "."]);
  expect(examplesIn("README.md", "console")[0].code).toBe(
    `$ npx eslint .\n${stdout.replace(folder, "/app").trimEnd()}\n`,
  );
  await runEslint(folder, ["--fix", "."]);
  expect(readFile(folder, "example.ts")).toContain(signatures);
  expect(readFile(folder, "example.ts")).toContain(safe.replace("!", ""));
});

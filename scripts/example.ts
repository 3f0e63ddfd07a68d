// Lints examples/, then shows what `--fix` would write there. It changes no file.
import fs from "node:fs";
import path from "node:path";
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { ESLint } from "eslint";

const root = path.resolve(import.meta.dirname, "..");
const cwd = path.join(root, "examples");

const eslint = new ESLint({ cwd });
const formatter = await eslint.loadFormatter("stylish");
console.log(await formatter.format(await eslint.lintFiles(".")));

console.log("What `eslint --fix` would write:\n");
for (const { filePath, output } of await new ESLint({ cwd, fix: true }).lintFiles(".")) {
  if (output === undefined) continue;
  const name = path.relative(root, filePath);
  const before = fs.readFileSync(filePath, "utf8");
  console.log(
    createTwoFilesPatch(name, name, before, output, undefined, undefined, { headerOptions: FILE_HEADERS_ONLY }),
  );
}

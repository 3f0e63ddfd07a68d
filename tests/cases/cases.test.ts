import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { expectSafeFix } from "../support/fixes.js";
import { lint } from "../support/lint.js";

// A line that ends in `// fixed: rule` is reported until the fix has run, and one with `// error: rule` stays reported.
const marked = (files, kinds) =>
  Object.entries(files).flatMap(([file, text]) =>
    text.split("\n").flatMap((line, index) => {
      const rule = new RegExp(`// (?:${kinds}): ([a-z-]+)`).exec(line)?.[1];
      return rule ? `${file}:${index + 1} ${rule}` : [];
    }),
  );
const reported = (files) => lint(files).map(({ file, line, rule }) => `${file}:${line} ${rule}`);

describe.each(["core", "fixes"])("the %s project", (name) => {
  const folder = path.join(import.meta.dirname, "fixtures", name);
  const files = Object.fromEntries(
    fs.readdirSync(folder).map((file) => [file, fs.readFileSync(path.join(folder, file), "utf8")]),
  );

  it("gets the marked reports", () => {
    expect(reported(files)).toEqual(marked(files, "fixed|error"));
  });

  it("gets the same reports in reverse file order", () => {
    const reversed = Object.fromEntries(Object.entries(files).reverse());
    expect(reported(reversed).sort()).toEqual(reported(files).sort());
  });

  it("keeps only the errors once it is fixed", () => {
    const fixed = expectSafeFix(files);
    expect(reported(fixed)).toEqual(marked(fixed, "error"));
  });
});

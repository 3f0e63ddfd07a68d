import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { expectSafeFix } from "../support/fixes.js";
import { lint } from "../support/lint.js";
import { compileErrors, sharedProgram } from "../support/program.js";

// Each folder in fixtures/ is a project, linted with `recommended`. It may have a tsconfig.json, and an options.json
// for prefer-precise-signature. Any report that no marker allows fails the test.
//   // fixed: RULE    reported on this line, and gone after `--fix`
//   // error: RULE    reported on this line, before and after `--fix`
//   // maybe: RULE    may be reported on this line or not
//   // after: TYPE    once fixed, the constant declared on this line has exactly this type
//   // hover: TEXT    once fixed, hovering over the first callee on this line shows this text
//   // rejects: CODE  on a line of its own: once fixed, this statement is a compile error
const FIXTURES = path.join(import.meta.dirname, "fixtures");

const marked = (files, kinds) =>
  Object.entries(files)
    .flatMap(([file, text]) =>
      text.split("\n").flatMap((line, index) => {
        const markers = [...line.matchAll(new RegExp(`// (?:${kinds}): ([a-z-]+)`, "g"))];
        return markers.map(([, rule]) => `${file}:${index + 1} ${rule}`);
      }),
    )
    .sort();

function readProject(folder) {
  const names = fs.readdirSync(folder);
  const read = (name) => fs.readFileSync(path.join(folder, name), "utf8");
  const json = (name) => (names.includes(name) ? JSON.parse(read(name)) : {});
  const { options } = ts.convertCompilerOptionsFromJson(json("tsconfig.json").compilerOptions, folder);
  return {
    files: Object.fromEntries(names.filter((name) => /\.tsx?$/.test(name)).map((name) => [name, read(name)])),
    settings: {
      checkUnassertedOutputs: false,
      ...json("options.json"),
      compilerOptions: { lib: undefined, ...options },
    },
  };
}

describe.each(fs.readdirSync(FIXTURES))("the %s project", (name) => {
  const { files, settings } = readProject(path.join(FIXTURES, name));
  let original;
  const reportsOn = (project) => (project === files ? (original ??= lint(files, settings)) : lint(project, settings));
  const reported = (project) =>
    reportsOn(project)
      .map(({ file, line, rule }) => `${file}:${line} ${rule}`)
      .sort();
  const reportedForCertain = (project) => reported(project).filter((each) => !marked(project, "maybe").includes(each));

  it("compiles", () => {
    expect(compileErrors(sharedProgram(files, settings.compilerOptions))).toEqual([]);
  });

  it("gets the marked reports", () => {
    expect(reportedForCertain(files)).toEqual(marked(files, "fixed|error"));
  });

  it("gets messages of about 200 characters at most", () => {
    expect(reportsOn(files).flatMap(({ message }) => (message.length > 220 ? message : []))).toEqual([]);
  });

  it("gets the same reports in reverse file order", () => {
    expect(reported(Object.fromEntries(Object.entries(files).reverse()))).toEqual(reported(files));
  });

  it("keeps only the errors once it is fixed", () => {
    const hasFix = reportsOn(files).some(({ fix }) => fix);
    const fixed = hasFix ? expectSafeFix(files, settings, reportsOn(files)) : files;
    expect(reportedForCertain(fixed)).toEqual(marked(fixed, "error"));
  });
});

import type { TSESLint } from "@typescript-eslint/utils";
import type ts from "typescript";
import { getOrCreate } from "../../analysis/program/memoize.js";
import { findAll, isImplementation, type Implementation } from "../../analysis/program/syntax.js";
import type { TypedFile } from "./typed-file.js";

const functionsByFile = new WeakMap<ts.SourceFile, readonly Implementation[]>();

/** Every function that has a body and a parameter. Not from ESLint's tree, which can be of older text. */
export function functionsIn({ source }: TypedFile): readonly Implementation[] {
  return getOrCreate(functionsByFile, source, () =>
    findAll(source, isImplementation).filter(({ parameters }) => parameters.length > 0),
  );
}

export function onFunction(file: TypedFile, check: (fn: Implementation) => void): TSESLint.RuleListener {
  return {
    Program() {
      for (const fn of functionsIn(file)) check(fn);
    },
  };
}

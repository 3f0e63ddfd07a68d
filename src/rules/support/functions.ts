import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { isImplementation, type Implementation } from "../../analysis/program/syntax.js";
import type { TypedFile } from "./typed-file.js";

/** Listens for every function that has a body and a parameter. */
export function onFunction(file: TypedFile, check: (fn: Implementation) => void): TSESLint.RuleListener {
  const visit = (node: TSESTree.FunctionLike): void => {
    const fn = node.params.length > 0 ? file.typeScriptNode(node) : undefined;
    if (fn && isImplementation(fn)) check(fn);
  };
  return { ArrowFunctionExpression: visit, FunctionDeclaration: visit, FunctionExpression: visit };
}

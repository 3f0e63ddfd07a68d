import ts from "typescript";
import { getOrCreate } from "../../program/memoize.js";
import { nodesOfKind } from "../../program/syntax/file-index.js";
import { type Implementation, isImplementation } from "../../program/syntax/nodes.js";
import type { TypedFile } from "./typed-file.js";

const FUNCTIONS = [
  ts.SyntaxKind.FunctionDeclaration,
  ts.SyntaxKind.MethodDeclaration,
  ts.SyntaxKind.FunctionExpression,
  ts.SyntaxKind.ArrowFunction,
];

const functionsByFile = new WeakMap<ts.SourceFile, readonly Implementation[]>();

/** Every function that has a body and a parameter. Not from ESLint's tree, which can be of older text. */
export function functionsIn({ source }: TypedFile): readonly Implementation[] {
  return getOrCreate(functionsByFile, source, () =>
    nodesOfKind(source, ...FUNCTIONS)
      .filter(isImplementation)
      .filter(({ parameters }) => parameters.length > 0)
      .sort((left, right) => left.pos - right.pos),
  );
}

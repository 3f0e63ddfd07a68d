import ts from "typescript";
import { getOrCreate } from "../memoize.js";
import { nodesOfKind } from "./file-index.js";
import { isLogical, outermostWrapper } from "./nodes.js";
import { isTested } from "./reads-and-writes.js";
import { alternativesOf } from "./return-values.js";

/** After `if (count ?? fallback) return`, the compiler takes `count` for `undefined`, though it may be `0`. */
export function mayBeMisnarrowed(reference: ts.Node): boolean {
  const file = reference.getSourceFile();
  const operands = getOrCreate(misnarrowedByFile, file, () =>
    nodesOfKind(file, ts.SyntaxKind.BinaryExpression)
      .filter(isLogical)
      .filter((node) => node.operatorToken.kind === ts.SyntaxKind.QuestionQuestionToken && isCondition(node))
      .flatMap(({ left }) => alternativesOf(left).map((operand) => operand.getText())),
  );
  return operands.length > 0 && operands.includes(reference.getText());
}

const misnarrowedByFile = new WeakMap<ts.SourceFile, readonly string[]>();

function isCondition(node: ts.Node): boolean {
  const operand = outermostWrapper(node);
  const { parent } = operand;
  const isLeftOfOr =
    isLogical(parent) && parent.left === operand && parent.operatorToken.kind === ts.SyntaxKind.BarBarToken;
  return isLeftOfOr || isTested(node);
}

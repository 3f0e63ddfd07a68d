import ts from "typescript";
import { BOUNDS } from "../../../program/bounds.js";
import { isAssignment, isRelational } from "../../../program/syntax/nodes.js";
import { mayHaveEffect } from "../../../program/syntax/operands.js";
import * as Kind from "../../../program/types/kinds.js";
import { literalIn, order } from "../conditions/comparisons.js";
import { isBranching } from "../conditions/conditions.js";
import type { Frame } from "../frame.js";
import { isRelevant, join, plain, standingIn, type Value } from "../memory/values.js";
import { noteWanted } from "../resolution.js";
import { targetOf } from "./assignments.js";
import { evaluate } from "./expressions.js";

const { SyntaxKind } = ts;

const NUMERIC = Kind.NUMBER | Kind.BIGINT;

const FOLDED = new Map<ts.SyntaxKind, (left: number, right: number) => number>([
  [SyntaxKind.AmpersandToken, (left, right) => left & right],
  [SyntaxKind.BarToken, (left, right) => left | right],
  // `depth - 1`. A countdown that went on past zero would ask for new runs without end.
  [SyntaxKind.MinusToken, (left, right) => (left > 0 && left <= BOUNDS.placeDepth && right > 0 ? left - right : NaN)],
]);

export function evaluateArithmetic(frame: Frame, node: ts.BinaryExpression): Value {
  // A long concatenation leans left, and a loop keeps it off the stack.
  const chain: ts.BinaryExpression[] = [];
  let first: ts.Expression = node;
  for (; ts.isBinaryExpression(first) && !isBranching(first) && !isAssignment(first); first = first.left)
    chain.push(first);
  return chain.reduceRight(
    (left, operation) => {
      frame.mayThrow();
      const right = evaluate(frame, operation.right);
      frame.mayThrow();
      return operate(frame, left, operation, right);
    },
    evaluate(frame, first),
  );
}

function operate(frame: Frame, left: Value, operation: ts.BinaryExpression, right: Value): Value {
  const { kind } = operation.operatorToken;
  if (isRelational(operation)) return order(frame, left, kind, right);
  // In a loop, a countdown would make a new value on each pass.
  const fold = frame.loopDepth === 0 || kind !== SyntaxKind.MinusToken ? FOLDED.get(kind) : undefined;
  if (fold) noteWanted(frame, join(left, right));
  // `flags & Flags.Size` tests a key, and `Flags.Size | Flags.Owner` makes one. `| 0` only rounds.
  const isWorthAsking =
    isRelevant(left) ||
    isRelevant(right) ||
    (kind === SyntaxKind.BarToken && operation.right.getText() !== "0" && !mayHaveEffect(operation));
  const [one, other] = fold && isWorthAsking ? [literalIn(frame, left), literalIn(frame, right)] : [];
  const result = fold && typeof one === "number" && typeof other === "number" ? fold(one, other) : NaN;
  if (!Number.isNaN(result)) return standingIn(frame, frame.literal(result));
  return plain(kind === SyntaxKind.PlusToken ? Kind.STRING | NUMERIC : NUMERIC);
}

export function evaluateUnary(
  frame: Frame,
  { operator, operand }: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression,
): Value {
  if (operator === SyntaxKind.MinusToken && ts.isNumericLiteral(operand) && Number(operand.text))
    return frame.literal(-Number(operand.text));
  if (operator === SyntaxKind.PlusPlusToken || operator === SyntaxKind.MinusMinusToken) {
    const target = targetOf(frame, operand);
    frame.mayThrow();
    target.write(plain(NUMERIC));
  } else {
    evaluate(frame, operand);
    frame.mayThrow();
  }
  return plain(NUMERIC);
}

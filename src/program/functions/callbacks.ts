import ts from "typescript";
import { type Implementation, isFunctionValue, unwrap } from "../syntax/nodes.js";

// The calls whose result is that of a callback.

/** The callback of `promise.then(callback)`. */
export function continuationOf({
  expression,
  arguments: [first, second],
}: ts.CallExpression): ts.FunctionExpression | ts.ArrowFunction | undefined {
  const callback =
    first && !second && ts.isPropertyAccessExpression(expression) && expression.name.text === "then"
      ? unwrap(first)
      : undefined;
  return callback && isFunctionValue(callback) ? callback : undefined;
}

/** The callback of `useMemo(() => …, [dependencies])`. */
export function memoCallbackOf({
  expression,
  arguments: [first, second],
}: ts.CallExpression): Implementation | undefined {
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  if (!first || !second || !ts.isIdentifier(name) || name.text !== "useMemo") return undefined;
  return isFunctionValue(first) && !first.asteriskToken && first.parameters.length === 0 ? first : undefined;
}

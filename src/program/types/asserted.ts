import ts from "typescript";
import { memoize } from "../memoize.js";
import { constantValueOf, isVariableName } from "../symbols/references.js";
import { isAccess, isAssertion, isCast, scopeOf, someNode } from "../syntax/nodes.js";
import { signaturesOf } from "./signatures.js";
import { builtInType, isUntyped, typeAt, typeOfLiteral } from "./types.js";

// One body serves all the overloads, so a cast in it is often true of only some: `(value as string[]).slice(1)`.

/** Whether the type of an expression may come from an `as`, also by way of a constant. */
export const restsOnACast = memoize((program, node: ts.Node): boolean =>
  somePart(program, node, (part) => isCast(part) && isAssertion(part)),
);

/** Whether a call may have got its overload or its type arguments from a cast, a `!`, an `any` or a default. */
export const isResolvedByGuess = memoize((program, call: ts.CallExpression | ts.NewExpression): boolean => {
  const [first, other] = signaturesOf(program, call);
  if (!other && !first?.typeParameters) return false;
  const hasDefault = !other && !call.typeArguments && first?.typeParameters?.some((each) => each.getDefault());
  const operands = [...(call.arguments ?? []), ...(isAccess(call.expression) ? [call.expression.expression] : [])];
  return (!!hasDefault && isCast(call.parent)) || operands.some((operand) => isTakenOnTrust(program, operand));
});

/** `[decode(input)]` is a list, but for an `input` of `any` no type says of what. */
export function trustedTypeOf(program: ts.Program, literal: ts.Expression): ts.Type {
  const isGuessed = (part: ts.Node): boolean => ts.isCallOrNewExpression(part) && isResolvedByGuess(program, part);
  const isInDoubt =
    ts.isArrayLiteralExpression(literal) && (restsOnACast(program, literal) || someNode(literal, isGuessed));
  return (isInDoubt ? builtInType(program, "Array")[0] : undefined) ?? typeOfLiteral(program, literal);
}

export function isTakenOnTrust(program: ts.Program, node: ts.Node): boolean {
  const isLoose = (type: ts.Type): boolean => isUntyped(type.getNumberIndexType() ?? type);
  return (
    isUntyped(typeAt(program, node)) ||
    somePart(
      program,
      node,
      (part) =>
        isAssertion(part) || (isVariableName(part) && !ts.isPartOfTypeNode(part) && isLoose(typeAt(program, part))),
    )
  );
}

/** Only the constants of the same function are followed. */
function somePart(program: ts.Program, start: ts.Node, test: (part: ts.Node) => boolean): boolean {
  const code = new Set([start]);
  const visit = (part: ts.Node): boolean => {
    const value = isVariableName(part) ? constantValueOf(program, part) : undefined;
    if (value && scopeOf(value) === scopeOf(start)) code.add(value);
    return test(part);
  };
  for (const each of code) if (someNode(each, visit)) return true;
  return false;
}

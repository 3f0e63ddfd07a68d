import ts from "typescript";
import { mayRunGetter } from "../../program/functions/accessors.js";
import { calleeOf, implementationCalledBy } from "../../program/functions/callees.js";
import { builtInCalled, declarationAt, isReassigned, isVariable } from "../../program/symbols/references.js";
import {
  accessedName,
  contains,
  enclosingFunction,
  type Implementation,
  isAccess,
  isAmbient,
  isComputed,
  isRelational,
  outermostWrapper,
  unwrap,
  valueParameters,
} from "../../program/syntax/nodes.js";
import { isLiteral } from "../../program/syntax/operands.js";
import * as Kind from "../../program/types/kinds.js";
import { signaturesOf } from "../../program/types/signatures.js";
import {
  constraintOf,
  isUntyped,
  literalOfType,
  nonNullishMembers,
  propertyOf,
  typeAt,
} from "../../program/types/types.js";

const STRICT_EQUALITY = [ts.SyntaxKind.EqualsEqualsEqualsToken, ts.SyntaxKind.ExclamationEqualsEqualsToken];
const QUERIES = [
  ...["startsWith", "endsWith", "includes", "indexOf", "trim", "toLowerCase", "deref"],
  ...["some", "every", "find", "findLast", "findIndex", "filter", "at", "pop", "shift", "keys", "values", "entries"],
];
const LOOK_UPS = ["get", "has", "getItem", "getAttribute", "getElementById", "querySelector"];

/** The `"text"` of `format === "text"`, for `format`. */
export function constantComparedWith(program: ts.Program, value: ts.Node): Kind.Literal | undefined {
  const { parent } = outermostWrapper(value);
  if (!ts.isBinaryExpression(parent) || !STRICT_EQUALITY.includes(parent.operatorToken.kind)) return undefined;
  return literalOfType(typeAt(program, contains(parent.left, value) ? parent.right : parent.left));
}

function isSpelledConstant(program: ts.Program, node: ts.Expression): boolean {
  return isLiteral(unwrap(node)) || literalOfType(typeAt(program, node)) !== undefined;
}

/** Whether a caller, or the world outside the program, is free to choose a value. */
export function comesFromOutside(
  program: ts.Program,
  expression: ts.Expression,
  seen: readonly ts.Node[] = [],
): boolean {
  const node = unwrap(expression);
  const follow = (next: ts.Expression): boolean =>
    !seen.includes(node) && comesFromOutside(program, next, [...seen, node]);
  if (node.kind === ts.SyntaxKind.ThisKeyword) return true;
  if (ts.isAwaitExpression(node)) return follow(node.expression);
  if (isAccess(node) && isComputed(node))
    return [node.expression, node.argumentExpression].every((part) => !isOneOfFew(program, part) && follow(part));
  if (isAccess(node)) return isPlainField(program, node) && follow(node.expression);
  if (ts.isCallExpression(node)) {
    const answer = answerOfHelper(program, node);
    if (answer) return [answer, ...node.arguments].every(follow);
    if (!isOutsideCall(program, node) || isSettledGuard(program, node)) return false;
    const operands = isBuiltIn(program, node) ? operandsThatDecide(program, node) : argumentsThatDecide(program, node);
    return !!operands?.every((operand) => !isOneOfFew(program, operand) && follow(operand));
  }
  if (ts.isBinaryExpression(node))
    return (
      (isRelational(node) || constantComparedWith(program, node.left) !== undefined) &&
      !isSpelledConstant(program, node.left) &&
      isSpelledConstant(program, node.right) &&
      follow(node.left) &&
      !/\.(?:length|size) *(?:<|>=) *0$/.test(node.getText())
    );
  const variable = ts.isIdentifier(node) ? declarationAt(program, node) : undefined;
  if (!variable || !isVariable(variable) || isReassigned(program, variable)) return false;
  const whole = ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
  if (ts.isParameter(whole) || isAmbient(whole)) return true;
  const source = ts.isForOfStatement(whole.parent.parent) ? whole.parent.parent.expression : whole.initializer;
  // A cache at the top of a module holds whatever earlier calls left in it.
  return !!source && (follow(source) || (ts.isNewExpression(source) && !isSeeded(whole) && !enclosingFunction(whole)));
}

/** `stack = [root]` may never be empty. */
function isSeeded({ initializer }: ts.VariableDeclaration | ts.PropertyDeclaration): boolean {
  const value = initializer && unwrap(initializer);
  if (value && ts.isArrayLiteralExpression(value)) return value.elements.length > 0;
  return !!value && ts.isNewExpression(value) && !!value.arguments?.length;
}

/** A constant tells a library what to look for, unless it is optional, as a fallback is. */
function argumentsThatDecide(program: ts.Program, call: ts.CallExpression): ts.Expression[] {
  const parameters = program.getTypeChecker().getResolvedSignature(call)?.declaration?.parameters;
  return call.arguments.filter((argument, index) => {
    const parameter = parameters?.[index];
    const isRequired = !!parameter && ts.isParameter(parameter) && !parameter.questionToken;
    return !isRequired || literalOfType(typeAt(program, argument)) === undefined;
  });
}

/** What a built-in answers from. Any other may always answer alike, as `text.split("/").length > 0` does. */
function operandsThatDecide(program: ts.Program, call: ts.CallExpression): readonly ts.Expression[] | undefined {
  if (builtInCalled(program, call, ["Array.isArray", "Number.isNaN", "isNaN"])) return call.arguments;
  if (!ts.isPropertyAccessExpression(call.expression)) return undefined;
  const { expression: receiver, name } = call.expression;
  if (QUERIES.includes(name.text)) return [receiver];
  // A table may always hold some keys.
  if (LOOK_UPS.includes(name.text)) return [receiver, ...call.arguments];
  const [argument] = call.arguments;
  if (name.text === "match" && argument && canFail(argument)) return [receiver];
  return ["test", "exec"].includes(name.text) && canFail(receiver) ? call.arguments : undefined;
}

/** A pattern that matches the empty string may match any. */
function canFail(pattern: ts.Expression): boolean {
  if (!ts.isRegularExpressionLiteral(pattern)) return false;
  const end = pattern.text.lastIndexOf("/");
  try {
    return !new RegExp(pattern.text.slice(1, end), pattern.text.slice(end + 1)).test("");
  } catch {
    return false;
  }
}

/** What a helper without branches returns, if the call leaves its parameters all the values that they declare. */
function answerOfHelper(program: ts.Program, call: ts.CallExpression): ts.Expression | undefined {
  const helper = implementationCalledBy(program, call);
  if (!helper || ts.getCombinedModifierFlags(helper) & ts.ModifierFlags.Async) return undefined;
  const isAsWide = (parameter: ts.ParameterDeclaration, index: number): boolean => {
    const [declared, argument] = [typeAt(program, parameter), call.arguments[index]];
    return (
      !!argument &&
      !isUntyped(declared) &&
      program.getTypeChecker().isTypeAssignableTo(declared, typeAt(program, unwrap(argument)))
    );
  };
  if (!hasFreeReceiver(program, call, helper) || !valueParameters(helper).every(isAsWide)) return undefined;
  if (!ts.isBlock(helper.body)) return helper.body;
  const end = helper.body.statements.find((statement) => !ts.isVariableStatement(statement));
  return end && ts.isReturnStatement(end) ? end.expression : undefined;
}

/** A method reads `this` by the types of its own class, which a subclass may narrow. */
export function hasFreeReceiver(program: ts.Program, call: ts.CallExpression, fn: Implementation): boolean {
  const callee = calleeOf(program, call);
  if (!isAccess(callee)) return true;
  const owner = constraintOf(program, typeAt(program, callee.expression)).getSymbol()?.valueDeclaration;
  return !!owner && contains(owner, fn) && comesFromOutside(program, callee.expression);
}

/** `(value as string[]).length` may be read from a number, which has none. */
function isPlainField(program: ts.Program, access: ts.AccessExpression): boolean {
  const [name, owner] = [accessedName(access), typeAt(program, unwrap(access.expression))];
  const property = name === undefined ? undefined : propertyOf(program, owner, name);
  if (name === undefined || !(property ?? isUntyped(owner))) return false;
  const field = property?.valueDeclaration;
  return field && ts.isPropertyDeclaration(field) ? !isSeeded(field) : !mayRunGetter(program, name);
}

/** `mode.trim()` is never empty for a `"fast" | "slow"`. */
function isOneOfFew(program: ts.Program, value: ts.Expression): boolean {
  return nonNullishMembers(typeAt(program, value)).every((member) => literalOfType(member) !== undefined);
}

export function isOutsideCall(program: ts.Program, call: ts.CallExpression): boolean {
  const signatures = signaturesOf(program, call);
  return (
    signatures.length > 0 &&
    signatures.every(
      ({ declaration }) => declaration && (isAmbient(declaration) || !!ts.findAncestor(declaration, ts.isParameter)),
    )
  );
}

export function isBuiltIn(program: ts.Program, call: ts.CallExpression): boolean {
  return signaturesOf(program, call).some(
    ({ declaration }) => declaration && program.isSourceFileDefaultLibrary(declaration.getSourceFile()),
  );
}

/** `Array.isArray(list)` is true of every `string[]`. */
function isSettledGuard(program: ts.Program, call: ts.CallExpression): boolean {
  const checker = program.getTypeChecker();
  const signature = checker.getResolvedSignature(call);
  const predicate = signature && checker.getTypePredicateOfSignature(signature);
  const argument = call.arguments[predicate?.parameterIndex ?? -1];
  return !!predicate && (!argument || !predicate.type || alwaysFits(program, argument, predicate.type));
}

export function alwaysFits(program: ts.Program, value: ts.Expression, type: ts.Type): boolean {
  const checker = program.getTypeChecker();
  const own = typeAt(program, value).getNonNullableType();
  // An overload may leave one member of a parameter's union, and then its type has had the last word.
  const declaration = ts.isIdentifier(value) ? declarationAt(program, value) : undefined;
  if (own.isUnion() && declaration && ts.isParameter(declaration)) return true;
  return (
    !isUntyped(own) &&
    (checker.isTypeAssignableTo(own, type) ||
      checker.isArrayLikeType(own) ||
      !(own.isUnion() || checker.isTypeAssignableTo(type, own)))
  );
}

import ts from "typescript";
import { mayRunGetter } from "../../program/functions/accessors.js";
import { builtInCalled, declarationAt, isReassigned, isVariable } from "../../program/symbols/references.js";
import {
  accessedName,
  boundName,
  contains,
  enclosingFunction,
  findAll,
  isAccess,
  isAmbient,
  isRelational,
  outermostWrapper,
  unwrap,
} from "../../program/syntax/nodes.js";
import { isLiteral } from "../../program/syntax/operands.js";
import * as Kind from "../../program/types/kinds.js";
import { signaturesOf } from "../../program/types/signatures.js";
import {
  isUntyped,
  literalOfType,
  nonNullishMembers,
  propertyOf,
  typeAt,
  typeOfProperty,
} from "../../program/types/types.js";
import type { Frame } from "../interpreter/frame.js";
import type { Test } from "../interpreter/memory/recorder.js";
import type { Source } from "../interpreter/memory/values.js";
import { slotOfSource } from "../interpreter/outside.js";
import { resolve } from "../interpreter/resolution.js";
import { kindsAmong } from "../possibilities.js";

const LOOSE_EQUALITY = [ts.SyntaxKind.EqualsEqualsToken, ts.SyntaxKind.ExclamationEqualsToken];

/**
 * Whether some run can make a test come out either way. The interpreter takes both branches wherever it does not know,
 * which proves nothing, so this accepts only what comes straight from a caller or from outside the program.
 */
export function isOpenTest(frame: Frame, { node, sorts }: Test): boolean {
  const { program } = frame;
  if (ts.isCatchClause(node))
    return findAll(node.parent.tryBlock, ts.isCallExpression).some(
      (call) =>
        (!!frame.recorder?.reached.has(call) && isOutsideCall(program, call) && !isBuiltIn(program, call)) ||
        builtInCalled(program, call, ["JSON.parse"]),
    );
  const list = listCountedBy(node);
  if (list)
    return program.getTypeChecker().isArrayType(typeAt(program, unwrap(list))) && comesFromOutside(program, list);
  if (!ts.isExpression(node) || !comesFromOutside(program, node)) return false;
  const { parent } = outermostWrapper(node);
  if (!sorts) return ts.isForOfStatement(parent) && !program.getTypeChecker().isTupleType(typeAt(program, node));

  if ([...sorts.value.keys()].some((source) => isForgottenOption(frame, source))) return false;
  const possibilities = resolve(frame, sorts.value).filter(({ byIndex }) => !byIndex);
  const kinds = kindsAmong(possibilities);
  const isComparison = Kind.overlaps(sorts.yes, sorts.no);
  if (!Kind.overlaps(kinds, sorts.yes) || !Kind.overlaps(kinds, sorts.no)) return false;
  if (ts.isCallExpression(node)) return !isComparison;
  if (!isComparison) return true;
  if (ts.isBinaryExpression(parent) && LOOSE_EQUALITY.includes(parent.operatorToken.kind)) return false;
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) {
    const instance = typeOfProperty(program, typeAt(program, parent.right), "prototype");
    return !!instance && !alwaysFits(program, node, instance);
  }
  const other = ts.isBinaryExpression(parent) ? (contains(parent.left, node) ? parent.right : parent.left) : undefined;
  const isConstant = ts.isSwitchStatement(parent) || (!!other && isSpelledConstant(program, other));
  return (
    isConstant &&
    possibilities.some(({ literal, kinds: own }) => literal === undefined && Kind.overlaps(own, Kind.NON_NULLISH))
  );
}

/** The `rows` of `for (let index = 0; index < rows.length; …)`, which may or may not be empty. */
function listCountedBy(test: ts.Node): ts.Expression | undefined {
  const loop = test.parent;
  if (!ts.isForStatement(loop) || !ts.isBinaryExpression(test) || !ts.isPropertyAccessExpression(test.right))
    return undefined;
  const startsAtZero = loop.initializer?.getText() === `let ${test.left.getText()} = 0`;
  const isBelowLength = test.operatorToken.kind === ts.SyntaxKind.LessThanToken && test.right.name.text === "length";
  return startsAtZero && isBelowLength ? test.right.expression : undefined;
}

/** After a call, `options.stats` is unknown if any code writes a `stats`. That does not show that a run changes it. */
function isForgottenOption({ inputs }: Frame, source: Source): boolean {
  if (source.tag === "part") return !source.assumption && inputs.has(slotOfSource(source) ?? "");
  const read = source.tag === "declared" ? source.node : undefined;
  const name = read && (isAccess(read) ? accessedName(read) : ts.isBindingElement(read) ? boundName(read) : undefined);
  return name !== undefined && [...inputs.keys()].some((slot) => slot.endsWith(`.${name}`));
}

function isSpelledConstant(program: ts.Program, node: ts.Expression): boolean {
  return isLiteral(unwrap(node)) || literalOfType(typeAt(program, node)) !== undefined;
}

function comesFromOutside(program: ts.Program, expression: ts.Expression, seen: readonly ts.Node[] = []): boolean {
  const node = unwrap(expression);
  const follow = (next: ts.Expression): boolean =>
    !seen.includes(node) && comesFromOutside(program, next, [...seen, node]);
  if (node.kind === ts.SyntaxKind.ThisKeyword) return true;
  if (ts.isAwaitExpression(node)) return follow(node.expression);
  if (isAccess(node)) return isPlainField(program, node) && follow(node.expression);
  if (ts.isCallExpression(node)) {
    // A built-in answers from its operands, as `text.startsWith("#")` does.
    const operands = isAccess(node.expression) ? [node.expression.expression, ...node.arguments] : node.arguments;
    return (
      isOutsideCall(program, node) &&
      !isSettledGuard(program, node) &&
      (!isBuiltIn(program, node) ||
        (isAccess(node.expression) &&
          !isOneOfFew(program, node.expression.expression) &&
          follow(node.expression.expression)) ||
        (node.arguments.length === 1 &&
          operands.some(follow) &&
          !!builtInCalled(program, node, ["Array.isArray", "Number.isNaN", "isNaN"])))
    );
  }
  if (ts.isBinaryExpression(node))
    return (
      isRelational(node) &&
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
  return !!source && (follow(source) || (ts.isNewExpression(source) && !enclosingFunction(whole)));
}

/** `(value as string[]).length` may be read from a number, which has none. */
function isPlainField(program: ts.Program, access: ts.AccessExpression): boolean {
  const [name, owner] = [accessedName(access), typeAt(program, unwrap(access.expression))];
  const property = name === undefined ? undefined : propertyOf(program, owner, name);
  if (name === undefined || !(property ?? isUntyped(owner))) return false;
  return (
    (!!property?.valueDeclaration && ts.isPropertyDeclaration(property.valueDeclaration)) ||
    !mayRunGetter(program, name)
  );
}

/** `mode.trim()` is never empty for a `"fast" | "slow"`. */
function isOneOfFew(program: ts.Program, value: ts.Expression): boolean {
  return nonNullishMembers(typeAt(program, value)).every((member) => literalOfType(member) !== undefined);
}

function isOutsideCall(program: ts.Program, call: ts.CallExpression): boolean {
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

function alwaysFits(program: ts.Program, value: ts.Expression, type: ts.Type): boolean {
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

import ts from "typescript";
import * as Kind from "../../analysis/kinds.js";
import { memoize } from "../../analysis/program/memoize.js";
import { isTested } from "../../analysis/program/positions.js";
import { isAccess, isEquality, isLogical, propertyNameText, unwrap } from "../../analysis/program/syntax.js";
import {
  isThenable,
  kindsOfType,
  nonNullishMembers,
  spelledNullishKinds,
  typeAt,
  typeOfProperty,
} from "../../analysis/program/types.js";
import { verdictsIn } from "../../calls/verdicts.js";
import type { Narrowed } from "./narrowed.js";

const reportedUsesIn = memoize((program, file: ts.SourceFile): ReadonlySet<ts.Node> => {
  const unrequested = verdictsIn(program, file).filter(({ is }) => is === "absent");
  return new Set(unrequested.map(({ use }) => unwrap(use.value)));
});

/** Whether a value stands where its narrower type would not compile. A use that is reported already may break. */
export function breaksHere(program: ts.Program, narrowed: Narrowed): boolean {
  const { node, path, is } = narrowed;
  if (path.length > 1) return false;
  if (path.length === 0 && expectsError(node)) return true;
  const breaks =
    isCastAway(program, narrowed) ||
    (path.length === 0 ? outputBreaks(program, narrowed) : is === "present" && memberBreaks(node, path[0]));
  return breaks && !isReported(program, narrowed);
}

export function isReported(program: ts.Program, { node, is }: Narrowed): boolean {
  return is === "absent" && ts.isExpression(node) && reportedUsesIn(program, node.getSourceFile()).has(unwrap(node));
}

function outputBreaks(program: ts.Program, narrowed: Narrowed): boolean {
  const { node, is, type } = narrowed;
  const { parent } = node;
  if (is === "mixed") return ts.isSwitchStatement(parent) || isComparedWithAValue(program, node);
  if (selectsAnotherOverload(program, narrowed)) return true;
  if (is === "present") {
    // Where a test has left only `undefined`, nothing is left now, and `??` does not widen `never`.
    if (isLogical(parent) && Kind.isSubset(kindsOfType(program, typeAt(program, node)), Kind.NULLISH)) return true;
    // The compiler rejects a truthiness test of a function or promise that is always there.
    const isAlwaysTrue = nonNullishMembers(type).some(
      (member) => member.getCallSignatures().length > 0 || isThenable(program, member),
    );
    return isAlwaysTrue && isTested(node) && (!ts.isBinaryExpression(parent) || isLogical(parent));
  }
  if (isAccess(parent) || ts.isCallExpression(parent) || ts.isNewExpression(parent)) return parent.expression === node;
  if (ts.isVariableDeclaration(parent)) return !ts.isIdentifier(parent.name);
  if (ts.isBinaryExpression(parent))
    return [ts.SyntaxKind.InstanceOfKeyword, ts.SyntaxKind.InKeyword].includes(parent.operatorToken.kind);
  return (
    ts.isSpreadAssignment(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isForOfStatement(parent) ||
    ts.isSwitchStatement(parent)
  );
}

/** A property that is always there leaves nothing for `in` to rule out, and overwrites a default before a spread. */
function memberBreaks({ parent }: ts.Node, member: string | undefined): boolean {
  if (ts.isBinaryExpression(parent)) {
    const { left, operatorToken } = parent;
    return operatorToken.kind === ts.SyntaxKind.InKeyword && ts.isStringLiteralLike(left) && left.text === member;
  }
  return (
    ts.isSpreadAssignment(parent) &&
    parent.parent.properties.some(({ name, pos }) => pos < parent.pos && name && propertyNameText(name) === member)
  );
}

/** The two sides of a cast have to overlap. */
function isCastAway(program: ts.Program, { node: { parent }, path: [member], is, type }: Narrowed): boolean {
  if (!ts.isAssertionExpression(parent) || ts.isConstTypeReference(parent.type)) return false;
  const whole = typeAt(program, parent);
  const target = member === undefined ? whole : typeOfProperty(program, whole, member);
  const kinds = target ? kindsOfType(program, target) : Kind.ANY;
  if (is === "absent") return !Kind.isSubset(spelledNullishKinds(type) || Kind.UNDEFINED, kinds);
  return is === "mixed" || !Kind.overlaps(kinds, Kind.NON_NULLISH);
}

function isComparedWithAValue(program: ts.Program, node: ts.Node): boolean {
  const { parent } = node;
  if (!ts.isBinaryExpression(parent) || !isEquality(parent.operatorToken.kind)) return false;
  const other = parent.left === node ? parent.right : parent.left;
  return !Kind.isSubset(kindsOfType(program, typeAt(program, other)), Kind.NULLISH);
}

/** Whether an earlier overload, with an unrelated result, would take the narrower argument. */
function selectsAnotherOverload(program: ts.Program, { node, is, type }: Narrowed): boolean {
  const call = node.parent;
  if (!ts.isCallExpression(call) || call.expression === node) return false;
  const signatures = typeAt(program, call.expression).getCallSignatures();
  if (signatures.length < 2) return false;
  const checker = program.getTypeChecker();
  const chosen = checker.getResolvedSignature(call)?.declaration;
  const earlier = signatures.slice(
    0,
    Math.max(
      0,
      signatures.findIndex(({ declaration }) => declaration === chosen),
    ),
  );
  const narrower = is === "absent" ? checker.getUndefinedType() : type.getNonNullableType();
  return earlier.some((signature) => {
    const parameter = signature.parameters[call.arguments.indexOf(node as ts.Expression)];
    return (
      parameter &&
      !signature.typeParameters &&
      checker.isTypeAssignableTo(narrower, checker.getTypeOfSymbol(parameter)) &&
      !checker.isTypeAssignableTo(signature.getReturnType(), typeAt(program, call))
    );
  });
}

/** What becomes of `output ?? fallback`. It keeps its type if the side that remains stands for the other one too. */
export function withFallback(program: ts.Program, { is, type }: Narrowed, fallback: ts.Expression): Narrowed["is"][] {
  const checker = program.getTypeChecker();
  const [present, other] = [type.getNonNullableType(), typeAt(program, fallback)];
  if (is === "present") return checker.isTypeAssignableTo(other, present) ? [] : ["mixed"];
  // `[]` and `{}` borrow their members from the output, and have nothing to read without it.
  const literal = unwrap(fallback);
  const isHollow = ts.isArrayLiteralExpression(literal)
    ? literal.elements.length === 0
    : ts.isObjectLiteralExpression(literal) && present.getProperties().some(({ name }) => !other.getProperty(name));
  if (isHollow) return ["absent", "mixed"];
  return checker.isTypeAssignableTo(present, checker.getBaseTypeOfLiteralType(other)) ? [] : ["mixed"];
}

/** An error that the narrower type removes would leave its `@ts-expect-error` unused. */
export function expectsError(node: ts.Node): boolean {
  const file = node.getSourceFile();
  const lineStart = file.text.lastIndexOf("\n", node.getStart());
  return (
    lineStart > 0 &&
    file.text.slice(file.text.lastIndexOf("\n", lineStart - 1) + 1, lineStart).includes("@ts-expect-error")
  );
}

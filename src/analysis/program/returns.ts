import ts from "typescript";
import { functionsNamed, implementationNamedBy } from "./callees.js";
import { constantValueOf, isFromDefaultLibrary, symbolAt } from "./references.js";
import { isLogical, unwrap, type Implementation } from "./syntax.js";

const MAX_HOPS = 4;

/**
 * Whether a function's result could have an output that varies with its inputs, going by its `return` statements.
 * Inferring a return type checks the whole body, so this is asked first.
 */
export function mayVaryInPresence(program: ts.Program, fn: Implementation, hops = MAX_HOPS): boolean {
  const returned = ts.isBlock(fn.body) ? returnedExpressions(fn.body) : [fn.body];
  const results = returned.flatMap((expression) => (expression ? alternativesOf(expression) : []));
  const sorts = results.map((result) => sortOf(program, result, hops));
  const last = ts.isBlock(fn.body) ? fn.body.statements.at(-1) : undefined;
  const mayReturnNothing =
    returned.includes(undefined) || (!!last && !ts.isReturnStatement(last) && !ts.isThrowStatement(last));
  if (sorts.includes("varies")) return true;
  return mayReturnNothing ? sorts.length > 0 : sorts.length > 1 && sorts.includes("declared");
}

function returnedExpressions(body: ts.Block): (ts.Expression | undefined)[] {
  const returned: (ts.Expression | undefined)[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isReturnStatement(node)) returned.push(node.expression);
    else if (!ts.isExpression(node) && !ts.isFunctionLike(node) && !ts.isClassLike(node)) ts.forEachChild(node, visit);
  };
  visit(body);
  return returned;
}

function alternativesOf(expression: ts.Expression): ts.Expression[] {
  const node = unwrap(expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(alternativesOf);
  if (isLogical(node)) return [node.left, node.right].flatMap(alternativesOf);
  return ts.isAwaitExpression(node) ? alternativesOf(node.expression) : [node];
}

/** A `solid` value has no outputs, and a `declared` one has the same for all inputs. */
function sortOf(program: ts.Program, node: ts.Expression, hops: number): "solid" | "declared" | "varies" {
  if (isSolid(node)) return "solid";
  if (hops === 0 || ts.isOptionalChain(node)) return "varies";
  if (ts.isIdentifier(node)) {
    const value = constantValueOf(program, node);
    return value && isSolid(unwrap(value)) ? "solid" : "varies";
  }
  if (!ts.isCallExpression(node)) return "varies";
  const callee = unwrap(node.expression);
  const name = ts.isPropertyAccessExpression(callee) ? callee.name.text : undefined;
  if (name === "then" || name === "resolve" || name === "freeze") return "varies";
  const candidates =
    name === undefined ? [implementationNamedBy(program, node) ?? []].flat() : functionsNamed(program, name);
  const mayVary = (candidate: Implementation): boolean =>
    candidate.type ? !isSolidType(program, candidate.type) : mayVaryInPresence(program, candidate, hops - 1);
  return !candidates || candidates.length > 8 || candidates.some(mayVary) ? "varies" : "declared";
}

function isSolid(node: ts.Expression): boolean {
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    return kind !== ts.SyntaxKind.CommaToken && kind < ts.SyntaxKind.FirstAssignment && !isLogical(node);
  }
  return (
    ts.isNewExpression(node) ||
    ts.isFunctionLike(node) ||
    ts.isClassExpression(node) ||
    ts.isLiteralExpression(node) ||
    ts.isTemplateExpression(node) ||
    ts.isPrefixUnaryExpression(node) ||
    ts.isJsxElement(node) ||
    ts.isJsxSelfClosingElement(node) ||
    ts.isJsxFragment(node) ||
    [ts.SyntaxKind.ThisKeyword, ts.SyntaxKind.TrueKeyword, ts.SyntaxKind.FalseKeyword].includes(node.kind)
  );
}

/** Whether a return annotation plainly has no output in it. */
export function isSolidType(program: ts.Program, type: ts.TypeNode): boolean {
  if (!ts.isTypeReferenceNode(type)) {
    return ts.isToken(type) || ts.isArrayTypeNode(type) || ts.isTypePredicateNode(type) || ts.isFunctionTypeNode(type);
  }
  const [promised] = type.typeName.getText() === "Promise" ? (type.typeArguments ?? []) : [];
  if (promised) return isSolidType(program, promised);
  const symbol = symbolAt(program, type.typeName);
  const isInstance = !!symbol && !!(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Enum));
  return (
    isInstance ||
    (!!symbol &&
      !!(symbol.flags & ts.SymbolFlags.Interface) &&
      symbol.name !== "PromiseLike" &&
      isFromDefaultLibrary(program, symbol))
  );
}

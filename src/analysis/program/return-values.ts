import ts from "typescript";
import { constantValueOf, isFromDefaultLibrary, symbolAt } from "./references.js";
import { isLogical, unwrap, type Implementation } from "./syntax.js";

/** Whether a function's result plainly has no output in it. Inferring a return type would check the whole body. */
export function cannotReturnAnOutput(program: ts.Program, fn: Implementation): boolean {
  if (fn.type) return cannotHoldAnOutput(program, fn.type);
  const returned = returnedExpressions(fn);
  const isPlain = (node: ts.Expression): boolean =>
    isPlainValue(unwrap((ts.isIdentifier(node) ? constantValueOf(program, node) : undefined) ?? node));
  const hasNoOutput = (node: ts.Expression): boolean =>
    (ts.isAsExpression(node) && cannotHoldAnOutput(program, node.type)) || alternativesOf(node).every(isPlain);
  return returned.every((each) => !each) || returned.every((each) => each && hasNoOutput(each));
}

/** Whether a function's result may have an output in it, or decide a condition. */
export function mayReturnOutputOrBoolean(program: ts.Program, { type }: Implementation): boolean {
  return (
    !type ||
    type.kind === ts.SyntaxKind.BooleanKeyword ||
    ts.isTypePredicateNode(type) ||
    !cannotHoldAnOutput(program, type)
  );
}

/** What each way out of a function returns. `undefined` stands for a bare `return`, or for an end that may be reached. */
export function returnedExpressions({ body }: Pick<Implementation, "body">): (ts.Expression | undefined)[] {
  if (!ts.isBlock(body)) return [body];
  const last = body.statements.at(-1);
  const returned: (ts.Expression | undefined)[] =
    last && (ts.isReturnStatement(last) || ts.isThrowStatement(last)) ? [] : [undefined];
  const pending: ts.Node[] = [body];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (ts.isReturnStatement(node)) returned.push(node.expression);
    else if (!ts.isExpression(node) && !ts.isFunctionLike(node) && !ts.isClassLike(node))
      ts.forEachChild(node, (child) => void pending.push(child));
  }
  return returned;
}

export function alternativesOf(expression: ts.Expression): ts.Expression[] {
  const node = unwrap(expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(alternativesOf);
  if (isLogical(node)) return [node.left, node.right].flatMap(alternativesOf);
  return ts.isAwaitExpression(node) ? alternativesOf(node.expression) : [node];
}

function isPlainValue(node: ts.Expression): boolean {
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
export function cannotHoldAnOutput(program: ts.Program, type: ts.TypeNode): boolean {
  if (!ts.isTypeReferenceNode(type)) {
    return ts.isToken(type) || ts.isArrayTypeNode(type) || ts.isTypePredicateNode(type) || ts.isFunctionTypeNode(type);
  }
  const [promised] = type.typeName.getText() === "Promise" ? (type.typeArguments ?? []) : [];
  if (promised) return cannotHoldAnOutput(program, promised);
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

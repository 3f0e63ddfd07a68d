import ts from "typescript";
import { memoize } from "../memoize.js";
import { declarationAt, isVariable, reassignmentsOf, symbolAt } from "../symbols/references.js";
import {
  accessedName,
  boundName,
  isAccess,
  isAssignment,
  isFunctionValue,
  isImplementation,
  isLogical,
  isWrapper,
  outermostWrapper,
  unwrap,
} from "../syntax/nodes.js";
import { returnedExpressions } from "../syntax/return-values.js";
import { signaturesOf } from "./signatures.js";
import { propertyOf, typeAt } from "./types.js";

/**
 * Whether the type of an expression goes back to `a[i]`, `record.k` or array destructuring, which hide that the read
 * may miss. The compiler hands such a type on through every declaration that it infers, and so does this search.
 */
export const comesFromIndexRead = memoize((program, node: ts.Node): boolean => new Search(program).finds(node));

/** The same for a property, as in `get top() { return this.items[0]; }`. */
export const isInferredFromIndexRead = memoize(
  (program, property: ts.Symbol): boolean => !!property.declarations?.some((each) => comesFromIndexRead(program, each)),
);

/** The same for the items of a list, as in `ids.map((id) => byId[id])`. */
export function holdsIndexRead(program: ts.Program, list: ts.Node): boolean {
  return new Search(program).finds(list, "items");
}

/** What is asked about: the value of a node, or what it holds as a list. A promise stands for its value. */
type Aspect = "value" | "items";

class Search {
  private readonly seen = { value: new Set<ts.Node>(), items: new Set<ts.Node>() };
  private readonly pending: [ts.Node, Aspect][] = [];

  constructor(private readonly program: ts.Program) {}

  finds(start: ts.Node, asked: Aspect = "value"): boolean {
    this.add(asked, start);
    for (const [node, part] of this.pending) {
      if (part === "value" && this.mayMiss(node)) return true;
      if (ts.isExpression(node) && !isFunctionValue(node)) this.visitExpression(node, part);
      else this.visitDeclaration(node, part);
    }
    return false;
  }

  private add(part: Aspect, ...nodes: readonly (ts.Node | undefined)[]): void {
    for (const node of nodes) {
      if (!node || this.seen[part].has(node)) continue;
      this.seen[part].add(node);
      this.pending.push([node, part]);
    }
  }

  private mayMiss(node: ts.Node): boolean {
    const read = readAt(node);
    if (!read || (ts.isBindingElement(node) && node.initializer) || read.name?.startsWith("#")) return false;
    return read.name === undefined || !propertyOf(this.program, typeAt(this.program, read.owner), read.name);
  }

  private visitExpression(node: ts.Expression, part: Aspect): void {
    if (isWrapper(node) || ts.isAwaitExpression(node)) this.add(part, node.expression);
    else if (ts.isIdentifier(node)) this.add(part, declarationAt(this.program, node));
    else if (isAccess(node)) this.visitRead(node, part);
    else if (ts.isCallExpression(node)) this.visitCall(node, part);
    else if (ts.isConditionalExpression(node)) this.add(part, node.whenTrue, node.whenFalse);
    else if (ts.isArrayLiteralExpression(node) && part === "items") this.add("value", ...node.elements);
    else if (ts.isSpreadElement(node)) this.add("items", node.expression);
    else if (ts.isBinaryExpression(node)) {
      const { kind } = node.operatorToken;
      // `a[i] ?? b` has dealt with the miss, and `a[i] && b` hands it on.
      if (kind === ts.SyntaxKind.AmpersandAmpersandToken || part === "items") this.add(part, node.left);
      if (isLogical(node) || isAssignment(node) || kind === ts.SyntaxKind.CommaToken) this.add(part, node.right);
    }
  }

  private visitRead(node: ts.AccessExpression | ts.BindingElement, part: Aspect): void {
    const { program } = this;
    const read = readAt(node);
    if (read?.name === undefined) return;
    const property = ts.isPropertyAccessExpression(node)
      ? symbolAt(program, node.name)
      : propertyOf(program, typeAt(program, read.owner), read.name);
    this.add(part, ...(property?.declarations ?? []));
    const owner = isAccess(node) ? node.expression : node.parent.parent;
    if (/^\d/.test(read.name)) this.add("items", owner);
    // `a[i]?.name` is `undefined` where the read misses, though its type may not say so.
    else if (ts.isOptionalChain(node)) this.add("value", owner);
  }

  private visitCall(call: ts.CallExpression, part: Aspect): void {
    const callee = unwrap(call.expression);
    for (const { declaration, typeParameters } of signaturesOf(this.program, call)) {
      if (!declaration || ts.isJSDocSignature(declaration)) continue;
      this.add(part, declaration);
      const result = declaration.type && inferredPartOf(declaration.type);
      if (declaration.type && !result) continue;
      // `run(() => a[i])`, `promise.then(() => a[i])` and `list.map((id) => a[id])` take their type from an argument.
      if (typeParameters && (!result || result === part)) this.add("value", ...call.arguments);
      if (!typeParameters && isAccess(callee)) this.add(result === "value" ? part : "items", callee.expression);
    }
  }

  private visitDeclaration(node: ts.Node, part: Aspect): void {
    const { program } = this;
    if (isImplementation(node) || ts.isGetAccessor(node)) {
      if (!node.type && node.body) this.add(part, ...returnedExpressions(node.body));
    } else if (ts.isShorthandPropertyAssignment(node)) {
      this.add(part, node.name);
    } else if (ts.isExportAssignment(node)) {
      this.add(part, node.expression);
    } else if (ts.isPropertyAssignment(node) || (ts.isPropertyDeclaration(node) && !node.type)) {
      this.add(part, node.initializer);
    } else if (isVariable(node)) {
      if (!ts.isParameter(node) || !node.type) this.add(part, node.initializer);
      for (const { parent } of reassignmentsOf(program, node)) if (isAssignment(parent)) this.add(part, parent.right);
      if (ts.isBindingElement(node)) this.visitRead(node, part);
      else if (ts.isParameter(node)) this.visitCallbackParameter(node);
      else if (ts.isForOfStatement(node.parent.parent)) this.add("items", node.parent.parent.expression);
    }
  }

  /** `item` in `promise.then((item) => …)` or `list.forEach((item) => …)`. */
  private visitCallbackParameter(parameter: ts.ParameterDeclaration): void {
    const call = isFunctionValue(parameter.parent) ? outermostWrapper(parameter.parent).parent : undefined;
    if (parameter.type || !call || !ts.isCallExpression(call) || !isAccess(call.expression)) return;
    this.add(accessedName(call.expression) === "then" ? "value" : "items", call.expression.expression);
  }
}

function readAt(node: ts.Node): { owner: ts.Node; name: string | undefined } | undefined {
  if (isAccess(node)) return { owner: node.expression, name: accessedName(node) };
  return ts.isBindingElement(node) && !node.dotDotDotToken ? { owner: node.parent, name: boundName(node) } : undefined;
}

/** Which part of a return type may be a type parameter: the value of `T` or `Promise<T>`, or the items of `T[]`. */
function inferredPartOf(type: ts.TypeNode): Aspect | undefined {
  if (ts.isArrayTypeNode(type)) return inferredPartOf(type.elementType) && "items";
  if (ts.isUnionTypeNode(type)) return type.types.map(inferredPartOf).find(Boolean);
  if (!ts.isTypeReferenceNode(type)) return undefined;
  const name = type.typeName.getText();
  if (/^(?:Promise|PromiseLike|Awaited|Readonly)$/.test(name)) return type.typeArguments?.map(inferredPartOf)[0];
  const declaresIt = (node: ts.Node): boolean =>
    !!(node as ts.SignatureDeclaration).typeParameters?.some((each) => each.name.text === name);
  return ts.findAncestor(type, declaresIt) && "value";
}

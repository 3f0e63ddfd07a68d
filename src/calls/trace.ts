import ts from "typescript";
import type { Place } from "../analysis/index.js";
import { exceeds } from "../program/bounds.js";
import { memoize } from "../program/memoize.js";
import { declarationAt, isReassigned, isVariable, usesInFile, type Variable } from "../program/symbols/references.js";
import {
  accessedName,
  boundName,
  callOf,
  contains,
  enclosingFunction,
  isAccess,
  isFunctionValue,
  isWrapper,
  outermostWrapper,
} from "../program/syntax/nodes.js";
import { isOnlyRead } from "../program/syntax/reads-and-writes.js";
import { mayChange } from "../program/writes/object-flow.js";

/** A value that is a place in the result of a call, unless it `mayHaveChanged`. */
export interface Trace {
  readonly call: ts.CallExpression;
  readonly place: Place;
  /** A `?.`, a cast or an annotation on the way gives the value another type than the call does. */
  readonly isRetyped: boolean;
  /** The variables that hold the result on the way to the use, while it is a member of it that is traced. */
  readonly holders: readonly Variable[];
  readonly use: ts.Node;
}

interface Search extends Place {
  readonly use: ts.Node;
  readonly isRetyped: boolean;
  readonly holders: readonly Variable[];
  readonly hops: number;
}

/** Traces a value, or the given member of it. */
export function traceToCall(program: ts.Program, expression: ts.Expression, member?: string): Trace | undefined {
  return traceExpression(program, expression, {
    use: expression,
    member,
    awaited: false,
    isRetyped: false,
    holders: [],
    hops: 0,
  });
}

function traceExpression(program: ts.Program, node: ts.Expression, search: Search): Trace | undefined {
  if (isWrapper(node)) {
    // An assertion on the output itself is a use of its own, and it answers for whatever follows.
    const isOutput = search.member === undefined && !search.awaited;
    return isOutput && isAssertion(node)
      ? undefined
      : traceExpression(program, node.expression, {
          ...search,
          isRetyped: search.isRetyped || ts.isAssertionExpression(node),
        });
  }
  if (ts.isAwaitExpression(node)) return traceExpression(program, node.expression, { ...search, awaited: true });
  if (ts.isIdentifier(node)) {
    const declaration = node.text === "undefined" ? undefined : declarationAt(program, node);
    return declaration && isVariable(declaration) ? traceVariable(program, declaration, search) : undefined;
  }
  const isRetyped = search.isRetyped || ts.isOptionalChain(node);
  if (
    ts.isCallExpression(node) &&
    search.awaited &&
    isAccess(node.expression) &&
    accessedName(node.expression) === "finally"
  )
    return traceExpression(program, node.expression.expression, { ...search, isRetyped });
  if (ts.isCallExpression(node))
    return {
      call: node,
      place: { awaited: search.awaited, member: search.member },
      isRetyped,
      holders: search.holders,
      use: search.use,
    };
  const inner = isAccess(node) ? intoMember({ ...search, isRetyped }, accessedName(node)) : undefined;
  return inner && traceExpression(program, (node as ts.AccessExpression).expression, inner);
}

export function isAssertion(node: ts.Node): node is ts.NonNullExpression | ts.AssertionExpression {
  if (!ts.isAssertionExpression(node)) return ts.isNonNullExpression(node);
  return (
    node.type.kind !== ts.SyntaxKind.UnknownKeyword &&
    node.type.kind !== ts.SyntaxKind.AnyKeyword &&
    !ts.isConstTypeReference(node.type) &&
    !(ts.isUnionTypeNode(node.type) && node.type.types.some(({ kind }) => kind === ts.SyntaxKind.UndefinedKeyword))
  );
}

function intoMember(search: Search, member: string | undefined): Search | undefined {
  return member === undefined || search.member !== undefined || search.awaited ? undefined : { ...search, member };
}

function traceVariable(program: ts.Program, variable: Variable, outer: Search): Trace | undefined {
  if (exceeds("aliases", outer.hops, variable) || isReassigned(program, variable)) return undefined;
  const holders = outer.member === undefined ? outer.holders : [...outer.holders, variable];
  return traceBinding(program, variable, { ...outer, holders, hops: outer.hops + 1 });
}

function traceBinding(program: ts.Program, variable: Variable, outer: Search): Trace | undefined {
  const search = { ...outer, isRetyped: outer.isRetyped || (!ts.isBindingElement(variable) && !!variable.type) };
  if (ts.isVariableDeclaration(variable))
    return variable.initializer && traceExpression(program, variable.initializer, search);
  if (variable.initializer) return undefined;
  if (ts.isBindingElement(variable)) {
    const promise = promiseSettledInto(variable);
    if (promise) return traceExpression(program, promise, { ...search, awaited: true });
    const inner = intoMember(search, boundName(variable));
    return inner && traceBinding(program, variable.parent.parent, inner);
  }
  const promise =
    variable.parent.parameters[0] === variable && !variable.dotDotDotToken
      ? promiseContinuedBy(variable.parent)
      : undefined;
  return promise && traceExpression(program, promise, { ...search, awaited: true });
}

/** `load()` for `first` in `const [first] = await Promise.all([load()])`. */
export function promiseSettledInto(element: ts.BindingElement): ts.Expression | undefined {
  const pattern = element.parent;
  const value =
    ts.isVariableDeclaration(pattern.parent) && !pattern.parent.type ? pattern.parent.initializer : undefined;
  if (!value || !ts.isArrayBindingPattern(pattern) || element.dotDotDotToken || !ts.isAwaitExpression(value))
    return undefined;
  const call = value.expression;
  const isAll = ts.isCallExpression(call) && !call.typeArguments && call.expression.getText() === "Promise.all";
  const list = isAll ? call.arguments[0] : undefined;
  return list && ts.isArrayLiteralExpression(list) && !list.elements.some(ts.isSpreadElement)
    ? list.elements[pattern.elements.indexOf(element)]
    : undefined;
}

/** The `promise` of `promise.then(callback)`. */
export function promiseContinuedBy(callback: ts.Node): ts.Expression | undefined {
  const argument = outermostWrapper(callback);
  const call = argument.parent;
  if (!isFunctionValue(callback) || !ts.isCallExpression(call) || call.arguments[0] !== argument) return undefined;
  return ts.isPropertyAccessExpression(call.expression) && call.expression.name.text === "then"
    ? call.expression.expression
    : undefined;
}

/** Whether other code may have changed the traced member between the call and the use, as `addStats(result)` does. */
export function mayHaveChanged(program: ts.Program, { call, place, holders, use }: Trace): boolean {
  const isUntouchedSoFar = (variable: Variable): boolean =>
    !(isExported(variable) && enclosingFunction(use)) &&
    riskyUsesOf(program, variable).every((other) => leadsTo(other, use) || comesAfter(other, use, variable));
  return place.member !== undefined && !holders.every(isUntouchedSoFar) && mayChange(program, call, place.member);
}

/** The uses of a variable, and of the constants that it is copied to, that do more than read from the object. */
const riskyUsesOf = memoize((program, variable: Variable): readonly ts.Node[] => {
  const holders = new Set([variable]);
  const risky: ts.Node[] = [];
  for (const holder of holders) {
    for (const use of usesInFile(program, holder)) {
      const wrapped = outermostWrapper(use);
      const value = ts.isAwaitExpression(wrapped.parent) ? outermostWrapper(wrapped.parent) : wrapped;
      if (isOnlyRead(value)) continue;
      if (ts.isVariableDeclaration(value.parent) && !isExported(value.parent)) holders.add(value.parent);
      else risky.push(use);
    }
  }
  return risky;
});

function isExported(variable: Variable): boolean {
  return !!(ts.getCombinedModifierFlags(variable) & ts.ModifierFlags.Export);
}

/** The `.then` call whose callback holds the use. */
function leadsTo(other: ts.Node, use: ts.Node): boolean {
  const call = isAccess(other.parent) && accessedName(other.parent) === "then" ? callOf(other.parent) : undefined;
  return !!call && contains(call, use);
}

function comesAfter(other: ts.Node, use: ts.Node, variable: Variable): boolean {
  const mayRepeat = (node: ts.Node): boolean => ts.isFunctionLike(node) || ts.isIterationStatement(node, false);
  const [aroundUse, aroundOther] = [ts.findAncestor(use, mayRepeat), enclosingFunction(other)];
  return (
    other.pos >= use.end && (!aroundUse || contains(aroundUse, variable)) && aroundOther === enclosingFunction(variable)
  );
}

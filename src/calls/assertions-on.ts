import ts from "typescript";
import { namesOf } from "../program/functions/callers.js";
import { getOrCreate, perProgram } from "../program/memoize.js";
import { mayUse } from "../program/symbols/imports.js";
import { namesWithin, ownFilesOf } from "../program/symbols/names.js";
import { isVariable } from "../program/symbols/references.js";
import { accessedName, contains, type Implementation, isAccess, scopeOf, unwrap } from "../program/syntax/nodes.js";
import { promiseContinuedBy, promiseSettledInto } from "./trace.js";
import { assertionsIn, rootOf, type Use } from "./uses.js";
import { type BodyVerdict, verdictOn } from "./verdicts.js";

/** The verdicts on the assertions that callers make of a function's results, anywhere in the program. */
export function assertionsOn(program: ts.Program, fn: Implementation): BodyVerdict[] {
  return [...namesOf(program, fn)]
    .flatMap((name) => assertionsInProgram(program).get(name) ?? [])
    .filter(({ node }) => mayUse(program, node.getSourceFile(), fn))
    .flatMap((use) => verdictOn(program, use) ?? [])
    .filter((verdict): verdict is BodyVerdict => verdict.is !== "declaredAbsent" && verdict.fn === fn);
}

const assertionsInProgram = perProgram((program): ReadonlyMap<string, readonly Use[]> => {
  const byName = new Map<string, Use[]>();
  for (const file of ownFilesOf(program))
    for (const [name, uses] of assertionsByCalleeName(file)) getOrCreate(byName, name, () => []).push(...uses);
  return byName;
});

const assertionsByFile = new WeakMap<ts.SourceFile, ReadonlyMap<string, readonly Use[]>>();

/** By syntax alone, so that a function whose result nobody asserts costs no type. */
function assertionsByCalleeName(file: ts.SourceFile): ReadonlyMap<string, readonly Use[]> {
  return getOrCreate(assertionsByFile, file, () => {
    const byName = new Map<string, Use[]>();
    for (const use of assertionsIn(file))
      for (const name of calleeNamesBehind(use.value)) getOrCreate(byName, name, () => []).push(use);
    return byName;
  });
}

function calleeNamesBehind(value: ts.Expression): Set<string> {
  const names = new Set<string>();
  const roots = new Set([rootOf(value)]);
  for (const root of roots) {
    const callee = ts.isCallExpression(root) ? unwrap(root.expression) : undefined;
    const name =
      callee && (isAccess(callee) ? accessedName(callee) : ts.isIdentifier(callee) ? callee.text : undefined);
    if (name !== undefined) names.add(name);
    if (callee && isAccess(callee) && name === "finally") roots.add(rootOf(callee.expression));
    if (ts.isIdentifier(root)) for (const source of sourcesOfName(root)) roots.add(rootOf(source));
  }
  return names;
}

/** What the variables with this name, in the scopes around it, start out with. */
function sourcesOfName(name: ts.Identifier): ts.Expression[] {
  return namesWithin(name.getSourceFile(), name.text).flatMap(({ parent }) => {
    if (!isVariable(parent) || !contains(scopeOf(parent), name)) return [];
    const element = ts.findAncestor(
      parent,
      (node): node is ts.BindingElement => ts.isBindingElement(node) && !!promiseSettledInto(node),
    );
    if (element) return promiseSettledInto(element) ?? [];
    const variable = ts.isBindingElement(parent) ? ts.walkUpBindingElementsAndPatterns(parent) : parent;
    return (ts.isParameter(variable) ? promiseContinuedBy(variable.parent) : variable.initializer) ?? [];
  });
}

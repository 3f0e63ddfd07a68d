import ts from "typescript";
import { substituteFor } from "../../analysis/program/members.js";
import { isWritten } from "../../analysis/program/positions.js";
import { isReassigned } from "../../analysis/program/references.js";
import {
  accessedName,
  callOf,
  isAccess,
  isFunctionValue,
  isLogical,
  outermostWrapper,
} from "../../analysis/program/syntax.js";
import { nonNullishMembers, typeAt } from "../../analysis/program/types.js";
import { usagesOf } from "../../analysis/program/usages.js";
import type { Plan } from "../plan.js";
import type { Style } from "../rewrites.js";
import { expectsError } from "./breakage.js";
import { decoratorObstacle } from "./decorators.js";
import { genericUseOf, infersFromItsContext } from "./generics.js";
import { pathTo, RESULT } from "./narrowed.js";
import { NarrowedResults } from "./results.js";
import { guaranteesSelectedBy, isGenericArgument } from "./selection.js";
import { standInFor } from "./stand-ins.js";

/** Code that compiles today and might not under a narrower signature. */
export interface Obstacle {
  readonly why: "replaced" | "reassigned" | "writtenLater" | "needsWiderType" | "decorated";
  readonly node: ts.Node;
}

interface Search {
  readonly program: ts.Program;
  readonly plan: Plan;
  readonly style: Style;
  readonly results: NarrowedResults;
  /** The function, and the names that only stand for it. */
  readonly aliases: Set<ts.Declaration>;
}

export function obstacleTo(program: ts.Program, plan: Plan, style: Style): Obstacle | undefined {
  const standIn = standInFor(program, plan.holder);
  if (standIn) return { why: "replaced", node: standIn };

  const search: Search = {
    program,
    plan,
    style,
    results: new NarrowedResults(program),
    aliases: new Set([plan.holder]),
  };
  for (const alias of search.aliases) {
    for (const read of readsByIndex(program, alias)) followValue(search, read);
    for (const usage of usagesOf(program, alias)) {
      const call = callOf(usage);
      const found = call ? followCall(search, call) : obstacleAt(search, usage);
      if (found) return found;
    }
  }
  return decoratorObstacle(program, plan.holder) ?? search.results.findObstacle();
}

function followCall({ program, plan, style, results }: Search, call: ts.CallExpression): Obstacle | undefined {
  if (style === "conditional" && defeatsInference(program, call)) return { why: "needsWiderType", node: call };
  for (const keyed of plan.stated) {
    const { key, output } = keyed;
    const result = { node: call, path: pathTo(output), type: output.type };
    for (const is of guaranteesSelectedBy(program, call, keyed)) {
      if (output.form === "property" && infersFromItsContext(program, plan.fn, call))
        return { why: "needsWiderType", node: call };
      results.add({ ...result, is });
    }
    // A conditional type stays unresolved for a generic argument, and nothing can be assigned to it.
    if (style === "conditional" && isGenericArgument(program, call.arguments[key.index]))
      results.add({ ...result, is: "mixed" });
  }
  return undefined;
}

/** A union of different generic signatures cannot be called, and an inferred argument has no excess properties. */
function defeatsInference(program: ts.Program, call: ts.CallExpression): boolean {
  const literals = call.arguments.filter(ts.isObjectLiteralExpression);
  return (
    nonNullishMembers(typeAt(program, call.expression)).length > 1 ||
    literals.some(({ properties }) => properties.some(expectsError))
  );
}

/** `table[key]` may be any function in the table. */
function readsByIndex(program: ts.Program, { parent }: ts.Declaration): ts.Node[] {
  const table = ts.isObjectLiteralExpression(parent) ? outermostWrapper(parent).parent : undefined;
  const reads = table && ts.isVariableDeclaration(table) ? usagesOf(program, table).map((usage) => usage.parent) : [];
  return reads.filter((read) => isAccess(read) && accessedName(read) === undefined);
}

/** Once the function is out of sight of its name, any call of it may have any of its results. */
function followValue({ plan, results }: Search, node: ts.Node): void {
  for (const { cases, output } of plan.stated) {
    const path = [RESULT, ...pathTo(output)];
    for (const { guarantee } of cases) if (guarantee) results.add({ node, path, is: guarantee.is, type: output.type });
  }
}

/** Judges a mention of the function that does not call it. */
function obstacleAt(search: Search, usage: ts.Node): Obstacle | undefined {
  const { program, aliases, style } = search;
  const { fn } = search.plan;
  const follow = (alias: ts.Declaration, isReplaced: boolean): Obstacle | undefined => {
    aliases.add(alias);
    return isReplaced ? { why: "reassigned", node: alias } : undefined;
  };
  if (ts.isBindingElement(usage)) return follow(usage, isReassigned(program, usage));
  let value = outermostWrapper(usage);
  while (isLogical(value.parent) || (ts.isConditionalExpression(value.parent) && value.parent.condition !== value))
    value = outermostWrapper(value.parent);
  const { parent } = value;

  if (ts.isTypeQueryNode(parent) || ts.isLiteralTypeNode(parent))
    return isOnlyInspected(parent) ? undefined : { why: "replaced", node: parent };
  if (isAccess(parent)) {
    // An asserted type has no room for properties that are assigned to the function.
    if (isWritten(parent) && isFunctionValue(fn)) return { why: "needsWiderType", node: parent };
    // `bind` with no further argument keeps the overloads.
    const bound = accessedName(parent) === "bind" ? callOf(parent) : undefined;
    return bound?.arguments.length === 1 ? obstacleAt(search, bound) : undefined;
  }
  if (ts.isVariableDeclaration(parent)) return parent.type ? undefined : follow(parent, isReassigned(program, parent));
  if (ts.isParameter(parent) || ts.isBindingElement(parent))
    return "type" in parent && parent.type ? undefined : { why: "reassigned", node: parent };
  if (ts.isPropertyDeclaration(parent))
    return parent.type ? undefined : follow(parent, !!substituteFor(program, parent));
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
    return follow(parent, !!substituteFor(program, parent));
  if (ts.isArrayLiteralExpression(parent) && !program.getTypeChecker().getContextualType(parent))
    return { why: "reassigned", node: parent };
  if ((ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression !== value) {
    const generic = genericUseOf(program, parent, value);
    if (generic?.isReturned && !generic.reachesOthers) return obstacleAt(search, parent);
    if (generic && style === "conditional") followValue(search, value);
    // Inference reads only the last overload, which is the old signature, but it keeps the type parameters of a lone one.
    const keepsItsType =
      generic && (generic.isBare ? generic.reachesResult || generic.reachesOthers : !!fn.typeParameters);
    return keepsItsType ? { why: "needsWiderType", node: parent } : undefined;
  }
  const call = callOf(value);
  if (call) return followCall(search, call);
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) followValue(search, value);
  return undefined;
}

/** `ReturnType<typeof f>` and `Parameters<typeof f>` read the last overload, which is the old signature. */
function isOnlyInspected(query: ts.Node): boolean {
  const { parent } = ts.isIndexedAccessTypeNode(query.parent) ? query.parent : query;
  return (
    ts.isTypeReferenceNode(parent) &&
    /^(?:ReturnType|Parameters|ThisParameterType|Pick|Omit)$/.test(parent.typeName.getText())
  );
}

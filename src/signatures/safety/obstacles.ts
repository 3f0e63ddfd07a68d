import { isTypeReference } from "ts-api-utils";
import ts from "typescript";
import type { Holder } from "../../analysis/program/callees.js";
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
  type Implementation,
} from "../../analysis/program/syntax.js";
import { isGeneric, isUntyped, nonNullishMembers, typeAt } from "../../analysis/program/types.js";
import { usagesOf } from "../../analysis/program/usages.js";
import { argumentFor } from "../../calls/arguments.js";
import type { Plan } from "../plan.js";
import { genericUseOf } from "./generics.js";
import { pathTo, RESULT } from "./narrowed.js";
import { NarrowedResults } from "./results.js";
import { standInFor } from "./stand-ins.js";

/** Code that compiles today and might not under a narrower signature. */
export interface Obstacle {
  readonly why: "replaced" | "reassigned" | "writtenLater" | "needsWiderType" | "decorated";
  readonly node: ts.Node;
}

export function obstacleTo(program: ts.Program, plan: Plan): Obstacle | undefined {
  const { holder } = plan;
  const results = new NarrowedResults(program);
  const aliases = new Set<ts.Declaration>([holder]);
  const substitute = standInFor(program, holder);
  if (substitute) return { why: "replaced", node: substitute };

  // Once the function is out of sight of its name, any call of it may select any overload.
  const escape = (node: ts.Node): void => {
    for (const { cases, output } of plan.stated) {
      const path = [RESULT, ...pathTo(output)];
      for (const { guarantee } of cases)
        if (guarantee) results.add({ node, path, is: guarantee.is, type: output.type });
    }
  };
  for (const alias of aliases) {
    for (const usage of usagesOf(program, alias)) {
      const call = callOf(usage);
      if (call) followCall(program, plan, call, results);
      const found = call ? undefined : obstacleAt(program, plan.fn, usage, aliases, escape);
      if (found) return found;
    }
  }
  return decoratorObstacle(program, holder) ?? results.findObstacle();
}

function followCall(program: ts.Program, { stated }: Plan, call: ts.CallExpression, results: NarrowedResults): void {
  for (const { key, cases, output } of stated) {
    const argument = argumentFor(program, call, key);
    const guarantees = cases
      .filter(({ state }) => argument?.states.includes(state) ?? true)
      .map(({ guarantee }) => guarantee?.is);
    // An argument that cannot be believed may still select any overload.
    const isDecided = !argument || guarantees.every((is) => is === guarantees[0]);
    for (const is of isDecided ? new Set(guarantees) : []) {
      if (is) results.add({ node: call, path: pathTo(output), is, type: output.type });
    }
  }
}

/** Judges a mention of the function that does not call it. A name that only stands for it is added to `aliases`. */
function obstacleAt(
  program: ts.Program,
  fn: Implementation,
  usage: ts.Node,
  aliases: Set<ts.Declaration>,
  escape: (value: ts.Node) => void,
): Obstacle | undefined {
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
    return bound?.arguments.length === 1 ? obstacleAt(program, fn, bound, aliases, escape) : undefined;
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
    if (generic?.isReturned && !generic.reachesOthers) return obstacleAt(program, fn, parent, aliases, escape);
    // Inference reads only the last overload, which is the old signature, but it keeps the type parameters of a lone one.
    const keepsItsType =
      generic && (generic.isBare ? generic.reachesResult || generic.reachesOthers : !!fn.typeParameters);
    return keepsItsType ? { why: "needsWiderType", node: parent } : undefined;
  }
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent) || callOf(value)) escape(value);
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

/** A legacy decorator sees the overloads, so a function type of its own making must still fit them. */
function decoratorObstacle(program: ts.Program, holder: Holder): Obstacle | undefined {
  if (ts.isMethodDeclaration(holder) && !program.getCompilerOptions().experimentalDecorators) return undefined;
  const decorators = ts.canHaveDecorators(holder) ? ts.getDecorators(holder) : undefined;
  const checker = program.getTypeChecker();
  const node = decorators?.find((decorator) =>
    typeAt(program, decorator.expression)
      .getCallSignatures()
      .some((signature) => {
        const types = [
          signature.getReturnType(),
          ...signature.parameters.map((parameter) => checker.getTypeOfSymbol(parameter)),
        ].flatMap(nonNullishMembers);
        const parts = types.flatMap((type) => [type, ...(isTypeReference(type) ? checker.getTypeArguments(type) : [])]);
        return parts.some(
          (part) => !isGeneric(part) && part.getCallSignatures().some((call) => !isUntyped(call.getReturnType())),
        );
      }),
  );
  return node && { why: "decorated", node };
}

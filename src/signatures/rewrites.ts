import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { findAll, type Implementation } from "../analysis/program/syntax.js";
import { keysIn, type Keyed, type Plan } from "./plan.js";
import { obstacleTo, type Obstacle } from "./safety/obstacles.js";
import { writeConditional } from "./writing/conditional.js";
import { convertToDeclaration } from "./writing/declaration.js";
import { writeOverloads } from "./writing/overloads.js";
import { placeSignatures } from "./writing/placement.js";
import { Scope } from "./writing/scope.js";
import { Unwritable, type Edit } from "./writing/type-text.js";

export type Style = "overloads" | "conditional";

export interface Rewrite {
  readonly form: Style | "declaration";
  readonly edits: readonly Edit[];
}

/** The ways to give a function a precise signature. The first is the one to apply, and it changes types only. */
export function rewritesFor(program: ts.Program, { fn, stated }: Plan, style: Style): Rewrite[] {
  if (hasBrokenSignature(program, fn)) return [];
  const scope = new Scope(program, fn);
  const overloads = attempt(() => writeOverloads(scope, stated));
  const conditional = attempt(() => [writeConditional(scope, stated)]);
  const styles =
    style === "conditional" || hasIndependentKeys(stated)
      ? (["conditional", "overloads"] as const)
      : (["overloads", "conditional"] as const);
  const placed = styles.flatMap((form): Rewrite[] => {
    const signatures = form === "overloads" ? overloads : conditional;
    const edits = signatures && attempt(() => placeSignatures(scope, signatures));
    return edits ? [{ form, edits }] : [];
  });
  const converted = overloads && placed.length > 0 ? attempt(() => convertToDeclaration(scope, overloads)) : undefined;
  return converted ? [...placed, { form: "declaration", edits: converted }] : placed;
}

/** The rewrite that is safe to apply, or what stands in the way. Overloads can serve where a conditional type breaks a caller. */
export function chooseRewrite(
  program: ts.Program,
  plan: Plan,
  rewrites: readonly Rewrite[],
): { applied?: Rewrite; obstacle?: Obstacle } {
  const [first, second] = rewrites;
  if (!first || first.form === "declaration") return {};
  const obstacle = obstacleTo(program, plan, first.form);
  if (!obstacle) return { applied: first };
  return second?.form === "overloads" && !obstacleTo(program, plan, second.form) ? { applied: second } : { obstacle };
}

export function attempt<Result>(write: () => Result): Result | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof Unwritable) return undefined;
    throw error;
  }
}

/** Overloads would need one signature for each combination of keys that decide different outputs. */
function hasIndependentKeys(stated: readonly Keyed[]): boolean {
  return keysIn(stated).length > 1 && new Set(stated.map(({ output }) => output)).size > 1;
}

/** A copy of a type that does not resolve would be one more compile error. */
function hasBrokenSignature(program: ts.Program, fn: Implementation): boolean {
  const checker = program.getTypeChecker();
  // A directive among the parameters hides an error that each copy of them would show.
  if (/\/[/*]\s*@ts-(?:expect-error|ignore)/.test(fn.getSourceFile().text.slice(fn.parameters.pos, fn.body.pos)))
    return true;
  const written = [...(fn.typeParameters ?? []), ...fn.parameters.map(({ type }) => type), fn.type];
  return written
    .flatMap((node) => (node ? findAll(node, ts.isTypeReferenceNode) : []))
    .some((reference) => {
      const type = checker.getTypeFromTypeNode(reference);
      if (tsutils.isIntrinsicErrorType(type)) return true;
      const declarations = checker.getSymbolAtLocation(reference.typeName)?.declarations;
      return !declarations?.length && tsutils.isTypeFlagSet(type, ts.TypeFlags.Any);
    });
}

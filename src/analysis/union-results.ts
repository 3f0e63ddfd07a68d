import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { exceeds } from "../program/bounds.js";
import { implementationCalledBy } from "../program/functions/callees.js";
import { getOrCreate, memoize } from "../program/memoize.js";
import type { Implementation } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import type { Kinds } from "../program/types/kinds.js";
import { signaturesOf } from "../program/types/signatures.js";
import { kindsOfType, nonNullishMembers, typeAt } from "../program/types/types.js";
import { assumptionOfType, type Inputs, inputsId, overlap, withSingleLiterals } from "./inputs.js";
import { hasUntrustedArgument } from "./interpreter/callees/declared-results.js";
import { runOf } from "./interpreter/callees/delegation.js";
import { directTarget } from "./interpreter/callees/targets.js";
import { type Frame, RETURN } from "./interpreter/frame.js";
import { awaited, type Source } from "./interpreter/memory/values.js";
import { resolvePart, typeOfSource } from "./interpreter/resolution.js";
import { keysOf } from "./keys.js";
import { unionOutputOf } from "./outputs.js";
import { assumptionOf } from "./possibilities.js";
import { inspect } from "./summaries.js";

/** The members of a function's declared union that it may yield, given its inputs. */
export function membersYielded(program: ts.Program, fn: Implementation, inputs: Inputs): readonly ts.Type[] {
  return withSingleLiterals(inputs, fn).reduce<readonly ts.Type[]>(
    (all, run) => [...new Set([...all, ...yieldedBy(program, fn, run, 0)])],
    [],
  );
}

const answersOf = memoize<Implementation, Map<string, readonly ts.Type[]>>(() => new Map());

function yieldedBy(program: ts.Program, fn: Implementation, inputs: Inputs, depth: number): readonly ts.Type[] {
  const output = unionOutputOf(program, fn);
  if (!output) return [];
  const members = tsutils.unionConstituents(output.type);
  if (exceeds("unionCalls", depth, fn)) return members;
  return getOrCreate(answersOf(program, fn), `${String(depth)} ${inputsId(inputs)}`, () => {
    const yielded = inspect(program, fn, { inputs }, (frame) =>
      (frame.exits.get(RETURN) ?? []).flatMap(({ value }) =>
        [...(output.place.length > 0 ? awaited(value) : value)].flatMap(([source, kinds]) =>
          membersFor(frame, source, kinds, members, depth),
        ),
      ),
    );
    return members.filter((member) => yielded?.includes(member) ?? true);
  });
}

function membersFor(
  frame: Frame,
  source: Source,
  allowed: Kinds,
  members: readonly ts.Type[],
  depth: number,
): readonly ts.Type[] {
  const { program } = frame;
  const value = assumptionOf(resolvePart(frame, source, allowed));
  const byKinds = members.filter((member) =>
    member.flags & ts.TypeFlags.Void
      ? Kind.overlaps(value.kinds, Kind.UNDEFINED)
      : overlap(assumptionOfType(program, member), value),
  );
  if (!Kind.overlaps(value.kinds, Kind.NON_NULLISH)) return byKinds;
  if (byKinds.length === 0) return members;
  const types = typesOf(frame, source, depth)?.filter((type) =>
    Kind.overlaps(kindsOfType(program, type), value.kinds & Kind.NON_NULLISH),
  );
  // A function typed as returning `void` may return anything.
  if (!types?.length || types.some(tsutils.isIntrinsicVoidType)) return byKinds;

  const checker = program.getTypeChecker();
  const nullish = byKinds.filter((member) => member.flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Null));
  return types.flatMap((type) => {
    const fitting = byKinds.includes(type)
      ? [type]
      : byKinds.filter((member) => checker.isTypeAssignableTo(type, member));
    return [...nullish, ...(fitting.length > 0 ? fitting : byKinds)];
  });
}

/** The types that a value from a source may have, if they say more than its kinds. */
function typesOf(frame: Frame, source: Source, depth: number): readonly ts.Type[] | undefined {
  const { program } = frame;
  if (source.tag === "detached") return typesOf(frame, source.of, depth);
  if (source.tag === "built") {
    if (!ts.isExpression(source.node)) return undefined;
    // `const rows: Row[] = []` is filled later, so its annotation says more than the literal does.
    const expected = ts.isVariableDeclaration(source.node.parent)
      ? program.getTypeChecker().getContextualType(source.node)
      : undefined;
    return [expected && !expected.isUnion() ? expected : typeAt(program, source.node)];
  }
  const call = source.tag === "awaited" ? source.of : source;
  if (call.tag === "call" && ts.isCallExpression(call.node)) {
    const callee = implementationCalledBy(program, call.node);
    const place = callee && unionOutputOf(program, callee)?.place;
    if (callee && place?.length === Number(call !== source)) {
      const keys = keysOf(program, callee).map(({ slot }) => slot);
      const { inputs } = runOf(frame, call, directTarget(frame, call, callee), place, keys);
      return yieldedBy(program, callee, inputs, depth + 1);
    }
    const isGeneric = signaturesOf(program, call.node).some(({ typeParameters }) => typeParameters);
    if (isGeneric && hasUntrustedArgument(frame, call)) return undefined;
  }
  const type = typeOfSource(frame, source);
  return type && nonNullishMembers(type);
}

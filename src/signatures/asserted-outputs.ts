import type ts from "typescript";
import * as Kind from "../analysis/kinds.js";
import { outputsOf, placeId } from "../analysis/outputs.js";
import { holderOf } from "../analysis/program/callees.js";
import { instantiationAt } from "../analysis/program/instantiation.js";
import type { Implementation } from "../analysis/program/syntax.js";
import { spelledNullishKinds } from "../analysis/program/types.js";
import { usagesOf } from "../analysis/program/usages.js";
import type { BodyVerdict } from "../calls/bodies.js";
import { verdictsIn } from "../calls/verdicts.js";
import { keeping, keyedOutputsOf, type Keyed } from "./keyed-outputs.js";
import { nullableGenericsIn } from "./writing/constraints.js";

export interface AssertedOutput extends Keyed {
  /** The first of the assertions that stating the output would let go. */
  readonly assertion: ts.Node;
}

/** The outputs that callers have to assert, the most asserted first, with only the guarantee that they need. */
export function assertedOutputsOf(program: ts.Program, fn: Implementation): AssertedOutput[] {
  const verdicts = assertionsThatCouldGo(program, fn);
  if (verdicts.length === 0) return [];
  const outputs = outputsOf(program, fn).filter((output) =>
    verdicts.some(({ trace }) => placeId(trace.place) === placeId(output)),
  );
  return keyedOutputsOf(program, fn, outputs)
    .map((keyed) => ({ keyed, served: verdicts.filter((verdict) => serves(program, keyed, verdict)) }))
    .sort((left, right) => right.served.length - left.served.length)
    .flatMap(({ keyed, served: [first] }) =>
      first ? { ...keeping(keyed, ({ is }) => is === "present"), assertion: first.use.node } : [],
    );
}

/** Whether a link promises the asserted output for everything that the call may pass. */
export function serves(program: ts.Program, { key, output, cases }: Keyed, { argument, trace }: BodyVerdict): boolean {
  return (
    argument.key === key &&
    placeId(trace.place) === placeId(output) &&
    argument.states.every((state) => cases.find((each) => each.state === state)?.guarantee?.is === "present") &&
    // The overload for `filler?: T` takes no `T` with `null` in it, even one that comes from another argument.
    nullableGenericsIn(program, key.type).every((generic) => {
      const instance = instantiationAt(program, trace.call, generic);
      return !instance || spelledNullishKinds(instance) === Kind.NONE;
    })
  );
}

function assertionsThatCouldGo(program: ts.Program, fn: Implementation): BodyVerdict[] {
  const holder = holderOf(fn);
  const files = new Set((holder ? usagesOf(program, holder) : []).map((usage) => usage.getSourceFile()));
  return [...files]
    .flatMap((file) => verdictsIn(program, file))
    .filter((verdict): verdict is BodyVerdict => verdict.is === "looseSignature" && verdict.fn === fn);
}

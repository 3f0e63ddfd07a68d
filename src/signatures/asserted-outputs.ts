import type ts from "typescript";
import { isSameGuarantee } from "../analysis/index.js";
import { assertionsOnResultsOf } from "../calls/inference.js";
import { type KeyVerdict, verdictOn } from "../calls/verdicts.js";
import { argumentsOf } from "../program/functions/callees.js";
import { type Output, outputAt, unionOutputOf } from "../program/functions/outputs.js";
import type { Implementation } from "../program/syntax/nodes.js";
import { instantiationAt } from "../program/types/instantiation.js";
import * as Kind from "../program/types/kinds.js";
import { nonNullishMembers, spelledNullishKinds, typeAt } from "../program/types/types.js";
import { keeping, type Need, omitsOption, type OutputLink, outputLinksOf } from "./output-links.js";
import { nullableGenericsIn } from "./writing/constraints.js";

/** The outputs that callers have to assert, the most asserted first, with only the guarantee that they need. */
export function assertedOutputsOf(program: ts.Program, fn: Implementation): Need[] {
  const verdicts = assertionsOnResultsOf(program, fn)
    .flatMap((use) => verdictOn(program, use) ?? [])
    .flatMap((verdict) =>
      verdict.is === "looseSignature" && verdict.fn === fn ? [verdict, ...(verdict.others ?? [])] : [],
    );
  const outputs = [...new Set(verdicts.flatMap((verdict) => outputOf(program, verdict) ?? []))];
  return outputLinksOf(program, fn, outputs)
    .map((link) => ({ link, served: verdicts.filter((verdict) => serves(program, link, verdict)) }))
    .sort((left, right) => right.served.length - left.served.length)
    .flatMap(({ link, served }) => {
      const needed = keeping(link, (guarantee) =>
        served.some((verdict) => isSameGuarantee(verdict.guarantee, guarantee)),
      );
      return served[0] ? { ...needed, why: "asserted" as const, assertion: served[0].use.node } : [];
    });
}

function outputOf(program: ts.Program, { fn, origin, guarantee }: KeyVerdict): Output | undefined {
  return guarantee.is === "narrowed" ? unionOutputOf(program, fn) : outputAt(program, fn, origin.place);
}

/** Whether a link promises the asserted output for everything that the call may pass. */
export function serves(program: ts.Program, { key, output, guarantees }: OutputLink, verdict: KeyVerdict): boolean {
  const { argument, origin, states, guarantee } = verdict;
  const passed = argumentsOf(program, origin.call)[key.index];
  const passesAnObject = !!passed && nonNullishMembers(typeAt(program, passed)).length > 0;
  return (
    argument.key === key &&
    !(passesAnObject && argument.typedStates.some((state) => omitsOption(key, state))) &&
    outputOf(program, verdict) === output &&
    states.every((state) => isSameGuarantee(guarantees.get(state), guarantee)) &&
    // The overload for `filler?: T` takes no `T` with `null` in it, even one that comes from another argument.
    nullableGenericsIn(program, key.type).every((generic) => {
      const instance = instantiationAt(program, origin.call, generic);
      return !instance || spelledNullishKinds(instance) === Kind.NONE;
    })
  );
}

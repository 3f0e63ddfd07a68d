import type ts from "typescript";
import type { KeyVerdict } from "../calls/verdicts.js";
import { memoize } from "../program/memoize.js";
import type { Implementation } from "../program/syntax/nodes.js";
import { serves } from "./asserted-outputs.js";
import { misledCallerOf } from "./misled-callers.js";
import { keysIn, type Need } from "./output-links.js";
import { type Checks, type Plan, planFor } from "./plan.js";
import { type Rewrites, rewritesFor, type Style } from "./rewrites.js";

export interface SignatureOptions extends Checks {
  readonly style?: Style;
}

export interface Report extends Rewrites {
  readonly plan: Plan;
  /** The link that the message is about. The first rewrite states it. */
  readonly reason: Need;
  /** Whether it is worth making even if the compiler withholds the fix. */
  readonly standsWithoutFix: boolean;
}

/** The report on a function, if it gets one. With no caller to help, it takes a good fix or `checkUnassertedOutputs`. */
export function reportOn(program: ts.Program, fn: Implementation, options: SignatureOptions): Report | undefined {
  const full = planFor(program, fn, options);
  if (!full) return undefined;
  const plan = withoutMisleadingExtras(program, full);
  const found = rewritesFor(program, plan, options.style ?? "overloads");
  const reason = found.rewrites[0]?.reason ?? (found.whyNoFix && plan.stated.find(({ why }) => why === "optional"));
  const standsWithoutFix = !!options.checkUnassertedOutputs || plan.stated.some(({ why }) => why !== "optional");
  return reason && (standsWithoutFix || hasGoodFix(plan, found))
    ? { ...found, plan, reason, standsWithoutFix }
    : undefined;
}

/** Where each of nine properties follows an option of its own, a signature that speaks of one of them is of no help. */
function hasGoodFix({ stated }: Plan, { rewrites: [best], whyNoFix }: Rewrites): boolean {
  const keys = keysIn(stated).length;
  return !!best && (!whyNoFix || whyNoFix === "inJsDoc") && 2 * keysIn(best.stated).length >= keys;
}

/** A link that only an option asks for must not hold back the fix for one that is needed. */
function withoutMisleadingExtras(program: ts.Program, plan: Plan): Plan {
  const isNeeded = ({ why }: Need): boolean => why === "asserted" || why === "optional";
  const isReason = plan.stated.some(isNeeded) ? isNeeded : (need: Need): boolean => need.why === "checked";
  return { ...plan, stated: plan.stated.filter((need) => isReason(need) || !misledCallerOf(program, plan.fn, [need])) };
}

const defaultReportOn = memoize((program, fn: Implementation) => reportOn(program, fn, {}));

/** Whether the signature that the rule writes under its default options lets an assertion go. */
export function fixLetsGo(program: ts.Program, verdict: KeyVerdict): boolean {
  const [first] = defaultReportOn(program, verdict.fn)?.rewrites ?? [];
  return [verdict, ...(verdict.others ?? [])].every((each) =>
    first?.stated.some((link) => serves(program, link, each)),
  );
}

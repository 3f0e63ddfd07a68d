import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { findAll, type Implementation, isJavaScript } from "../program/syntax/nodes.js";
import { fitsBudget, MAX_SIGNATURES, withFewKeys } from "./budget.js";
import { type MisledCaller, misledCallerOf } from "./misled-callers.js";
import type { Need, OutputLink } from "./output-links.js";
import type { Plan } from "./plan.js";
import { makesOptionsGeneric, writeConditional } from "./writing/conditional.js";
import { writeOverloads } from "./writing/overloads.js";
import { convertToDeclaration } from "./writing/placing/declaration.js";
import { declareInJsDoc } from "./writing/placing/jsdoc.js";
import { placeSignatures } from "./writing/placing/placement.js";
import { Scope } from "./writing/scope.js";
import { attempt, type Edit } from "./writing/type-text.js";

export type Style = "overloads" | "conditional";

export interface Rewrite {
  readonly form: Style | "declaration";
  readonly edits: readonly Edit[];
  /** As much of the plan as fits the budget in this form. */
  readonly stated: readonly Need[];
  /** The most needed link that it states. */
  readonly reason: Need;
  /** Why it must never be applied unasked, even if it compiles. Without this it may be the fix. */
  readonly onlySuggested?: "changesJavaScript" | "acceptsMisspeltOptions" | "misleadsCaller" | "inJsDoc" | undefined;
}

export interface Rewrites {
  /** The best first, so those that may be the fix come before those that are only suggested. */
  readonly rewrites: readonly Rewrite[];
  /** Set when no rewrite may be the fix. */
  readonly whyNoFix?:
    "objectMethod" | "unwritable" | "tooLong" | "acceptsMisspeltOptions" | "misleadsCaller" | "inJsDoc" | undefined;
  readonly misled?: MisledCaller | undefined;
}

/** The ways to give a function a precise signature, each within the budget. */
export function rewritesFor(program: ts.Program, fullPlan: Plan, style: Style): Rewrites {
  const plan = withFewKeys(fullPlan);
  const { fn } = plan;
  if (ts.isMethodDeclaration(fn) && !ts.isClassLike(fn.parent)) return { rewrites: [], whyNoFix: "objectMethod" };
  const scope = new Scope(program, fn);
  if (!scope.directives.hideAnError && hasBrokenSignature(program, fn)) return { rewrites: [], whyNoFix: "unwritable" };

  if (isJavaScript(fn)) {
    const tags = fullestRewrite(scope, plan, "overloads");
    return tags ? { rewrites: [{ ...tags, onlySuggested: "inJsDoc" }], whyNoFix: "inJsDoc" } : { rewrites: [] };
  }

  const forms: readonly Style[] = style === "overloads" ? ["overloads", "conditional"] : ["conditional", "overloads"];
  const served = ({ stated }: Rewrite): number => stated.filter(({ why }) => why !== "related").length;
  const rewrites = forms
    .flatMap((form) => fullestRewrite(scope, plan, form) ?? [])
    .map((rewrite): Rewrite => {
      const isRisky =
        rewrite.form === "conditional" && style !== "conditional" && makesOptionsGeneric(scope, rewrite.stated);
      return isRisky ? { ...rewrite, onlySuggested: "acceptsMisspeltOptions" } : rewrite;
    })
    .sort(
      (left, right) => Number(!!left.onlySuggested) - Number(!!right.onlySuggested) || served(right) - served(left),
    );

  const [first] = rewrites;
  if (!first) {
    const isWritable = plan.stated.some(
      (need) => need.why === "optional" && forms.some((form) => write(scope, form, [need])),
    );
    return { rewrites, whyNoFix: isWritable ? "tooLong" : "unwritable" };
  }
  const declaration = fullestRewrite(scope, plan, "declaration");
  if (declaration) rewrites.push({ ...declaration, onlySuggested: "changesJavaScript" });
  if (first.onlySuggested) return { rewrites, whyNoFix: "acceptsMisspeltOptions" };
  const misled = misledCallerOf(
    program,
    fn,
    rewrites.flatMap(({ stated }) => stated),
  );
  if (!misled) return { rewrites };
  return {
    rewrites: rewrites.map((rewrite) => ({ ...rewrite, onlySuggested: "misleadsCaller" })),
    whyNoFix: "misleadsCaller",
    misled,
  };
}

/** States the whole plan if that fits, and otherwise each need in turn that still does. */
function fullestRewrite(scope: Scope, plan: Plan, form: Rewrite["form"]): Rewrite | undefined {
  const stating = (needs: readonly Need[]): Rewrite | undefined => {
    const [reason] = needs;
    if (!reason || reason.why === "related") return undefined;
    const stated = withoutRepeats(needs);
    const written = write(scope, form, stated);
    const fits = written && written.signatures <= MAX_SIGNATURES && fitsBudget(plan, written.edits);
    return fits ? { form, edits: written.edits, stated, reason } : undefined;
  };
  const whole = stating(plan.stated);
  if (whole || plan.stated.length === 1) return whole;

  const kept: Need[] = [];
  let fullest: Rewrite | undefined;
  for (const need of plan.stated) {
    const fuller = stating([...kept, need]);
    if (fuller) kept.push(need);
    fullest = fuller ?? fullest;
  }
  return fullest;
}

/** A link that comes again has more guarantees, and keeps the place and the reason that it had first. */
function withoutRepeats(needs: readonly Need[]): Need[] {
  return needs.flatMap((need) => {
    const same = needs.filter(({ key, output }) => key === need.key && output === need.output);
    return same[0] === need ? { ...need, guarantees: (same.at(-1) ?? need).guarantees } : [];
  });
}

function write(
  scope: Scope,
  form: Rewrite["form"],
  stated: readonly OutputLink[],
): { signatures: number; edits: Edit[] } | undefined {
  return attempt(() => {
    const signatures = form === "conditional" ? [writeConditional(scope, stated)] : writeOverloads(scope, stated);
    const place = isJavaScript(scope.fn)
      ? declareInJsDoc
      : form === "declaration"
        ? convertToDeclaration
        : placeSignatures;
    return { signatures: signatures.length, edits: place(scope, signatures) };
  });
}

/** A copy of a type that does not resolve would be one more compile error. */
function hasBrokenSignature(program: ts.Program, fn: Implementation): boolean {
  const checker = program.getTypeChecker();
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

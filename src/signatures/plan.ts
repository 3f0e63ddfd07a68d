import ts from "typescript";
import { followsMode, isPassedThrough } from "../analysis/index.js";
import { type Holder, holderOf, isHiddenByAnnotation, isNeverReplaced } from "../program/functions/callees.js";
import {
  type Implementation,
  isFunctionValue,
  isJavaScript,
  outermostWrapper,
  takesTypesFromContext,
} from "../program/syntax/nodes.js";
import { assertedTypeOf, hasConditionalReturn, outerSignaturesOf } from "../program/types/signatures.js";
import { assertedOutputsOf } from "./asserted-outputs.js";
import { isComponent, takesNullForAbsence } from "./exemptions.js";
import { isOffered, optionalOutputsOf } from "./optional-outputs.js";
import { type Need, type OutputLink, outputLinksOf, promisesPresence } from "./output-links.js";
import { isCheckedJavaScript } from "./writing/placing/jsdoc.js";

/** The rule's options that widen what is reported. */
export interface Checks {
  readonly checkNullableParameters?: boolean;
  readonly checkUnassertedOutputs?: boolean;
}

/** What a precise signature for a function should state. */
export interface Plan {
  readonly fn: Implementation;
  readonly holder: Holder;
  /** The most needed first. A link may come again, with more guarantees. */
  readonly stated: readonly Need[];
}

/** Decides whether anyone wants to hear that a function's signature is loose, as the rule's page describes. */
export function planFor(program: ts.Program, fn: Implementation, checks: Checks): Plan | undefined {
  const holder = holderOf(fn);
  if (!holder || !hasPlainSignature(program, fn, holder)) return undefined;

  const asserted = assertedOutputsOf(program, fn);
  const unasserted = [
    ...needs("optional", optionalOutputsOf(program, fn)),
    ...needs("checked", checkedOutputsOf(program, fn, checks)),
  ].filter((need) => !takesNullForAbsence(program, need));
  const reasons = unasserted.length > 0 && !isComponent(program, fn, holder) ? [...asserted, ...unasserted] : asserted;
  if (reasons.length === 0 || !ownsItsSignature(program, fn, holder) || !isNeverReplaced(program, fn)) return undefined;

  const related = checks.checkUnassertedOutputs ? needs("related", outputsRelatedTo(program, fn, reasons)) : [];
  return { fn, holder, stated: [...reasons, ...related] };
}

function needs(why: Need["why"], links: readonly OutputLink[]): Need[] {
  return links.map((link) => ({ ...link, why }));
}

/** Whether callers see the function's own, single signature. */
function hasPlainSignature(program: ts.Program, fn: Implementation, holder: Holder): boolean {
  const isAnnotated = (ts.isVariableDeclaration(holder) || ts.isPropertyDeclaration(holder)) && !!holder.type;
  if (isAnnotated || isHiddenByAnnotation(fn) || assertedTypeOf(fn) || takesTypesFromContext(fn) || fn.asteriskToken)
    return false;
  // JavaScript gets a signature only where the compiler checks it, and then has its overloads in tags.
  if (
    isJavaScript(fn) &&
    (!isCheckedJavaScript(program, fn.getSourceFile()) || ts.getJSDocTags(fn).some(ts.isJSDocOverloadTag))
  )
    return false;
  return !hasConditionalReturn(program, fn) && outerSignaturesOf(program, fn).length === 0;
}

/** A function that is written to fit a type from elsewhere has no say in its signature. */
function ownsItsSignature(program: ts.Program, fn: Implementation, holder: Holder): boolean {
  const object = holder.parent;
  if (!ts.isObjectLiteralExpression(object))
    return !isFunctionValue(fn) || !ts.isSatisfiesExpression(outermostWrapper(fn));
  const expected = program.getTypeChecker().getContextualType(object);
  // Where a type argument is inferred from the literal, the contextual type is the literal's own.
  return !expected || !!expected.getSymbol()?.declarations?.includes(object);
}

/** The links that only an option asks for. */
function checkedOutputsOf(program: ts.Program, fn: Implementation, checks: Checks): OutputLink[] {
  if (!(checks.checkNullableParameters || checks.checkUnassertedOutputs)) return [];
  return outputLinksOf(program, fn).filter((link) => {
    const { key, output } = link;
    if (!isOffered(program, fn, key)) return false;
    // A property or a whole result that follows a mode is reported only once it is asserted.
    if (followsMode(link) && output.form !== "element") return false;
    const propagatesNull = output.form === "whole" && !key.isOptional && !key.isFlag;
    if (!(propagatesNull ? checks.checkNullableParameters : checks.checkUnassertedOutputs)) return false;
    return output.form === "element" || (promisesPresence(link) && !isPassedThrough(program, fn, output.place, key));
  });
}

/** What else the same keys decide, and what else guarantees the same outputs. */
function outputsRelatedTo(program: ts.Program, fn: Implementation, reasons: readonly Need[]): OutputLink[] {
  return outputLinksOf(program, fn).filter(
    (link) =>
      reasons.some(({ key, output }) => key === link.key || (output === link.output && promisesPresence(link))) &&
      isOffered(program, fn, link.key) &&
      !takesNullForAbsence(program, link),
  );
}

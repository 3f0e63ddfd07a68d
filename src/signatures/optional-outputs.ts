import type ts from "typescript";
import {
  cannotHoldAKey,
  followsMode,
  type Guarantee,
  guaranteeFor,
  inputsFor,
  isMode,
  isPartOf,
  type Key,
  keysOf,
  type Link,
  mayBuild,
  mayComeAndGo,
  type Output,
  outputsOf,
  possibleResults,
  undisturbed,
} from "../analysis/index.js";
import { isOptionsParameter } from "../program/functions/options.js";
import type { Implementation } from "../program/syntax/nodes.js";
import { cannotHoldAnOptionalMember } from "../program/syntax/return-values.js";
import { isPlainOrNullable } from "../program/types/annotations.js";
import * as Kind from "../program/types/kinds.js";
import { type OutputLink, outputLinksOf, statesWhere } from "./output-links.js";

/** The outputs that a caller asks for with an argument. Each step rules out most of what the next would pay for. */
export function optionalOutputsOf(program: ts.Program, fn: Implementation): OutputLink[] {
  if (fn.type && cannotHoldAnOptionalMember(program, fn.type)) return [];
  if (!fn.parameters.some((parameter) => mayRequest(program, fn, parameter)) || !mayBuild(program, fn)) return [];
  // An inferred return type costs a check of the body.
  if (!fn.type && !mayBuild(program, fn, (member) => keysThatMayRequest(program, fn, member).length > 0)) return [];
  const candidates = outputsOf(program, fn).filter((output) => mayBeRequested(program, fn, output));
  return outputLinksOf(program, fn, candidates).filter(
    (link) =>
      canRequest(link.key, link.output.form) &&
      (link.output.form === "element"
        ? isSwitched(link) || followsMode(link)
        : !followsMode(link) && comesAndGoes(link) && !isCopyOfKey(program, fn, link)),
  );
}

/** What `canRequest` asks of a key, as far as syntax tells. */
function mayRequest(program: ts.Program, fn: Implementation, parameter: ts.ParameterDeclaration): boolean {
  if (parameter.dotDotDotToken || cannotHoldAKey(parameter)) return false;
  return !isPlainOrNullable(program, parameter) || isOptionsParameter(program, fn, parameter);
}

function mayBeRequested(program: ts.Program, fn: Implementation, output: Output): boolean {
  const { form, member } = output;
  if (member === undefined || (form === "property" && !mayBuild(program, fn, (built) => built === member)))
    return false;
  return keysThatMayRequest(program, fn, member).some(
    (key) => form === "element" || isDecidedBy(program, fn, key, output),
  );
}

function keysThatMayRequest(program: ts.Program, fn: Implementation, member: string): Key[] {
  if (/^\d+$/.test(member)) return keysOf(program, fn).filter((key) => canRequest(key, "element"));
  if (!mayComeAndGo(program, fn, member, ({ parameter }) => mayRequest(program, fn, parameter))) return [];
  return keysOf(program, fn).filter(
    (key) => canRequest(key, "property") && mayComeAndGo(program, fn, member, (input) => isPartOf(input, key)),
  );
}

/** Most outputs are unknown already with the key on, which spares the passes for its other states. */
function isDecidedBy(program: ts.Program, fn: Implementation, key: Key, output: Output): boolean {
  const isSo = (isOn: boolean, is: Guarantee["is"]): boolean =>
    key.states.some(
      (state) =>
        state.isOn === isOn && guaranteeFor(program, fn, undisturbed(inputsFor([[key, [state]]])), output)?.is === is,
    );
  return (isSo(true, "present") && isSo(false, "absent")) || (isSo(true, "absent") && isSo(false, "present"));
}

/** In `{ port: settings.port ?? null }` the option is data, so of the options only a flag requests a property. */
function canRequest(key: Key, form: Output["form"]): boolean {
  return key.isFlag || (form === "element" ? key.isOptional || isMode(key) : key.isOptional && !key.property);
}

function isSwitched({ key }: Link): boolean {
  return key.isFlag || key.isOptional;
}

function comesAndGoes(link: Link): boolean {
  const present = statesWhere(link, "present");
  return statesWhere(link, "absent").some((state) => present.some((other) => other.isOn !== state.isOn));
}

/** `colour ? { colour } : {}` hands the key back, and so does `bold ? { bold: true } : {}`. `{ at: at?.toISOString() }` only converts it. */
function isCopyOfKey(program: ts.Program, fn: Implementation, link: OutputLink): boolean {
  const { key, output } = link;
  if (!key.isFlag && key.name === output.member) return true;
  return statesWhere(link, "present")
    .flatMap((state) => possibleResults(program, fn, inputsFor([[key, [state]]]), output))
    .every(
      ({ input, kinds }) =>
        input === key.slot || (key.isFlag && Kind.isSubset(kinds, Kind.BOOLEAN) && kinds !== Kind.BOOLEAN),
    );
}

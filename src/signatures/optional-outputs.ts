import type ts from "typescript";
import {
  canBeLeftOut,
  followsMode,
  guaranteeFor,
  keysBearingOn,
  type Link,
  possibleResults,
} from "../analysis/index.js";
import { inputsFor, isMode, type Key, keysOf, type KeyState } from "../program/functions/keys.js";
import { isNamedLikeOptions, isWrittenAsOptions } from "../program/functions/options.js";
import { type Output, outputsOf } from "../program/functions/outputs.js";
import type { Implementation } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import { memberOf } from "../program/types/places.js";
import { type OutputLink, outputLinksOf, statesWhere } from "./output-links.js";

/** The outputs that a caller asks for with an argument. */
export function optionalOutputsOf(program: ts.Program, fn: Implementation): OutputLink[] {
  const isRequest = (key: Key, { form }: Pick<Output, "form">): boolean =>
    canRequest(key, form) && isOffered(program, fn, key);
  const keys = keysOf(program, fn);
  // Inferring a return type checks the whole body.
  if (!keys.some((key) => isRequest(key, { form: "element" }))) return [];
  const members = outputsOf(program, fn).filter(
    (output) =>
      output.form === "element" ||
      (output.form === "property" &&
        keys.some((key) => isRequest(key, output)) &&
        canBeLeftOut(program, fn, output.place)),
  );
  const candidates = members.filter((output) =>
    keysBearingOn(program, fn, output.place).some(
      (key) => isRequest(key, output) && mayLeaveOut(program, fn, key, output),
    ),
  );
  return outputLinksOf(program, fn, candidates).filter(
    (link) =>
      isRequest(link.key, link.output) &&
      (link.output.form === "element"
        ? isSwitched(link) || followsMode(link)
        : !followsMode(link) && comesAndGoes(link) && !isCopyOfKey(program, fn, link)),
  );
}

/** Links take a pass for each state of every key, so the one key that could request a property is tried first. */
function mayLeaveOut(program: ts.Program, fn: Implementation, key: Key, { form, place }: Output): boolean {
  const isAbsentIn = (state: KeyState): boolean =>
    guaranteeFor(program, fn, inputsFor([[key, [state]]]), place)?.is === "absent";
  return form === "element" || key.states.some(isAbsentIn);
}

/** With no caller who needs it, a signature is offered only for the properties of what looks like options. */
export function isOffered(program: ts.Program, fn: Implementation, { property, parameter }: Key): boolean {
  return !property || isNamedLikeOptions(parameter) || isWrittenAsOptions(program, fn, parameter);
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
  if (!key.isFlag && key.name === memberOf(output.place)) return true;
  return statesWhere(link, "present")
    .flatMap((state) => possibleResults(program, fn, inputsFor([[key, [state]]]), output.place))
    .every(
      ({ input, kinds }) =>
        input === key.slot || (key.isFlag && Kind.isSubset(kinds, Kind.BOOLEAN) && kinds !== Kind.BOOLEAN),
    );
}

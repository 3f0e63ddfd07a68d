import type ts from "typescript";
import { inputsFor, keysOf, type Key } from "../analysis/keys.js";
import * as Kind from "../analysis/kinds.js";
import { outputsOf, type Output } from "../analysis/outputs.js";
import type { Implementation } from "../analysis/program/syntax.js";
import { possibleResults } from "../analysis/summaries.js";
import { keyedOutputsOf, type Keyed } from "./keyed-outputs.js";

/** The outputs that a caller asks for with an argument. Types rule out most before the body is interpreted. */
export function optionalOutputsOf(program: ts.Program, fn: Implementation): Keyed[] {
  const candidates = outputsOf(program, fn).filter(
    (output) => output.form !== "whole" && keysOf(program, fn).some((key) => canRequest(key, output)),
  );
  return keyedOutputsOf(program, fn, candidates).filter(
    (keyed) =>
      canRequest(keyed.key, keyed.output) &&
      (keyed.output.form === "element" || (comesAndGoes(keyed) && !isCopyOfKey(program, fn, keyed))),
  );
}

/** In `{ port: settings.port ?? null }` the option is data, so of the options only a flag requests a property. */
function canRequest({ isFlag, isOptional, property }: Key, { form }: Output): boolean {
  return isFlag || (isOptional && (form === "element" || !property));
}

function comesAndGoes({ cases }: Keyed): boolean {
  const present = cases.filter(({ guarantee }) => guarantee?.is === "present");
  return cases.some(
    ({ state, guarantee }) => guarantee?.is === "absent" && present.some((other) => other.state.isOn !== state.isOn),
  );
}

/** `colour ? { colour } : {}` hands the key back, and so does `bold ? { bold: true } : {}`. */
function isCopyOfKey(program: ts.Program, fn: Implementation, { key, output, cases }: Keyed): boolean {
  return cases
    .filter(({ guarantee }) => guarantee?.is === "present")
    .flatMap(({ state }) => possibleResults(program, fn, inputsFor([[key, state.kinds]]), output))
    .every(
      ({ input, kinds }) =>
        input === key.slot || (key.isFlag && Kind.isSubset(kinds, Kind.BOOLEAN) && kinds !== Kind.BOOLEAN),
    );
}

// The analysis, as the layers above it see it. They import nothing else from this folder.
export { cannotBeKeyed, mayBeKeyed } from "./candidates.js";
export {
  type Guarantee,
  type Presence,
  guaranteeFor,
  guaranteeOf,
  isPassedThrough,
  isSameGuarantee,
} from "./guarantees.js";
export {
  type Assumption,
  type Inputs,
  LEFT_OUT,
  type Slot,
  anyOf,
  assuming,
  assumptionOfType,
  overlap,
  slotOf,
  undisturbed,
  withSingleLiterals,
} from "./inputs.js";
export { resolveCall } from "./interpreter/calls/delegation.js";
export { isLiteral, mayHaveEffect } from "./interpreter/conditions/narrowing.js";
export { mayRunGetter } from "./interpreter/expressions/accessors.js";
export { type Exit, Frame, RETURN } from "./interpreter/frame.js";
export { Recorder, type Test } from "./interpreter/memory/recorder.js";
export type { Source, Value } from "./interpreter/memory/values.js";
export { resolve } from "./interpreter/resolution.js";
export { readExit } from "./interpreter/statements/functions.js";
export {
  type Key,
  type KeyState,
  cannotHoldAKey,
  inputsFor,
  isMode,
  keysOf,
  mayHaveAKey,
  statesWithin,
} from "./keys.js";
export { type Link, followsMode, linksOf, unionLinksOf } from "./links.js";
export {
  type Output,
  type Place,
  isSpelledPromise,
  outputsOf,
  outputsOfType,
  placeId,
  typeAtPlace,
  unionOutputOf,
} from "./outputs.js";
export {
  ANYTHING,
  type Possibility,
  assumptionOf,
  kindsAmong,
  mayBeNullish,
  possibilitiesOfType,
} from "./possibilities.js";
export { type TestOutcome, outcomesBefore, valuePassed } from "./recordings.js";
export { isPartOf, mayBeAbsent, mayBuild, mayChoose, mayComeAndGo, mayMakeAnObject } from "./slice-filters.js";
export { inspect, possibleResults } from "./summaries.js";
export { membersYielded } from "./union-results.js";

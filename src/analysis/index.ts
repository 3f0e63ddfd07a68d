// The analysis, as the layers above it see it. They import nothing else from this folder.
export {
  type Guarantee,
  type Presence,
  canBeLeftOut,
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
  withSingleLiterals,
} from "./inputs.js";
export { readExit } from "./interpreter/answers.js";
export { resolveCall } from "./interpreter/callees/delegation.js";
export { isLiteral, mayHaveEffect } from "./interpreter/conditions/narrowing.js";
export { type Exit, Frame, RETURN } from "./interpreter/frame.js";
export { Recorder, type Test } from "./interpreter/memory/recorder.js";
export type { Source } from "./interpreter/memory/values.js";
export { slotOfSource } from "./interpreter/outside.js";
export { resolve } from "./interpreter/resolution.js";
export { type Key, type KeyState, inputsFor, isMode, keysOf, statesWithin } from "./keys.js";
export { type Link, followsMode, keysBearingOn, linksOf, unionLinksOf } from "./links.js";
export { type Output, isSpelledPromise, outputAt, outputsOf, outputsOfType, unionOutputOf } from "./outputs.js";
export { type Possibility, type Provenance, kindsAmong, mayBeNullish, possibilitiesOfType } from "./possibilities.js";
export { inspect, possibleResults } from "./summaries.js";
export { membersYielded } from "./union-results.js";
export type { Cause, Reason } from "./uses/causes.js";
export { type Demand, demandsOf } from "./uses/demands.js";
export {
  type Holding,
  type Passing,
  type TestOutcome,
  holdingOf,
  isNeverReached,
  outcomesBefore,
  passingOf,
} from "./uses/recordings.js";

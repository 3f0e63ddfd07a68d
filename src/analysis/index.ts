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
export { type Link, followsMode, keysBearingOn, linksOf, unionLinksOf } from "./links.js";
export type { Operand } from "./paths/feasibility.js";
export { type Returned, effectsBeforeAGamble, mayYield, wrongReturns } from "./paths/returns.js";
export { type Possibility, type Provenance, possibilitiesOfType } from "./possibilities.js";
export { possibleResults } from "./summaries.js";
export { membersYielded } from "./union-results.js";
export type { Cause, Reason } from "./uses/causes.js";
export { type Demand, type Reliance, demandsOf } from "./uses/demands.js";
export {
  type Holding,
  type Passing,
  type TestOutcome,
  holdingOf,
  isBehindAFailingTest,
  isNeverReached,
  mismatchOf,
  outcomesBefore,
  passingOf,
} from "./uses/recordings.js";
export { type Witness, witnessesOf } from "./witnesses/search.js";

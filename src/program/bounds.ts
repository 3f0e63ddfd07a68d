import createDebug from "debug";
import type ts from "typescript";

const log = createDebug("optional-outputs:bounds");

/** Every limit on the work that the plugin does. Past any of them the answer is "unknown". */
export const BOUNDS = {
  /** Statements and expressions visited in one pass over a body. */
  steps: 100_000,
  /** Statements, expressions and deferred values open at once. */
  nesting: 250,
  /** Keys of one function. */
  keys: 64,
  /** Members of a mode. A larger union is only given or not. */
  modeMembers: 64,
  /** Places that one object is followed to, in search of code that writes it. */
  objectUses: 500,
  /** Places that give a variable or a field its value, or that add to a list. */
  writers: 4,
  /** Properties and elements on the way from a value to a part of it. */
  placeDepth: 5,
  /** Nested parts of its inputs that a function asks its callers about. */
  nestedInputs: 24,
  /** Calls and literals that the possibilities of one value are told apart by. */
  origins: 32,
  /** Helpers that a result is handed through on its way to an assertion. */
  helpers: 3,
  /** Characters of a function that is followed only to see whether it always throws. */
  validatorCharacters: 1_000,
  /** Conditions kept in constants that are tested through one another. */
  keptConditions: 4,
  /** Ways through nested `? :` that are kept apart. More are joined, which forgets what led to each. */
  separatePaths: 4,
  /** Calls within calls that are followed to see which member of a union they return. */
  unionCalls: 4,
  /** Levels of type arguments, aliases and nested options that are looked into. */
  typeDepth: 4,
  /** Levels of elements and fields at which a returned type is compared with a promised one. */
  comparedDepth: 2,
  /** Sets of arguments that one signature is tried with. */
  trialCalls: 256,
  /** Calls that are worked out in search of one that breaks a signature. */
  witnessTryouts: 400,
  /** Such calls in a row in which no test comes out in a new way. */
  witnessPatience: 60,
  /** Statements and expressions in one such call. */
  witnessSteps: 5_000,
  /** The same in all the calls of one search. */
  witnessSearchSteps: 20_000,
  /** The same in all the searches for one signature. */
  witnessSignatureSteps: 80_000,
  /** Functions that such a call has running at once. */
  witnessDepth: 12,
  /** Constants of the code that are tried as arguments. */
  witnessConstants: 24,
  /** Items of a list, characters of a string and bits of a number in such a call. */
  witnessLength: 10_000,
  /** Characters that it matches against a pattern with a repetition. */
  witnessPatternInput: 24,
  /** Characters of an inferred type that a fix spells out. */
  printedCharacters: 2_000,
  /** Types within such a type, each of which is checked to be in scope. */
  printedTypes: 500,
  /** Places that the type which a fix changes is followed to. */
  mentions: 10_000,
  /** Characters of source that one fix can affect, and that are compiled again for it. */
  affectedCharacters: 500_000,
  /** Programs compiled for the fixes of one file, in one pass. */
  trials: 48,
} as const;

export type Bound = keyof typeof BOUNDS;

export class BoundExceeded extends Error {
  constructor(readonly bound: Bound) {
    super(`The bound on ${bound} was exceeded`);
  }
}

/** Whether `count` is past a bound, which is then logged for the code at `node`. */
export function exceeds(bound: Bound, count: number, node: ts.Node): boolean {
  if (count > BOUNDS[bound]) logBound(node, bound);
  return count > BOUNDS[bound];
}

export function logBound(node: ts.Node, bound: Bound): void {
  if (!log.enabled) return;
  const file = node.getSourceFile();
  const { line } = file.getLineAndCharacterOfPosition(node.getStart());
  log("%s:%d is past the bound of %d for %s, so the answer is unknown", file.fileName, line + 1, BOUNDS[bound], bound);
}

export function withinBounds<Answer>(node: ts.Node, work: () => Answer): Answer | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof BoundExceeded)) throw error;
    logBound(node, error.bound);
    return undefined;
  }
}

import type ts from "typescript";
import { BoundExceeded, exceeds, logBound } from "../../program/bounds.js";
import { type Inputs, type Slot, slotOf } from "../../program/functions/inputs.js";
import type { Implementation } from "../../program/syntax/nodes.js";
import type { Described } from "../../program/types/exclusion.js";
import { type Place, placeId } from "../../program/types/places.js";
import { describeResult } from "./results.js";
import { callEarlier, calleeFor } from "./subject.js";
import { type Choices, Experience, type Given, Tryout } from "./tryout.js";
import { peel } from "./values/lazy.js";
import { forgetJobs, settlementOf, SteppedPromise } from "./values/promises.js";
import { sample } from "./values/samples.js";

/** The calls to look among. */
export interface Candidates {
  readonly inputs: Inputs;
  readonly fixed: readonly { readonly type: ts.Type; readonly isOptional: boolean }[];
  /** What the inputs leave of each type parameter that an argument decides. */
  readonly typeArguments: ReadonlyMap<ts.Type, readonly ts.Type[]>;
}

/** A call that returns. */
export interface Witness {
  /** The `return`, or the body if it has none there. */
  readonly exit: ts.Node;
  /** The arguments and options that had a say. The others may be anything. */
  readonly given: ReadonlyMap<Slot, Given>;
  /** The method that was called first, to bring the receiver into its state. */
  readonly after: string | undefined;
  readonly results: ReadonlyMap<string, readonly Described[]>;
}

/** The second option of every choice is tried before the third, and so on. */
const OPTIONS_BY_DELAY = [
  [1, 2],
  [2, 4],
  [4, Infinity],
] as const;
/** How much longer the variations of a tryout wait if it found nothing new. */
const STALENESS = 3;

/**
 * Tries the most ordinary call, and then others that differ from an earlier one in one choice. Those that follow a
 * tryout in which some test came out in a new way go first. A signature's `searches` share one budget.
 */
export function* witnessesOf(
  program: ts.Program,
  fn: Implementation,
  candidates: Candidates,
  places: readonly Place[],
  searches: number,
): Generator<Witness, void> {
  const experience = new Experience();
  const waiting: (Iterator<Choices, void>[] | undefined)[] = [[[new Map()].values()]];
  const tried = new Set<string>();
  let stale = 0;
  while (
    !exceeds("witnessTryouts", tried.size, fn) &&
    !exceeds("witnessPatience", stale, fn) &&
    !exceeds("witnessSearchSteps", experience.steps, fn) &&
    !exceeds("witnessSignatureSteps", experience.steps * searches, fn)
  ) {
    const rank = waiting.findIndex((queue) => queue?.length);
    const queue = waiting[rank];
    if (!queue) return;
    // The tryouts of one rank take turns, so that a choice with many options does not hold up the rest.
    const variations = queue.shift();
    const plan = variations?.next().value;
    if (plan) queue.push(variations);
    const id = [...(plan ?? [])].sort().join();
    if (!plan || tried.has(id)) continue;
    tried.add(id);

    const tryout = new Tryout(program, fn, experience, plan);
    const witness = attempt(tryout, candidates, places);
    if (witness) yield witness;
    stale = tryout.isNovel ? 0 : stale + 1;
    if (tryout.isNovel)
      (waiting[0] ??= []).push(variationsOf(tryout, plan, [1, Infinity], (label) => tryout.isPromising(label)));
    for (const [delay, options] of OPTIONS_BY_DELAY.entries())
      (waiting[(tryout.isNovel ? 1 : rank + STALENESS) + delay] ??= []).push(
        variationsOf(tryout, plan, options, () => true),
      );
  }
}

/** The choices that came up last had the most to do with how a tryout ended. Each gets its turn before any gets a second. */
function* variationsOf(
  tryout: Tryout,
  plan: Choices,
  [from, to]: readonly [number, number],
  isWanted: (label: string) => boolean,
): Generator<Choices, void> {
  let choices = [...tryout.choices].reverse();
  for (let option = from; option < to && choices.length > 0; option++) {
    choices = choices.filter(([, options]) => option < options().length);
    for (const [label] of choices) if (isWanted(label)) yield new Map(plan).set(label, option);
  }
}

function attempt(tryout: Tryout, candidates: Candidates, places: readonly Place[]): Witness | undefined {
  const fn = tryout.subject;
  forgetJobs();
  try {
    const { callee, receiver } = calleeFor(tryout);
    const after = callEarlier(tryout, receiver);
    tryout.beginCall();
    const result = Reflect.apply(callee, receiver, argumentsFor(tryout, candidates));
    const results = new Map(places.map((place) => [placeId(place), describeResult(tryout.program, result, place)]));
    const actual = peel(result);
    if (actual instanceof SteppedPromise && !tryout.exits.has(fn)) settlementOf(actual);
    const exit = tryout.exits.get(fn);
    return exit && { exit, given: tryout.given, after, results };
  } catch (error) {
    if (error instanceof BoundExceeded) logBound(fn, error.bound);
    // Any other error is one that the code that is tried out would have met too, such as a write to a frozen object.
    return undefined;
  }
}

function argumentsFor(tryout: Tryout, { inputs, fixed, typeArguments }: Candidates): unknown[] {
  return fixed.map(({ type, isOptional }, index) =>
    sample({ tryout, inputs, typeArguments, label: slotOf(index) }, type, isOptional),
  );
}

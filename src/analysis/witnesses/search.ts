import ts from "typescript";
import { BoundExceeded, exceeds, logBound } from "../../program/bounds.js";
import { isCalledForEffect } from "../../program/functions/effects.js";
import { type Inputs, NO_INPUTS, type Slot, slotOf, THIS } from "../../program/functions/inputs.js";
import { memoize } from "../../program/memoize.js";
import { type Root, rootsOf, shareARoot } from "../../program/symbols/dependencies.js";
import {
  contains,
  hasModifier,
  type Implementation,
  isAccess,
  isAmbient,
  isFunctionValue,
  isImplementation,
  outermostWrapper,
  someNode,
  unwrap,
  valueParameters,
} from "../../program/syntax/nodes.js";
import { isWritten } from "../../program/syntax/reads-and-writes.js";
import type { Described } from "../../program/types/exclusion.js";
import { type Place, placeId } from "../../program/types/places.js";
import { typeAt, typeOfParameter } from "../../program/types/types.js";
import { instanceTypeOf, makeFunction, nameOf, runSync } from "./code/functions.js";
import { moduleScope, staticValue } from "./code/modules.js";
import { describeResult } from "./results.js";
import { type Choices, Experience, type Given, GiveUp, Tryout } from "./tryout.js";
import { force, peel, unknownValue } from "./values/lazy.js";
import { forgetJobs, settlementOf, SteppedPromise } from "./values/promises.js";
import { sample, sampleArguments, sampleInstance } from "./values/samples.js";
import { type Callable, traitsOf } from "./values/traits.js";

/** The calls to look among. */
export interface Candidates {
  readonly inputs: Inputs;
  readonly fixed: readonly { readonly type: ts.Type; readonly isOptional: boolean }[];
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
 * tryout in which some test came out in a new way go first.
 */
export function* witnessesOf(
  program: ts.Program,
  fn: Implementation,
  candidates: Candidates,
  places: readonly Place[],
): Generator<Witness, void> {
  const experience = new Experience();
  const waiting: (Iterator<Choices, void>[] | undefined)[] = [[[new Map()].values()]];
  const tried = new Set<string>();
  let stale = 0;
  while (
    !exceeds("witnessTryouts", tried.size, fn) &&
    !exceeds("witnessPatience", stale, fn) &&
    !exceeds("witnessSearchSteps", experience.steps, fn)
  ) {
    const rank = waiting.findIndex((queue) => queue?.length);
    const queue = waiting[rank];
    if (!queue) return;
    const plan = queue[0]?.next().value;
    if (!plan) queue.shift();
    const id = [...(plan ?? [])].sort().join();
    if (!plan || tried.has(id)) continue;
    tried.add(id);

    const tryout = new Tryout(program, fn, experience, plan);
    const witness = attempt(tryout, fn, candidates, places);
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

function attempt(
  tryout: Tryout,
  fn: Implementation,
  candidates: Candidates,
  places: readonly Place[],
): Witness | undefined {
  const { program } = tryout;
  forgetJobs();
  try {
    const { callee, receiver } = calleeFor(tryout, fn);
    const after = callEarlier(tryout, fn, receiver);
    tryout.built = new WeakSet();
    tryout.consulted.clear();
    const result = Reflect.apply(callee, receiver, argumentsFor(tryout, candidates));
    const results = new Map(places.map((place) => [placeId(place), describeResult(program, result, place)]));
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

function argumentsFor(tryout: Tryout, { inputs, fixed }: Candidates): unknown[] {
  return fixed.map(({ type, isOptional }, index) => sample({ tryout, inputs, label: slotOf(index) }, type, isOptional));
}

/** The function, and for a method a new instance to call it on. */
function calleeFor(tryout: Tryout, fn: Implementation): { callee: Callable; receiver: object } {
  const { program } = tryout;
  const holder = isFunctionValue(fn) ? outermostWrapper(fn).parent : fn;
  const owner = holder.parent;
  const spot = { tryout, inputs: NO_INPUTS, label: THIS };
  if (!ts.isClassLike(owner) || !ts.isClassElement(holder) || !holder.name) {
    const callee = ts.isFunctionDeclaration(fn) ? staticValue(tryout, fn) : makeFunction(moduleScope(tryout), fn);
    const [self] = fn.parameters.length > valueParameters(fn).length ? fn.parameters : [];
    return {
      callee: callee as Callable,
      receiver: self ? sample(spot, typeOfParameter(program, self)) : unknownValue(program),
    };
  }

  const type = instanceTypeOf(program, owner);
  const receiver = (isStatic(holder) ? force(staticValue(tryout, owner)) : sampleInstance(spot, owner, type)) as object;
  const key = runSync(nameOf(moduleScope(tryout), holder.name));
  const callee: unknown = Reflect.get(
    isStatic(holder) || holder !== fn ? receiver : (Object.getPrototypeOf(receiver) as object),
    key,
  );
  if (traitsOf(peel(callee))?.code !== fn) throw new GiveUp("The method has been replaced");

  return { callee: peel(callee) as Callable, receiver };
}

function isStatic(member: ts.Node): boolean {
  return hasModifier(member, ts.SyntaxKind.StaticKeyword);
}

/** Some tryouts first call a public method of the receiver, or a function that the module exports. */
function callEarlier(tryout: Tryout, fn: Implementation, receiver: object): string | undefined {
  const { program } = tryout;
  const earlier = tryout.choose("earlier", [undefined, ...stateChangersBeside(program, fn)]);
  const name = earlier?.name?.getText();
  if (!earlier || !name) return undefined;
  const callee = peel(
    ts.isClassElement(earlier) ? Reflect.get(receiver, name) : staticValue(tryout, earlier),
  ) as Callable;
  const [signature] = typeAt(program, earlier.name ?? earlier).getCallSignatures();
  const result = peel(
    Reflect.apply(
      callee,
      receiver,
      sampleArguments({ tryout, inputs: NO_INPUTS, label: `earlier ${name}` }, signature),
    ),
  );
  if (result instanceof SteppedPromise && settlementOf(result)?.isRejected !== false)
    throw new GiveUp("The earlier call has not ended");
  tryout.exits.clear();
  return name;
}

const stateChangersBeside = memoize((program, fn: Implementation): readonly ts.NamedDeclaration[] => {
  const holder = isFunctionValue(fn) ? outermostWrapper(fn).parent : fn;
  const isModuleState = (root: Root): boolean =>
    typeof root !== "string" &&
    ts.isVariableDeclaration(root) &&
    !contains(fn, root) &&
    !isAmbient(root) &&
    !functionIn(root);
  const state = new Set([...rootsOf(program, fn.body)].filter(isModuleState));
  const siblings: readonly ts.Declaration[] = ts.isClassLike(holder.parent)
    ? holder.parent.members
    : fn
        .getSourceFile()
        .statements.flatMap((each): readonly ts.Declaration[] =>
          ts.isVariableStatement(each)
            ? each.declarationList.declarations
            : ts.isFunctionDeclaration(each)
              ? [each]
              : [],
        );
  return siblings.filter((each) => {
    const [code, flags] = [functionIn(each), ts.getCombinedModifierFlags(each)];
    if (!code) return false;
    return ts.isClassElement(each)
      ? isStatic(each) === isStatic(holder) &&
          each.name?.kind === ts.SyntaxKind.Identifier &&
          !(flags & ts.ModifierFlags.NonPublicAccessibilityModifier) &&
          hasEffect(code)
      : !!(flags & ts.ModifierFlags.Export) && shareARoot(rootsOf(program, code.body), state);
  });
});

function functionIn(declaration: ts.Node): Implementation | undefined {
  const { initializer } = declaration as { initializer?: ts.Expression };
  const code = initializer ? unwrap(initializer) : declaration;
  return isImplementation(code) ? code : undefined;
}

function hasEffect(method: ts.Node): boolean {
  return someNode(
    method,
    (node) => (isAccess(node) && isWritten(node)) || (ts.isCallExpression(node) && isCalledForEffect(node)),
  );
}

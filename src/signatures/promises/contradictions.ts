import * as tsutils from "ts-api-utils";
import ts from "typescript";
import {
  assuming,
  type Exit,
  type Frame,
  type Inputs,
  inspect,
  type Key,
  keysOf,
  type Possibility,
  possibleResults,
  readExit,
  Recorder,
  resolveCall,
  RETURN,
  statesWithin,
  type Test,
  withSingleLiterals,
} from "../../analysis/index.js";
import { implementationCalledBy } from "../../program/functions/callees.js";
import { isCalledForEffect, mayCallAThrower } from "../../program/functions/effects.js";
import { rootsOf, shareARoot } from "../../program/symbols/dependencies.js";
import { namesWithin } from "../../program/symbols/names.js";
import { type Implementation, isImplementation, someNode } from "../../program/syntax/nodes.js";
import { copiesAnObject } from "../../program/syntax/return-values.js";
import * as Kind from "../../program/types/kinds.js";
import { AWAITED, memberOf } from "../../program/types/places.js";
import { returnsPromise } from "../../program/types/signatures.js";
import { typeAt } from "../../program/types/types.js";
import type { Claim } from "./claims.js";
import { isBuiltIn, isOpenTest } from "./open-tests.js";

/** A value that some run yields, against a promise. */
export type Contradiction = Possibility & { readonly origin: ts.Node };

/** Looks for a path that breaks a claim, and that some call which the signature allows really takes. */
export function contradictionOf(
  program: ts.Program,
  fn: Implementation,
  claim: Claim,
  inputs: Inputs,
): Contradiction | undefined {
  const variants = claim.isExact()
    ? variantsOf(program, fn, inputs).flatMap((variant) => withSingleLiterals(variant, fn))
    : [inputs];
  const search = (variant: Inputs, given: Inputs): Contradiction | undefined => {
    const possibilities = possibleResults(program, fn, given, claim.place);
    const isAlways = (variant === inputs || !claim.isExact()) && possibilities.every((each) => isOpposite(claim, each));
    const isSpelledOut = claim.isExact() && [...variant.values()].every(({ literals = [] }) => literals.length <= 1);
    if (!(isAlways || isSpelledOut) || !possibilities.some((each) => each.origin && isOpposite(claim, each)))
      return undefined;
    return inspect(program, fn, { inputs: given, recorder: new Recorder() }, (frame) =>
      (frame.exits.get(RETURN) ?? []).map((exit) => contradictionAt(frame, exit, claim, isAlways)).find(Boolean),
    );
  };
  for (const variant of variants) {
    const found = search(variant, variant);
    if (found) return found;
  }
  return undefined;
}

function contradictionAt(frame: Frame, exit: Exit, claim: Claim, isAlways: boolean): Contradiction | undefined {
  const possibilities = readExit(frame, exit, claim.place);
  const broken = possibilities.filter((possibility) => isOpposite(claim, possibility));
  const by = broken.find((each): each is Contradiction => !!each.origin);
  if (!by) return undefined;
  // `{ ...row }` lacks `posts` only as far as the type of `row` knows.
  const isLeftOut = memberOf(claim.place) !== undefined && by.origin === exit.node;
  if (isLeftOut && isImplementation(frame.scope) && copiesAnObject(frame.scope)) return undefined;
  // Where several values meet at one `return`, any of the tests before it may be what picks the wrong one.
  const { yes, no, shortest } = exit.state.passed;
  const isOneWay = broken.length === possibilities.length && !ts.findAncestor(exit.node, ts.isCatchClause);
  const tests = frame.recorder?.testsIn(isOneWay ? shortest : yes | no) ?? [];
  if (!tests.every(({ node, is }) => is !== "call" || mayReturn(frame, node))) return undefined;
  return isAlways || (canAllBeMet(frame, tests) && !stopsAtACall(by.origin)) ? by : undefined;
}

/** The line after a helper that always throws is never reached. */
function mayReturn(frame: Frame, node: ts.Node): boolean {
  const { program } = frame;
  const call = frame.sourceAt(node);
  if (call?.tag !== "call" || !ts.isCallExpression(call.node)) return true;
  if (tsutils.isIntrinsicErrorType(typeAt(program, call.node.expression))) return false;
  if (!implementationCalledBy(program, call.node))
    return (
      !mayCallAThrower(program, call.node) &&
      !mayBeARefusal(program, call.node) &&
      typeAt(program, node).flags !== ts.TypeFlags.Never
    );
  return resolveCall(frame, call, returnsPromise(program, call.node) ? [AWAITED] : [], { needsBody: true }).length > 0;
}

/** `if (!optional) panic("none")` may well throw, though a library types it as `void`. */
function mayBeARefusal(program: ts.Program, call: ts.CallExpression): boolean {
  const statement = ts.isBlock(call.parent.parent) ? call.parent.parent : call.parent;
  return ts.isExpressionStatement(call.parent) && ts.isIfStatement(statement.parent) && !isBuiltIn(program, call);
}

/** `n > 0` and `n <= 0` exclude each other, and `cache.set(id, row)` settles `cache.has(id)`. So no two may be related. */
function canAllBeMet(frame: Frame, tests: readonly Test[]): boolean {
  const { program } = frame;
  const conditions = tests.filter(({ is }) => is === "condition");
  if (tests.some(({ is }) => is === "write") || !conditions.every((test) => isOpenTest(frame, test))) return false;
  const tested = conditions.map(({ node }) => (ts.isCatchClause(node) ? new Set([node]) : rootsOf(program, node)));
  const effects = tests
    .filter(
      ({ is, node }) =>
        is === "call" && ts.isCallExpression(node) && (isCalledForEffect(node) || mayCallAThrower(program, node)),
    )
    .map(({ node }) => rootsOf(program, node));
  return tested.every(
    (roots, index) => ![...tested.slice(0, index), ...effects].some((other) => shareARoot(roots, other)),
  );
}

/** `find()?.name` is no more certain to be `undefined` than `find()` is. */
function stopsAtACall(origin: ts.Node): boolean {
  return ts.isOptionalChain(origin) && someNode(origin.expression, ts.isCallExpression);
}

/** The inputs, and each with one key held to one state, or to its falsy values. */
function variantsOf(program: ts.Program, fn: Implementation, inputs: Inputs): Inputs[] {
  // `{ ...options }` makes a key of every option, and a body that never names one does not test it.
  const isNamed = ({ property }: Key): boolean => !property || namesWithin(fn, property.name).length > 0;
  const held = keysOf(program, fn)
    .filter(isNamed)
    .flatMap((key) => {
      const allowed = inputs.get(key.slot);
      const parts = statesWithin(key, allowed)
        .flatMap(({ kinds, literals }) =>
          [Kind.TRUTHY, Kind.FALSY].map((side) => ({ kinds: kinds & side & (allowed?.kinds ?? Kind.ANY), literals })),
        )
        .filter(({ kinds }) => kinds !== Kind.NONE);
      return parts.length > 1 ? parts.map((part) => assuming(inputs, key.slot, part)) : [];
    });
  return [inputs, ...held];
}

function isOpposite({ promised }: Claim, { kinds, generic }: Possibility): boolean {
  if (promised.is === "absent") return !Kind.overlaps(kinds, promised.kinds);
  return Kind.isSubset(kinds, Kind.NULLISH) && (!generic || promised.generics.length === 0);
}

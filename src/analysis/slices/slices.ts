import ts from "typescript";
import { refusalsIn } from "../../program/functions/effects.js";
import { getOrCreate, memoize } from "../../program/memoize.js";
import { conditionsOver } from "../../program/symbols/dependencies.js";
import type { Implementation } from "../../program/syntax/nodes.js";
import { ConditionSlicer } from "./condition-slicer.js";
import { type Member, Slicer } from "./slicer.js";

/**
 * The code that a place in a function's result comes from, by syntax alone. It only spares work: a function that just
 * returns `this.rows` or `await fetchJson(url)` needs no types and no interpreter.
 */
export interface Slice {
  readonly fn: Implementation;
  /** Past its bound a slice rules nothing out. */
  readonly isCutShort: boolean;
  /** The properties and elements that the code puts in an object, if `EVERY_MEMBER` was asked for. */
  readonly members: ReadonlySet<string | undefined>;
  /** Some way spells out that there is nothing: `undefined`, a bare `return`, a `?.`, an object without the member. */
  readonly spellsAbsence: boolean;
  /** The function's own parameters that the value may be, or be a property of. */
  readonly passed: readonly Input[];
  /** The code that chooses between the ways. */
  readonly conditions: ReadonlySet<ts.Node>;
  /** The calls that led into each function. */
  readonly calls: ReadonlyMap<Implementation, readonly ts.CallExpression[]>;
}

/** A parameter, or a property of one. */
export interface Input {
  readonly parameter: ts.ParameterDeclaration;
  readonly property: Member;
}

const slicesByMember = memoize<Implementation, Map<string | undefined, Slice>>(() => new Map());

/** The slice of a function's result, or of a member of it. */
export function sliceOf(program: ts.Program, fn: Implementation, member: string | undefined): Slice {
  return getOrCreate(slicesByMember(program, fn), member, () => new Slicer(program, fn, member).run([fn.body]));
}

/** The slice of the conditions in another. What it has as `passed` are the inputs that they test. */
export const conditionSliceOf = memoize((program, slice: Slice): Slice =>
  sliceOfTests(program, slice, slice.conditions),
);

/** The same for the conditions on which its functions throw, as in `if (required && !row) fail()`. */
export const refusalSliceOf = memoize((program, slice: Slice): Slice => {
  const refusals = [slice.fn, ...slice.calls.keys()].flatMap((fn) => refusalsIn(program, fn));
  const tests = refusals.flatMap((node) => [
    ...conditionsOver(node),
    ...(ts.isCallExpression(node) ? node.arguments : []),
  ]);
  return sliceOfTests(program, slice, tests);
});

function sliceOfTests(program: ts.Program, { fn, calls }: Slice, tests: Iterable<ts.Node>): Slice {
  const slicer = new ConditionSlicer(program, fn, undefined);
  for (const [callee, own] of calls) slicer.calls.set(callee, [...own]);
  return slicer.run(tests);
}

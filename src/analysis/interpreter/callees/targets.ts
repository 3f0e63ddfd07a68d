import ts from "typescript";
import { handlingBy, memoCallbackOf } from "../../../program/functions/callbacks.js";
import {
  argumentsOf,
  bodyRunBy,
  calleeOf,
  generatorCalledBy,
  implementationOfValue,
} from "../../../program/functions/callees.js";
import { implementationsCalledBy } from "../../../program/functions/dispatch.js";
import { isCapturedSlot, type Slot, slotOf, THIS } from "../../../program/functions/inputs.js";
import {
  type Callee,
  findAll,
  type Implementation,
  isAccess,
  isLogical,
  outermostWrapper,
  scopeOf,
  unwrap,
  valueParameters,
} from "../../../program/syntax/nodes.js";
import { isLiteral } from "../../../program/syntax/operands.js";
import * as Kind from "../../../program/types/kinds.js";
import { AWAITED, isIndex, type Step } from "../../../program/types/places.js";
import { returnsPromise } from "../../../program/types/signatures.js";
import { mayChange } from "../../../program/writes/changes.js";
import { thisValue } from "../expressions/variables.js";
import type { Frame } from "../frame.js";
import { readPlace } from "../memory/reads.js";
import {
  type Call,
  CALLEE,
  join,
  missingAsUndefined,
  NEVER,
  originalOf,
  plain,
  type Source,
  SPREAD,
  UNKNOWN,
  type Value,
} from "../memory/values.js";
import { slotOfSource } from "../outside.js";
import { resolve } from "../resolution.js";
import { inheritedVariable } from "./captures.js";

/** A body that a call runs, and where its inputs come from. */
export interface Target {
  readonly callee: Callee;
  /** The value of a parameter, of `THIS` or of a captured variable, if it is known. */
  readonly inputAt: (root: Slot) => Value | undefined;
  /** An element of the list of the arguments from an index on. */
  readonly restFrom?: (index: number, step: Step) => Value | undefined;
  /** The function that a parameter gets. */
  readonly callbackAt?: (index: number) => Target | undefined;
  /** The body may read its inputs after the caller has gone on to change them. */
  readonly runsLater: boolean;
}

/** The bodies of which a call is certain to run one. */
export function targetsOf(frame: Frame, call: Call): Target[] | undefined {
  const { program } = frame;
  const { node } = call;
  const named = bodyRunBy(program, node) ?? (ts.isCallExpression(node) ? generatorCalledBy(program, node) : undefined);
  const callees = named ? [named] : ts.isCallExpression(node) ? calleesBehind(frame, call, node) : undefined;
  return callees?.map((callee) => directTarget(frame, call, callee, callee === named));
}

function calleesBehind(frame: Frame, call: Call, node: ts.CallExpression): readonly Callee[] | undefined {
  // Code outside the program may implement an interface too, so no signature is built on those in it.
  const isOnItsOwn = frame.recorder && frame.inputs.size === 0;
  return functionsIn(frame, call, CALLEE) ?? (isOnItsOwn ? implementationsCalledBy(frame.program, node) : undefined);
}

/** In `const parse = createParser(); parse(text)`, only the value tells which body runs. */
function functionsIn(frame: Frame, { operands }: Call, operand: Slot): Implementation[] | undefined {
  const value = operands.values.get(operand) ?? UNKNOWN;
  const made = [...value.keys()].every(isMadeInSight) ? resolve(frame, value).map(({ fn }) => fn) : [];
  return made.length > 0 && made.every((fn) => fn !== undefined) ? [...new Set(made)] : undefined;
}

/** No caller says which function it passes. */
function isMadeInSight(source: Source): boolean {
  return source.tag !== "declared" && slotOfSource(originalOf(source)) === undefined;
}

export function directTarget(frame: Frame, call: Call, callee: Callee, isNamed = true): Target {
  const { node, operands } = call;
  const passed = argumentsOf(frame.program, node);
  const skipped = (node.arguments?.length ?? 0) - passed.length;
  const isOnName = !isAccess(calleeOf(frame.program, node));
  const isSpreadOver = (index: number): boolean => passed.slice(0, index + 1).some(ts.isSpreadElement);
  const inputAt = (root: Slot): Value | undefined => {
    if (isCapturedSlot(root)) return capturedInput(frame, call, root, isNamed && isOnName ? undefined : CALLEE);
    if (root === THIS) {
      if (ts.isArrowFunction(callee) && !ts.isPropertyDeclaration(callee.parent))
        return isNamed && isOnName ? sharedThis(frame, callee) : undefined;
      return skipped > 0 ? operands.values.get(slotOf(0)) : operands.values.get(THIS);
    }
    const index = Number(root);
    if (!isSpreadOver(index)) return operands.values.get(slotOf(index + skipped)) ?? plain(Kind.UNDEFINED);
    const list = operands.values.get(SPREAD);
    const element = String(index - passed.findIndex(ts.isSpreadElement));
    return list && missingAsUndefined(readPlace(frame, operands, list, [element]));
  };
  const callbackAt = (index: number): Target | undefined =>
    isSpreadOver(index) || valueParameters(callee)[index]?.dotDotDotToken
      ? undefined
      : callbackTarget(frame, call, index + skipped);
  const restFrom = (index: number, step: Step): Value | undefined => {
    const rest = valueParameters(callee)[index];
    // The list is the callee's own, so the flow of no argument shows what it adds.
    if (!rest || passed.some(ts.isSpreadElement) || mayChange(frame.program, { origin: rest, place: [] }, step))
      return undefined;
    if (isIndex(step)) return inputAt(slotOf(index + Number(step)));
    return passed.slice(index).reduce((all, _, at) => join(all, inputAt(slotOf(index + at)) ?? UNKNOWN), NEVER);
  };
  const runsLater = ts.isCallExpression(node) && (!!callee.asteriskToken || mayOutlive(frame.program, node));
  return { callee, inputAt, restFrom, callbackAt, runsLater };
}

/** The callback at `index` of a call. That of a built-in method gets the receiver's contents in some parameters. */
export function callbackTarget(frame: Frame, call: Call, index: number): Target | undefined {
  const { node, operands } = call;
  const argument = call.node.arguments?.[index];
  const named = argument && implementationOfValue(frame.program, argument);
  const [callee, other] = named ? [named] : (functionsIn(frame, call, slotOf(index)) ?? []);
  if (!argument || !callee || other) return undefined;
  const isInScope = !!named && !isAccess(unwrap(argument));
  const handling = index === 0 && ts.isCallExpression(node) ? handlingBy(frame.program, node) : undefined;
  const inputAt = (root: Slot): Value | undefined => {
    if (root === THIS) return isInScope ? sharedThis(frame, callee) : undefined;
    if (!isCapturedSlot(root)) {
      if (!handling?.visits?.includes(Number(root))) return undefined;
      const place = handling.contents.length > 0 ? handling.contents : [AWAITED];
      return missingAsUndefined(readPlace(frame, operands, operands.values.get(THIS) ?? NEVER, place, node));
    }
    return memoCallbackOf(node)
      ? operands.values.get(root)
      : capturedInput(frame, call, root, isInScope ? undefined : slotOf(index));
  };
  return { callee, inputAt, runsLater: true };
}

/** An arrow function has the `this` of the place where it was made. */
function sharedThis(frame: Frame, callee: Callee): Value | undefined {
  const isThis = (node: ts.Node): node is ts.Node => node.kind === ts.SyntaxKind.ThisKeyword;
  const [use] = ts.isArrowFunction(callee) && scopeOf(callee) === frame.scope ? findAll(callee, isThis) : [];
  return use && scopeOf(use) === callee ? thisValue(frame, use) : undefined;
}

/** A name in scope shares the caller's variables. A closure in any other `operand` may come from another run. */
function capturedInput(frame: Frame, { operands }: Call, slot: Slot, operand: Slot | undefined): Value | undefined {
  if (operand === undefined) return operands.values.get(slot) ?? inheritedVariable(frame, slot);
  const closure = operands.values.get(operand);
  const isMadeElsewhere = closure && [...closure.keys()].every(({ tag }) => tag === "call" || tag === "part");
  return isMadeElsewhere ? readPlace(frame, operands, closure, [slot]) : undefined;
}

/** Whether a callee that returns a promise may still be at work when the caller goes on. */
function mayOutlive(program: ts.Program, call: ts.CallExpression): boolean {
  let { parent } = outermostWrapper(call);
  while (ts.isConditionalExpression(parent) || isLogical(parent)) parent = outermostWrapper(parent).parent;
  const isLastStep =
    ts.isArrowFunction(parent) ||
    (ts.isReturnStatement(parent) &&
      !ts.findAncestor(parent, (node) => ts.isTryStatement(node) && !!node.finallyBlock));
  const passesLiterals = call.arguments.every(
    (argument) => isLiteral(argument) || ts.isObjectLiteralExpression(unwrap(argument)),
  );
  return !isLastStep && !ts.isAwaitExpression(parent) && !passesLiterals && returnsPromise(program, call);
}

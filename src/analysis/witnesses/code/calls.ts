import ts from "typescript";
import { guardOf } from "../../../program/functions/effects.js";
import { isAccess, isComputed, unwrap } from "../../../program/syntax/nodes.js";
import { isResolvedByGuess, restsOnACast } from "../../../program/types/asserted.js";
import { cannotBe, lacksAProperty, requiredNames } from "../../../program/types/exclusion.js";
import * as Kind from "../../../program/types/kinds.js";
import { typeAt } from "../../../program/types/types.js";
import { GiveUp, type Steps, type Tryout, Unknown } from "../tryout.js";
import { exposed, realOf } from "../values/built-ins.js";
import { declaredAt, isObject, isOfKind, kindsOfActual, known, peel, stateOf, unknownValue } from "../values/lazy.js";
import { callLibrary, entrust, mayChangeAnything, resultByType, unknownAt } from "../values/libraries.js";
import { readKey } from "../values/properties.js";
import { type Constructor, traitsOf, withTraits } from "../values/traits.js";
import { compute, computeAll, keyIn } from "./expressions.js";
import { construct } from "./functions.js";
import type { Environment } from "./scopes.js";
import { MUTATES } from "./set-up.js";

/** A value with the object that it was read from, or the missing value at which a `?.` has stopped the chain. */
interface Link {
  readonly value: unknown;
  readonly owner?: unknown;
  readonly isStopped?: boolean;
}

export function* computeChain(scope: Environment, node: ts.AccessExpression | ts.CallExpression): Steps {
  const { value, isStopped } = yield* linkAt(scope, node);
  if (!isStopped) return value;
  // `rows.get(id)?.name` is no more certain to be missing than the row is.
  const state = stateOf(value);
  return state && !state.isArgument ? declaredAt(scope.tryout.program, node, undefined) : undefined;
}

function* linkAt(scope: Environment, expression: ts.Expression): Steps<Link> {
  const { tryout, activation } = scope;
  const node = unwrap(expression);
  if (!isAccess(node) && !ts.isCallExpression(node)) return { value: yield* compute(scope, node) };
  if (node.expression.kind === ts.SyntaxKind.SuperKeyword) {
    const { self, home, callSuper } = activation;
    if (ts.isCallExpression(node)) return { value: callSuper?.(yield* computeAll(scope, node.arguments)) };
    const [base, key] = [home && (Object.getPrototypeOf(home) as object), (yield* keyIn(scope, node))()];
    return {
      value: base && key in base ? exposed(Reflect.get(base, key, self)) : unknownAt(tryout, node),
      owner: self,
    };
  }
  const before = yield* linkAt(scope, node.expression);
  if (before.isStopped || (node.questionDotToken && tryout.noteOutcome(node, isOfKind(before.value, Kind.NULLISH))))
    return { value: before.value, isStopped: true };
  if (ts.isCallExpression(node)) return { value: call(scope, node, before, yield* computeAll(scope, node.arguments)) };
  return {
    value: readKey(tryout, before.value, yield* keyIn(scope, node), node, !isComputed(node)),
    owner: before.value,
  };
}

function call({ tryout }: Environment, node: ts.CallExpression, link: Link, values: unknown[]): unknown {
  const { program } = tryout;
  const callee = known(link.value);
  const { callUnseen, code } = traitsOf(callee) ?? {};
  if (stateOf(callee)) {
    const result = callLibrary(tryout, values, node);
    return kindsOfActual(callee) === Kind.ANY ? unknownValue(program) : result;
  }
  if (callUnseen) return callUnseen(values, node);
  if (typeof callee !== "function") throw new GiveUp("A crash");
  const apply = (): unknown => Reflect.apply(callee, known(link.owner), values);
  if (realOf(callee) === callee) return code ? checkedAgainstGuard(program, node, values, apply()) : apply();

  const foreign = realOf(callee) === Array.isArray ? traitsOf(known(values[0])) : undefined;
  if (foreign?.isForeign && foreign.type) return program.getTypeChecker().isArrayLikeType(foreign.type());
  if (realOf(callee) === Boolean) return isOfKind(values[0], Kind.TRUTHY);
  const result = callBuiltIn(tryout, node, [link.owner, ...values], apply);
  // These return what the program's own function does. A cast says nothing of what else a call may return.
  const isExact =
    /\.(?:apply|call|flatMap|map)$/.test(node.expression.getText()) ||
    (!Kind.overlaps(kindsOfActual(result), Kind.NULLISH) && restsOnACast(program, node.expression));
  return isExact ? result : declaredAt(program, node, result);
}

export function* computeNew(scope: Environment, node: ts.NewExpression): Steps {
  const { tryout } = scope;
  const maker = known(yield* compute(scope, node.expression));
  const values = yield* computeAll(scope, node.arguments ?? []);
  if (stateOf(maker) ?? traitsOf(maker)?.isForeign) return callLibrary(tryout, values, node);
  return callBuiltIn(tryout, node, [], () => construct(maker, values, maker as Constructor));
}

/** `names.add(unknown)` leaves the set unknown too, where `unknown + 1` harms nothing. */
function callBuiltIn(
  tryout: Tryout,
  node: ts.CallExpression | ts.NewExpression,
  operands: readonly unknown[],
  apply: () => unknown,
): unknown {
  try {
    const result = apply();
    if (isObject(result) && !stateOf(result) && !traitsOf(result)?.type)
      withTraits(result, { type: () => typeOfResult(tryout.program, node) });
    return result;
  } catch (error) {
    if (!(error instanceof Unknown)) throw error;
    const text = node.expression.getText();
    if (MUTATES.test(text)) entrust(tryout, operands[text.startsWith("Object.") ? 1 : 0]);
    if (operands.some(mayChangeAnything)) throw new GiveUp("A callback has not run");
    return resultByType(tryout, node);
  }
}

function typeOfResult(program: ts.Program, node: ts.CallExpression | ts.NewExpression): ts.Type {
  const isInDoubt = restsOnACast(program, node.expression) || isResolvedByGuess(program, node);
  return isInDoubt ? program.getTypeChecker().getAnyType() : typeAt(program, node).getNonNullableType();
}

/** `isStore(value)` looks for more than the interface `Store` declares, if it turns down a sample of that. */
function checkedAgainstGuard(
  program: ts.Program,
  node: ts.CallExpression,
  values: readonly unknown[],
  result: unknown,
): unknown {
  const samples = values.map((value) => traitsOf(peel(value)));
  const guard = samples.some((each) => each?.isSample) && !peel(result) ? guardOf(program, node) : undefined;
  const own = guard && samples[node.arguments.indexOf(guard.argument)]?.type?.();
  if (
    own &&
    guard.type &&
    requiredNames(guard.type).length > 0 &&
    !lacksAProperty(program, own, guard.type) &&
    !cannotBe(program, { kinds: Kind.OBJECT, types: [own] }, guard.type, "surface")
  )
    throw new GiveUp("A sample that its own guard refuses");
  return result;
}

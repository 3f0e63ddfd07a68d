import ts from "typescript";
import { type Passing, passingOf } from "../analysis/index.js";
import { argumentsOf, holderOf } from "../program/functions/callees.js";
import { anyOf } from "../program/functions/inputs.js";
import { isMode, type Key, type KeyState, statesWithin } from "../program/functions/keys.js";
import { declarationAt, isReassigned, usesInFile } from "../program/symbols/references.js";
import {
  type Callee,
  callOf,
  type Implementation,
  type Invocation,
  isImplementation,
  unwrap,
  valueParameters,
} from "../program/syntax/nodes.js";
import { isLiteral } from "../program/syntax/operands.js";
import { copiesAnObject } from "../program/syntax/return-values.js";
import { comesFromIndexRead } from "../program/types/index-reads.js";
import * as Kind from "../program/types/kinds.js";
import { memberOf, type Place, typeOfItems } from "../program/types/places.js";
import { isUntyped, nonNullishMembers, typeAt, typeOfParameter } from "../program/types/types.js";
import { type Doubt, mayBeSpreadOver, restsOnNarrowing, typedArgumentFor } from "./argument-types.js";

/** What a call passes for a key. */
export interface Argument {
  readonly key: Key;
  /** The expression that decides, unless the key is left out. */
  readonly node: ts.Expression | undefined;
  /** The states that the key may be in when the call runs. */
  readonly states: readonly KeyState[];
  /** The states that its type allows, by which the compiler picks an overload. */
  readonly typedStates: readonly KeyState[];
  readonly doubt?: Doubt | undefined;
  /** Set if the interpreter could follow the argument, so that each of `states` is there for a reason. */
  readonly passing?: Passing | undefined;
}

function argumentByType(program: ts.Program, call: ts.CallExpression, key: Key): Argument {
  const unknown = { key, node: undefined, states: key.states, typedStates: key.states };
  const spread = argumentsOf(program, call)
    .slice(0, key.index + 1)
    .find(ts.isSpreadElement);
  if (spread) return isUntyped(typeAt(program, spread)) ? { ...unknown, doubt: "any" } : unknown;

  const { node, assumption, doubt } = typedArgumentFor(program, call, key);
  if (!assumption) return { ...unknown, node, doubt };
  const typedStates = statesWithin(key, assumption);
  const fitsTheKey = Kind.isSubset(assumption.kinds, anyOf(key.states).kinds | Kind.NON_NULLISH);
  if (typedStates.length === 0 || !fitsTheKey) return unknown;
  // The compiler lets any number pass for any member of a numeric enum.
  if (isMode(key) && !assumption.literals && Kind.overlaps(assumption.kinds, Kind.NUMBER))
    return { ...unknown, node, doubt: "any" };
  return { key, node, states: typedStates, typedStates };
}

export function argumentFor(program: ts.Program, call: ts.CallExpression, fn: Implementation, key: Key): Argument {
  const typed = argumentByType(program, call, key);
  const { node, typedStates } = typed;
  if (!node || typed.doubt || isLiteral(unwrap(node))) return typed;

  const unknown = { key, states: key.states, typedStates: key.states };
  const passed = passingOf(program, call, fn, key);
  const states = statesWithin(key, passed?.assumption);
  const passing = passed?.assumption && passed;
  // `rows[0]` may be `undefined`. With `noUncheckedIndexedAccess` its type says so, and `rows[0]!` is the caller's word.
  if (passed?.hidesAMiss || (!passing && comesFromIndexRead(program, node)))
    return { ...typed, states: key.states, doubt: "indexRead" };
  if (key.property && mayBeSpreadOver(program, node, key.property.name))
    return { ...typed, states: key.states, doubt: "spreadOver" };
  if (states.length > 0 && states.every((state) => typedStates.includes(state))) return { ...typed, states, passing };
  if (comesFromIndexRead(program, node)) return { ...typed, states: key.states, doubt: "indexRead" };
  // A `Record`, or a narrower type than the options', says nothing of an option that it does not list.
  if (key.property && typedStates.every(({ kinds }) => kinds === Kind.UNDEFINED) && !passing)
    return { ...unknown, node, doubt: "unlisted" };
  if (restsOnNarrowing(program, node)) return { ...typed, states: key.states, doubt: "staleNarrowing" };
  const agreed = states.filter((state) => typedStates.includes(state));
  return agreed.length > 0 ? { ...typed, states: agreed, passing } : { ...unknown, node };
}

/** Whether an argument is a parameter of a function that only its own file can call, and no call there leaves it `failing`. */
export function isGivenByEveryCaller(
  program: ts.Program,
  call: ts.CallExpression,
  { key, node }: Argument,
  failing: readonly KeyState[],
): boolean {
  const parameter = node && ts.isIdentifier(node) ? declarationAt(program, node) : undefined;
  if (!parameter || !ts.isParameter(parameter) || isReassigned(program, parameter)) return false;
  const holder = isImplementation(parameter.parent) ? holderOf(parameter.parent) : undefined;
  const isLocal = holder && (ts.isFunctionDeclaration(holder) || ts.isVariableDeclaration(holder));
  if (!isLocal || ts.getCombinedModifierFlags(holder) & ts.ModifierFlags.Export) return false;
  const index = valueParameters(parameter.parent).indexOf(parameter);
  const outerKey = {
    ...key,
    index,
    property: argumentsOf(program, call)[key.index] === node ? key.property : undefined,
  };
  const callers = usesInFile(program, holder).map(callOf);
  const givesIt = (caller: ts.CallExpression | undefined): boolean =>
    !!caller && !argumentByType(program, caller, outerKey).states.some((state) => failing.includes(state));
  return callers.length > 0 && callers.every(givesIt);
}

/** Whether a call passes an object that has the output already, to a body that copies it: `{ ...user, ...(secure && { tls }) }`. */
export function bringsItsOwn(program: ts.Program, call: Invocation, fn: Callee, place: Place): boolean {
  const member = memberOf(place);
  if (member === undefined || !copiesAnObject(fn)) return false;
  const hasIt = (type: ts.Type): boolean =>
    [type, typeOfItems(program, type) ?? type].flatMap(nonNullishMembers).some((each) => each.getProperty(member));
  return valueParameters(fn).some((parameter, index) => {
    const argument = argumentsOf(program, call)[index];
    return !!argument && !hasIt(typeOfParameter(program, parameter)) && hasIt(typeAt(program, argument));
  });
}

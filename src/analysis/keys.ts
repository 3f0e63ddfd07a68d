import ts from "typescript";
import * as Kind from "./kinds.js";
import type { Kinds } from "./kinds.js";
import { memoize } from "./program/memoize.js";
import { isOptionsParameter, isPlainObjectType, optionsRead } from "./program/options.js";
import { isNeverNullish, isPlainlyPresent } from "./program/annotations.js";
import { boundName, valueParameters, type Implementation } from "./program/syntax.js";
import {
  constraintOf,
  isOptional,
  isUntyped,
  kindsOfType,
  nonNullishMembers,
  spelledNullishKinds,
  typeAt,
  typeOfParameter,
} from "./program/types.js";

/** Names an input: `"1"` is the second parameter and `"1.against"` a property of it. */
export type Slot = string;

/** What is assumed of a function's inputs. A slot that is left out may hold anything that its type allows. */
export type Inputs = ReadonlyMap<Slot, Kinds>;

/** One class of argument that a caller can pass for a key. */
export interface KeyState {
  readonly kinds: Kinds;
  /** For `undefined`, this is what the key's default makes of it. */
  readonly isOn: boolean;
}

/** An input that a caller switches on or off. */
export interface Key {
  readonly slot: Slot;
  readonly name: string;
  readonly parameter: ts.ParameterDeclaration;
  readonly index: number;
  /** Set when the key is a property of an options parameter. */
  readonly property?: ts.Symbol;
  readonly type: ts.Type;
  readonly isFlag: boolean;
  /** Whether a caller may leave it out. */
  readonly isOptional: boolean;
  readonly states: readonly KeyState[];
}

export function slotOf(index: number, property?: string): Slot {
  return property === undefined ? String(index) : `${String(index)}.${property}`;
}

/** The inputs of a call in which each given key holds a value of the given kinds. */
export function inputsFor(assumed: Iterable<readonly [Key, Kinds]>): Inputs {
  const inputs = new Map<Slot, Kinds>();
  const assume = (slot: Slot, kinds: Kinds): unknown => inputs.set(slot, (inputs.get(slot) ?? kinds) & kinds);
  for (const [key, kinds] of assumed) {
    const mayBeLeftOut = Kind.overlaps(kinds, Kind.UNDEFINED);
    assume(key.slot, key.property && mayBeLeftOut ? kinds | Kind.MISSING : kinds);
    if (key.property && !mayBeLeftOut) assume(slotOf(key.index), Kind.NON_NULLISH);
  }
  return inputs;
}

export const keysOf = memoize((program, fn: Implementation): readonly Key[] =>
  valueParameters(fn).flatMap((parameter, index) => {
    if (!mayHoldAKey(program, fn, parameter, index)) return [];
    const type = typeOfParameter(program, parameter);
    const name = ts.isIdentifier(parameter.name) ? parameter.name.text : "options";
    const isOptional = !!(parameter.questionToken ?? parameter.initializer);
    const own = asKey(
      program,
      { slot: slotOf(index), name, parameter, index, type, isOptional },
      parameter.initializer,
    );
    return isOptionsParameter(program, fn, parameter, index)
      ? [...own, ...optionKeys(program, parameter, index, type)]
      : own;
  }),
);

/** Decides most parameters without building their type. */
export function mayHoldAKey(
  program: ts.Program,
  fn: Implementation,
  parameter: ts.ParameterDeclaration,
  index: number,
): boolean {
  if (parameter.dotDotDotToken || cannotHoldAKey(parameter)) return false;
  const isOptional = !!(parameter.questionToken ?? parameter.initializer);
  return (
    isOptional ||
    !parameter.type ||
    !isNeverNullish(program, parameter.type) ||
    isOptionsParameter(program, fn, parameter, index)
  );
}

/** Decides the plainest parameters without the checker. */
export function cannotHoldAKey({ type, questionToken }: ts.ParameterDeclaration): boolean {
  switch (type?.kind) {
    case ts.SyntaxKind.AnyKeyword:
    case ts.SyntaxKind.UnknownKeyword:
      return true;
    case ts.SyntaxKind.StringKeyword:
    case ts.SyntaxKind.NumberKeyword:
    case ts.SyntaxKind.ArrayType:
    case ts.SyntaxKind.FunctionType:
      return !questionToken;
    default:
      return false;
  }
}

function asKey(program: ts.Program, input: Omit<Key, "states" | "isFlag">, fallback: ts.Expression | undefined): Key[] {
  if (isUntyped(input.type)) return [];
  const constraint = constraintOf(program, input.type);
  const nullish =
    spelledNullishKinds(input.type) | spelledNullishKinds(constraint) | (input.isOptional ? Kind.UNDEFINED : Kind.NONE);
  const given = kindsOfType(program, input.type) & Kind.NON_NULLISH;
  const isFlag = Kind.isSubset(given, Kind.BOOLEAN);
  const on = isFlag ? given & Kind.TRUE : given;
  const states = [on, isFlag ? given & Kind.FALSE : Kind.NONE, nullish & Kind.UNDEFINED, nullish & Kind.NULL]
    .filter((kinds) => kinds !== Kind.NONE)
    .map((kinds) => {
      const effective = kinds === Kind.UNDEFINED && fallback ? kindsOfType(program, typeAt(program, fallback)) : kinds;
      return { kinds, isOn: Kind.isSubset(effective, isFlag ? Kind.TRUE : Kind.NON_NULLISH) };
    });
  const isSwitch = states.some((state) => state.isOn) && states.some((state) => !state.isOn);
  return isSwitch ? [{ ...input, isFlag, states }] : [];
}

function optionKeys(program: ts.Program, parameter: ts.ParameterDeclaration, index: number, type: ts.Type): Key[] {
  const [options, ...others] = nonNullishMembers(constraintOf(program, type));
  if (!options || others.length > 0 || !isPlainObjectType(program, options)) return [];
  const checker = program.getTypeChecker();
  const elements = ts.isObjectBindingPattern(parameter.name) ? parameter.name.elements : [];
  const names = optionsRead(program, parameter) ?? options.getProperties().map(({ name }) => name);
  return [...new Set(names)].flatMap((name) => {
    const property = options.getProperty(name);
    if (!property || name.startsWith("__@") || isPlainlyPresent(program, property)) return [];
    const input = {
      slot: slotOf(index, name),
      name: ts.isIdentifier(parameter.name) ? `${parameter.name.text}.${name}` : name,
      parameter,
      index,
      property,
      type: checker.getTypeOfSymbol(property),
      isOptional: isOptional(property),
    };
    return asKey(program, input, elements.find((element) => boundName(element) === name)?.initializer);
  });
}

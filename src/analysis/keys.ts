import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { exceeds } from "../program/bounds.js";
import { isOptionsParameter, isPlainObjectType, optionsRead } from "../program/functions/options.js";
import { memoize } from "../program/memoize.js";
import { namesWithin } from "../program/symbols/names.js";
import { boundName, type Implementation, valueParameters } from "../program/syntax/nodes.js";
import { isPlainlyPresent, isPlainParameter } from "../program/types/annotations.js";
import * as Kind from "../program/types/kinds.js";
import { outerSignaturesOf } from "../program/types/signatures.js";
import {
  constraintOf,
  isOptional,
  isUntyped,
  kindsOfType,
  literalOfType,
  nonNullishMembers,
  spelledNullishKinds,
  typeAt,
  typeOfParameter,
} from "../program/types/types.js";
import {
  anyOf,
  assuming,
  type Assumption,
  assumptionOfType,
  type Inputs,
  overlap,
  type Slot,
  slotOf,
} from "./inputs.js";

/** One class of argument that a caller can pass for a key. */
export interface KeyState extends Assumption {
  /** For `undefined`, this is what the key's default makes of it. */
  readonly isOn: boolean;
  /** Set for a member of a mode. */
  readonly member?: ts.Type;
}

/** An input that a caller switches on or off, or sets to one member of a mode. */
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

/** The inputs of a call in which each given key is in one of the given states. */
export function inputsFor(assumed: Iterable<readonly [Key, readonly KeyState[]]>): Inputs {
  let inputs: Inputs = new Map();
  for (const [key, states] of assumed) {
    const assumption = anyOf(states);
    inputs = assuming(inputs, key.slot, assumption);
    if (key.property && !Kind.overlaps(assumption.kinds, Kind.UNDEFINED))
      inputs = assuming(inputs, slotOf(key.index), { kinds: Kind.NON_NULLISH });
  }
  return inputs;
}

export function isMode({ states }: Key): boolean {
  return states.some(({ member }) => member);
}

export function statesWithin({ states }: Key, assumption: Assumption | undefined): readonly KeyState[] {
  return assumption ? states.filter((state) => overlap(state, assumption)) : states;
}

export const keysOf = memoize((program, fn: Implementation): readonly Key[] =>
  valueParameters(fn).flatMap((parameter, index) => {
    if (!mayHoldAKey(program, fn, parameter)) return [];
    const type = typeOfParameter(program, parameter);
    const name = ts.isIdentifier(parameter.name) ? parameter.name.text : "options";
    const isOptional = !!(parameter.questionToken ?? parameter.initializer);
    const own = asKey(
      program,
      { slot: slotOf(index), name, parameter, index, type, isOptional },
      parameter.initializer,
    );
    return isOptionsParameter(program, fn, parameter)
      ? [...own, ...optionKeys(program, fn, parameter, index, type)]
      : own;
  }),
);

export function mayHaveAKey(program: ts.Program, fn: Implementation): boolean {
  return valueParameters(fn).some((parameter) => mayHoldAKey(program, fn, parameter));
}

/** Decides most parameters without building their type. */
export function mayHoldAKey(program: ts.Program, fn: Implementation, parameter: ts.ParameterDeclaration): boolean {
  if (parameter.dotDotDotToken || cannotHoldAKey(parameter)) return false;
  const isOptional = !!(parameter.questionToken ?? parameter.initializer);
  return isOptional || !isPlainParameter(program, parameter) || isOptionsParameter(program, fn, parameter);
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
  const members = isFlag ? [] : modeMembers(input.type, input.parameter);
  const switched = [
    members.length > 0 ? Kind.NONE : on,
    isFlag ? given & Kind.FALSE : Kind.NONE,
    nullish & Kind.UNDEFINED,
    nullish & Kind.NULL,
  ]
    .filter((kinds) => kinds !== Kind.NONE)
    .map((kinds) => {
      const effective = kinds === Kind.UNDEFINED && fallback ? kindsOfType(program, typeAt(program, fallback)) : kinds;
      return { kinds, isOn: Kind.isSubset(effective, isFlag ? Kind.TRUE : Kind.NON_NULLISH) };
    });
  const states = [
    ...members.map((member) => ({ ...assumptionOfType(program, member), isOn: true, member })),
    ...switched,
  ];
  const isSwitch = states.some((state) => state.isOn) && states.some((state) => !state.isOn);
  return isSwitch || members.length > 0 ? [{ ...input, isFlag, states }] : [];
}

/** The members of a union of literals or of an enum. Any other type has none. */
function modeMembers(type: ts.Type, parameter: ts.Node): ts.Type[] {
  const members = nonNullishMembers(type);
  const isUnit = (member: ts.Type): boolean =>
    literalOfType(member) !== undefined || tsutils.isBooleanLiteralType(member);
  const values = new Set(members.map((member) => literalOfType(member) ?? member));
  if (members.length < 2 || !members.every(isUnit) || values.size < members.length || members.some(isBitFlag))
    return [];
  return exceeds("modeMembers", members.length, parameter) ? [] : members;
}

/** `Flags.A | Flags.B` has the type `Flags`, and is none of its members. */
function isBitFlag(member: ts.Type): boolean {
  const declaration = member.getSymbol()?.valueDeclaration;
  if (!declaration || !ts.isEnumMember(declaration) || !member.isNumberLiteral()) return false;
  const values = declaration.parent.members.map(({ initializer }) => initializer?.getText() ?? "");
  return (
    values.some((text) => /<<|\|/.test(text)) ||
    (member.value >= 4 && values.every((text) => text && (Number(text) & (Number(text) - 1)) === 0))
  );
}

function optionKeys(
  program: ts.Program,
  fn: Implementation,
  parameter: ts.ParameterDeclaration,
  index: number,
  type: ts.Type,
): Key[] {
  const [options, ...others] = nonNullishMembers(constraintOf(program, type));
  if (!options || others.length > 0 || !isPlainObjectType(program, options)) return [];
  const checker = program.getTypeChecker();
  const elements = ts.isObjectBindingPattern(parameter.name) ? parameter.name.elements : [];
  const all = options.getProperties().map(({ name }) => name);
  // An overload can promise something for an option that the body never reads.
  const promised = outerSignaturesOf(program, fn).flatMap((signature) =>
    all.filter((name) => namesWithin(signature, name).length > 0),
  );
  const names = [...(optionsRead(program, parameter) ?? all), ...promised];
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

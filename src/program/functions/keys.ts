import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { exceeds } from "../bounds.js";
import { getOrCreate, memoize } from "../memoize.js";
import { boundName, type Callee, isOptionalParameter, valueParameters } from "../syntax/nodes.js";
import * as Kind from "../types/kinds.js";
import { AWAITED, ITEM, typeAtPlace } from "../types/places.js";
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
} from "../types/types.js";
import {
  anyOf,
  assuming,
  type Assumption,
  assumptionOfType,
  type Inputs,
  overlap,
  parseSlot,
  type Slot,
  slotOf,
} from "./inputs.js";
import { isPlainObjectType } from "./options.js";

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
  /** Set when the key is a property of the parameter, or of an object in it. */
  readonly property?: ts.Symbol | undefined;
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

/** The parameters that are keys, and the properties of each that are. */
export const keysOf = memoize((program, fn: Callee): readonly Key[] =>
  valueParameters(fn).flatMap((parameter, index) => {
    const options = recordIn(program, typeOfParameter(program, parameter))?.getProperties() ?? [];
    return [slotOf(index), ...options.map(({ name }) => slotOf(index, name))].flatMap(
      (slot) => keyAt(program, fn, slot) ?? [],
    );
  }),
);

const keysBySlot = memoize<Callee, Map<Slot, Key[]>>(() => new Map());

/** The key in a slot of any depth. The items of a list of literals make one too. */
export function keyAt(program: ts.Program, fn: Callee, slot: Slot): Key | undefined {
  return getOrCreate(keysBySlot(program, fn), slot, () => {
    const { index, place } = parseSlot(slot);
    const parameter = index === undefined ? undefined : valueParameters(fn)[index];
    const name = nameOfSlot(fn, slot);
    if (index === undefined || !parameter || (parameter.dotDotDotToken && place[0] !== ITEM)) return [];
    const input = { slot, name, parameter, index };
    const whole = typeOfParameter(program, parameter);
    const step = place.at(-1);
    if (step === undefined) {
      const isOptional = isOptionalParameter(parameter);
      return asKey(program, { ...input, type: whole, isOptional }, parameter.initializer);
    }
    const owner = typeAtPlace(program, whole, place.slice(0, -1));
    const property = owner && !step.startsWith("__@") ? recordIn(program, owner)?.getProperty(step) : undefined;
    const type = owner && (property || step === ITEM) ? typeAtPlace(program, owner, [step]) : undefined;
    const elements = ts.isObjectBindingPattern(parameter.name) && place.length === 1 ? parameter.name.elements : [];
    const fallback = elements.find((element) => boundName(element) === step)?.initializer;
    return type
      ? asKey(program, { ...input, property, type, isOptional: !!property && isOptional(property) }, fallback)
      : [];
  })[0];
}

/** `width`, or `options.include.author`. A list stands for its items. */
export function nameOfSlot(fn: Callee, slot: Slot): string {
  const { index = -1, place } = parseSlot(slot);
  const name = valueParameters(fn)[index]?.name;
  const steps = place.filter((step, at) => step !== AWAITED && (step !== ITEM || at < place.length - 1));
  const start = name && ts.isIdentifier(name) ? [name.text] : steps.length > 0 ? [] : ["options"];
  return [...start, ...steps].join(".").replaceAll(`.${ITEM}`, "[]");
}

function recordIn(program: ts.Program, type: ts.Type): ts.Type | undefined {
  const [record, ...others] = nonNullishMembers(constraintOf(program, type));
  return record && others.length === 0 && isPlainObjectType(program, record) ? record : undefined;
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

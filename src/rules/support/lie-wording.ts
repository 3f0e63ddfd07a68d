import ts from "typescript";
import type { Assumption, Slot } from "../../program/functions/inputs.js";
import { valueParameters } from "../../program/syntax/nodes.js";
import { concreteMembers, type Described } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import {
  builtInType,
  constraintOf,
  isClassInstance,
  isUntyped,
  kindsOfType,
  literalOfType,
  nonNullishMembers,
  spelledNullishKinds,
  typeAt,
  typeOfProperty,
} from "../../program/types/types.js";
import type { Lie } from "../../signatures/promises/lies.js";
import { type Premise, withInput } from "../../signatures/promises/premises.js";
import { writtenSignaturesOf } from "../../signatures/promises/written.js";
import type { TypedFile } from "./typed-file.js";
import { describeKinds, describeOutputOf, functionName } from "./wording.js";

const LONGEST_TYPE = 80;
const MOST_LITERALS = 3;

const NAMES_OF_KINDS: readonly [Kinds, string][] = [
  [Kind.EMPTY_STRING, '`""`'],
  [Kind.FALSY_NUMBER, "`0`"],
  [Kind.ZERO_BIGINT, "`0n`"],
  [Kind.STRING, "a string"],
  [Kind.NUMBER, "a number"],
  [Kind.BIGINT, "a bigint"],
  [Kind.NUMBER | Kind.BIGINT, "a number"],
  [Kind.BOOLEAN, "a boolean"],
  [Kind.SYMBOL, "a symbol"],
  [Kind.FUNCTION, "a function"],
];

/** Names the overload, the `return`, and arguments that get there. */
export function describeLie(file: TypedFile, lie: Lie): Record<string, string> {
  const { claim, returned, witness } = lie;
  const { program, fn, written } = claim.premise;
  const isOverload = writtenSignaturesOf(program, fn).length > 1;
  const end = returned.exit === fn.body && ts.isBlock(fn.body) ? fn.body.getLastToken() : undefined;
  const premises = describeArguments(lie);
  // Which string a tryout happened to get is of no interest, unless strings are promised.
  const isExact = !witness || claim.types.some((type) => literalOfType(type) !== undefined);
  return {
    signature: isOverload ? `Overload ${String(written.earlier.length + 1)}` : "The signature",
    name: functionName(fn),
    promised: quoted(program, claim.types),
    output: describeOutputOf(program, fn, claim.place),
    position: file.describePosition(end ?? returned.exit),
    found: describeValue(program, isExact ? returned.value : { ...returned.value, literals: undefined }),
    when:
      (witness?.after ? ` after a call of \`${witness.after}\`` : "") +
      (premises.length > 0 ? ` when ${premises.slice(0, 3).join(" and ")}` : ""),
  };
}

/** The arguments that were singled out to get there say more than those that the signature fixes. */
function describeArguments({ claim: { premise }, calls: found, witness }: Lie): string[] {
  const unusual = new Map([...(witness?.given ?? [])].filter(([, { isUnusual }]) => isUnusual));
  const calls = witness ? [...unusual].reduce((all, [slot, given]) => withInput(all, slot, given), premise) : found;
  const slots = [...calls.inputs.keys()];
  const describeOne = (slot: Slot): string | undefined => describeArgument(calls, slot, unusual.get(slot)?.text);
  const isImplied = (slot: Slot): boolean => slots.some((other) => other.startsWith(`${slot}.`) && describeOne(other));
  const describe = (some: readonly Slot[]): string[] =>
    some.flatMap((slot) => (isImplied(slot) ? [] : (describeOne(slot) ?? [])));
  const chosen = describe(
    slots.filter((slot) => unusual.has(slot) || !isSame(calls.inputs.get(slot), premise.inputs.get(slot))),
  );
  return chosen.length > 0 && !witness ? chosen : [...new Set([...chosen, ...describe(slots)])];
}

function isSame(left: Assumption | undefined, right: Assumption | undefined): boolean {
  return left?.kinds === right?.kinds && left?.types?.length === right?.types?.length;
}

/** Says what an argument is, if the body declares more for it. */
function describeArgument({ program, fn, parameters, inputs }: Premise, slot: Slot, text?: string): string | undefined {
  const [index, option] = [Number.parseInt(slot), slot.split(".")[1]];
  const [parameter, value] = [valueParameters(fn)[index], inputs.get(slot)];
  if (!parameter || !value?.types) return undefined;
  const whole = typeAt(program, parameter);
  const declared = option === undefined ? whole : typeOfProperty(program, whole, option);
  const kinds = Kind.missingAsUndefined(value.kinds);
  const own = ts.isIdentifier(parameter.name)
    ? parameter.name.text + (parameter.dotDotDotToken ? "[0]" : "")
    : undefined;
  const name = [own ?? (option ? undefined : "options"), option].filter(Boolean).join(".");
  if (text) return `\`${name}\` is \`${text}\``;
  const isAll =
    !declared ||
    (!value.types.some(
      (type) =>
        isClassInstance(type) && !concreteMembers(program, declared).some(({ symbol }) => symbol === type.symbol),
    ) &&
      kinds === (kindsOfType(program, declared) | (parameter.initializer && !option ? Kind.UNDEFINED : Kind.NONE)) &&
      value.types.length >= nonNullishMembers(constraintOf(program, declared)).length);
  if (isAll) return undefined;
  const isLeftOut = kinds === Kind.UNDEFINED && (!!option || parameters.fixed[index]?.isOptional !== false);
  const isAnyGiven = kinds === (kindsOfType(program, declared) & Kind.NON_NULLISH) && kinds === Kind.OBJECT;
  if (isAnyGiven && nonNullishMembers(declared).length === 1 && !isUntyped(declared)) return `\`${name}\` is given`;
  return `\`${name}\` is ${isLeftOut ? "not given" : describeValue(program, { ...value, kinds })}`;
}

function describeValue(program: ts.Program, { kinds, literals, types = [] }: Described): string {
  const given = kinds & Kind.NON_NULLISH;
  const isEnum = types.some(({ flags }) => flags & ts.TypeFlags.EnumLike);
  const isPromise = types === builtInType(program, "Promise");
  const named = isPromise ? "a promise" : NAMES_OF_KINDS.find(([group]) => Kind.isSubset(given, group))?.[1];
  const present =
    given === Kind.NONE || given === Kind.TRUE || given === Kind.FALSE
      ? describeKinds(given)
      : literals && !isEnum && Kind.isSubset(given, Kind.LITERAL)
        ? describeLiterals(literals)
        : ((isEnum ? undefined : named) ?? (types.length > 0 ? quoted(program, types) : "another value"));
  return [present, describeKinds(kinds & Kind.NULLISH)].filter(Boolean).join(" or ");
}

function describeLiterals(literals: readonly Kind.Literal[]): string {
  const texts = literals.map((literal) => `\`${JSON.stringify(literal)}\``);
  return (texts.length > MOST_LITERALS ? [...texts.slice(0, MOST_LITERALS - 1), "the like"] : texts).join(" or ");
}

function quoted(program: ts.Program, types: readonly ts.Type[]): string {
  const isAbsent = (type: ts.Type): number => Number(spelledNullishKinds(type) !== Kind.NONE);
  const sorted = [...new Set(types)].sort((left, right) => isAbsent(left) - isAbsent(right));
  const text = sorted.map((type) => program.getTypeChecker().typeToString(type)).join(" | ");
  return `\`${text.length > LONGEST_TYPE ? `${text.slice(0, LONGEST_TYPE)}…` : text.replace("false | true", "boolean")}\``;
}

import ts from "typescript";
import { hasOwnInstanceTest } from "../../../program/functions/effects.js";
import { isAssignment, isEquality, isRelational } from "../../../program/syntax/nodes.js";
import { cannotBe, lacksAProperty, requiredNames } from "../../../program/types/exclusion.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import { typeAt, typeOfProperty } from "../../../program/types/types.js";
import { GiveUp, type Tryout, Unknown } from "../tryout.js";
import { realOf, sized } from "../values/built-ins.js";
import { force, isObject, isOfKind, kindsOfActual, markTested, stateOf } from "../values/lazy.js";
import { orUnknownAt } from "../values/libraries.js";
import { hasKey, keyOf } from "../values/properties.js";
import { type Constructor, traitsOf, withAllKeys } from "../values/traits.js";

const TYPEOF: readonly [string, Kinds][] = [
  ["undefined", Kind.UNDEFINED],
  ["string", Kind.STRING],
  ["number", Kind.NUMBER],
  ["boolean", Kind.BOOLEAN],
  ["function", Kind.FUNCTION],
  ["bigint", Kind.BIGINT],
  ["symbol", Kind.SYMBOL],
];

/** The operands are typed as numbers for the compiler's sake. The operators take whatever they are. */
const OPERATORS: Record<string, ((left: number, right: number) => unknown) | undefined> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "%": (left, right) => left % right,
  "**": (left, right) => left ** bounded(right),
  "<<": (left, right) => left << bounded(right),
  ">>": (left, right) => left >> bounded(right),
  ">>>": (left, right) => left >>> right,
  "&": (left, right) => left & right,
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  ">": (left, right) => left > right,
  ">=": (left, right) => left >= right,
};

function bounded(exponent: number): number {
  if (typeof exponent === "bigint") sized({ length: Math.abs(Number(exponent)) });
  return exponent;
}

export function typeOfActual(value: unknown): string {
  return TYPEOF.find(([, kinds]) => isOfKind(value, kinds))?.[0] ?? "object";
}

/** Any binary operator that evaluates both its operands, or the one in an assignment such as `+=`. */
export function operate(tryout: Tryout, node: ts.BinaryExpression, left: unknown, right: unknown): unknown {
  const { kind } = node.operatorToken;
  const text = ts.tokenToString(kind) ?? "";
  return orUnknownAt(tryout, node, () => {
    if (isEquality(kind)) return areEqual(left, right, text.length === 3) !== text.startsWith("!");
    if (text === "in") return hasKey(right, keyOf(left), node);
    if (text === "instanceof") return isInstanceOf(tryout, left, right, node);
    const operator = OPERATORS[isAssignment(node) ? text.slice(0, -1) : text];
    const purpose = isRelational(node) ? "test" : "use";
    if (!operator) throw new GiveUp("An unknown operator");
    return sized(operator(withAllKeys(force(left, purpose)) as number, withAllKeys(force(right, purpose)) as number));
  });
}

export function areEqual(left: unknown, right: unknown, isStrict: boolean): boolean {
  const compare = (): boolean => {
    for (const [value, other] of [
      [left, right],
      [right, left],
    ]) {
      const kinds = kindsOfActual(other);
      if (Kind.isSubset(kinds, Kind.NULLISH) && !stateOf(other))
        return isOfKind(value, isStrict ? kinds : Kind.NULLISH);
    }
    const [first, second] = [force(left, "test"), force(right, "test")];
    // Two answers of a library may be one object.
    if (
      first !== second &&
      [first, second].every(isObject) &&
      [first, second].some((each) => traitsOf(each)?.isForeign)
    )
      throw new Unknown("The identity of another's object");
    return isStrict ? first === second : first == second;
  };
  const result = compare();
  for (const value of [left, right]) markTested(value);
  return result;
}

function isInstanceOf({ program }: Tryout, value: unknown, maker: unknown, node: ts.BinaryExpression): boolean {
  if (hasOwnInstanceTest(program, node.right)) throw new Unknown("A test of the class's own");
  if (!isOfKind(value, Kind.REFERENCE)) return false;
  const [actual, constructor] = [force(value, "test"), force(maker)];
  const { type, isForeign, isSample } = traitsOf(actual) ?? {};
  const isSeen = !isForeign && !traitsOf(constructor)?.isForeign;
  if (isSeen && actual instanceof (realOf(constructor) as Constructor)) return true;
  if (isSeen && !isSample) return false;
  const [own, wanted] = [type?.(), typeOfProperty(program, typeAt(program, node.right), "prototype")];
  if (own && wanted) {
    if (own.getSymbol() === wanted.getSymbol()) return true;
    // Where a class implements an interface, its instances may be all that callers pass.
    const isOther = isSample && (requiredNames(own).length === 0 || lacksAProperty(program, wanted, own));
    if (isOther ?? cannotBe(program, { kinds: kindsOfActual(actual), types: [own] }, wanted, "surface")) return false;
  }
  throw new Unknown("The class of another's object");
}

import * as tsutils from "ts-api-utils";
import ts from "typescript";
import type { Guarantee, Link } from "../../analysis/guarantees.js";
import type { Key } from "../../analysis/keys.js";
import * as Kind from "../../analysis/kinds.js";
import type { Kinds } from "../../analysis/kinds.js";
import { symbolAt } from "../../analysis/program/references.js";
import {
  isGeneric,
  isUntyped,
  kindsOfType,
  nonNullishMembers,
  typeAt,
  typeOfProperty,
} from "../../analysis/program/types.js";
import { argumentFor, kindsOfStates } from "../../calls/arguments.js";

/** The guarantees that the compiler may give a call once the signature is precise. */
export function guaranteesSelectedBy(
  program: ts.Program,
  call: ts.CallExpression,
  { key, cases }: Link,
): Guarantee["is"][] {
  const argument = argumentFor(program, call, key);
  const kinds = argument ? kindsOfStates(argument.states) : kindsByType(program, call, key);
  const all = [...new Set(cases.flatMap(({ guarantee }) => guarantee?.is ?? []))];
  if (kinds === undefined) return all;
  // `any` selects the first overload, and those that promise presence come first.
  if (kinds === "any") return all.includes("present") ? ["present"] : all;
  const [first, ...others] = cases
    .filter(({ state }) => Kind.overlaps(state.kinds, kinds))
    .map(({ guarantee }) => guarantee?.is);
  return first && others.every((is) => is === first) ? [first] : [];
}

/** The compiler believes the type of a read by index or of a spread tuple, though the rules do not. */
function kindsByType(
  program: ts.Program,
  call: ts.CallExpression,
  { index, property }: Key,
): Kinds | "any" | undefined {
  const passed = typePassedAt(program, call, index);
  const type = passed && property && !isUntyped(passed) ? typeOfProperty(program, passed, property.name) : passed;
  if (!type) return undefined;
  return isUntyped(type) ? "any" : kindsOfType(program, type);
}

function typePassedAt(program: ts.Program, call: ts.CallExpression, index: number): ts.Type | undefined {
  const at = call.arguments.slice(0, index + 1).findIndex(ts.isSpreadElement);
  const argument = call.arguments[at < 0 ? index : at];
  if (!argument || !ts.isSpreadElement(argument)) return argument && typeAt(program, argument);
  const tuple = typeAt(program, argument.expression);
  return tsutils.isTupleTypeReference(tuple) ? typeOfProperty(program, tuple, String(index - at)) : undefined;
}

export function isGenericArgument(program: ts.Program, argument: ts.Expression | undefined): boolean {
  if (!argument) return false;
  // At an argument, the checker has already replaced a nullable type parameter by its constraint.
  const symbol = symbolAt(program, argument);
  const type = symbol ? program.getTypeChecker().getTypeOfSymbol(symbol) : typeAt(program, argument);
  return nonNullishMembers(type).some(isGeneric);
}

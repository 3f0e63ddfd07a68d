import ts from "typescript";
import type { Key, KeyState } from "../analysis/keys.js";
import * as Kind from "../analysis/kinds.js";
import type { Kinds } from "../analysis/kinds.js";
import { comesFromIndexRead } from "../analysis/program/index-reads.js";
import { constantValueOf, declarationAt, isVariable, isWrittenByClosure } from "../analysis/program/references.js";
import { propertyNameText, skipParentheses } from "../analysis/program/syntax.js";
import {
  constraintOf,
  isGeneric,
  isUntyped,
  kindsOfType,
  nonNullishMembers,
  typeAt,
  typeOfProperty,
} from "../analysis/program/types.js";

/** What a call passes for a key. */
export interface Argument {
  readonly key: Key;
  /** The states that the key may be in. */
  readonly states: readonly KeyState[];
  /** The expression that decides, unless the key is left out. */
  readonly node: ts.Expression | undefined;
}

/** `undefined` where the types cannot be believed: for `any`, a read by index, or a spread. */
export function argumentFor(program: ts.Program, call: ts.CallExpression, key: Key): Argument | undefined {
  if (call.arguments.slice(0, key.index + 1).some(ts.isSpreadElement)) return undefined;
  const passed = call.arguments[key.index];
  const { kinds, node } =
    passed && key.property
      ? optionIn(program, passed, key.property.name)
      : { kinds: passed ? kindsOfArgument(program, passed) : Kind.UNDEFINED, node: passed };
  const states = key.states.filter((state) => Kind.overlaps(state.kinds, kinds ?? Kind.NONE));
  const accepted = kindsOfStates(key.states) | Kind.NON_NULLISH;
  return kinds !== undefined && states.length > 0 && Kind.isSubset(kinds, accepted) ? { key, states, node } : undefined;
}

export function kindsOfStates(states: readonly KeyState[]): Kinds {
  return states.reduce((kinds, state) => kinds | state.kinds, Kind.NONE);
}

function kindsOfArgument(program: ts.Program, argument: ts.Expression): Kinds | undefined {
  const type = typeAt(program, argument);
  const node = skipParentheses(argument);
  if (isUntyped(type) || comesFromIndexRead(program, node) || isStaleNarrowing(program, node, type)) return undefined;
  return kindsOfType(program, type);
}

/** The compiler does not undo a narrowing when a closure assigns to the variable. */
function isStaleNarrowing(program: ts.Program, node: ts.Expression, type: ts.Type): boolean {
  const variable = ts.isIdentifier(node) && node.text !== "undefined" ? declarationAt(program, node) : undefined;
  if (!variable || !isVariable(variable) || !isWrittenByClosure(program, variable)) return false;
  return kindsOfType(program, typeAt(program, variable.name)) !== kindsOfType(program, type);
}

function optionIn(
  program: ts.Program,
  options: ts.Expression,
  name: string,
): { kinds: Kinds | undefined; node: ts.Expression | undefined } {
  const literal = skipParentheses(options);
  if (ts.isObjectLiteralExpression(literal)) {
    const decider = literal.properties.findLast(
      (property) => ts.isSpreadAssignment(property) || (propertyNameText(property.name) ?? name) === name,
    );
    if (!decider) return { kinds: Kind.UNDEFINED, node: undefined };
    const node = ts.isPropertyAssignment(decider)
      ? decider.initializer
      : ts.isShorthandPropertyAssignment(decider)
        ? decider.name
        : undefined;
    if (node && decider.name && propertyNameText(decider.name) === name)
      return { kinds: kindsOfArgument(program, node), node };
  }
  const whole = kindsOfArgument(program, options);
  if (whole === undefined || takesOptionByIndex(program, options, name)) return { kinds: undefined, node: options };
  let kinds = Kind.overlaps(whole, Kind.NULLISH) ? Kind.UNDEFINED : Kind.NONE;
  for (const member of nonNullishMembers(typeAt(program, options))) {
    const type = typeOfProperty(program, member, name);
    const mayHideIt =
      isGeneric(member) || program.getTypeChecker().getIndexInfosOfType(constraintOf(program, member)).length > 0;
    if (type ? isUntyped(type) : mayHideIt) return { kinds: undefined, node: options };
    kinds |= type ? kindsOfType(program, type) : Kind.UNDEFINED;
  }
  return { kinds, node: options };
}

/** Whether the type of an option was inferred from a read by index, in a constant or behind a spread. */
function takesOptionByIndex(program: ts.Program, options: ts.Expression, name: string, hops = 4): boolean {
  const node = skipParentheses(options);
  const follow = (next: ts.Expression | undefined): boolean =>
    !!next && hops > 0 && takesOptionByIndex(program, next, name, hops - 1);
  if (ts.isIdentifier(node)) return follow(constantValueOf(program, node));
  if (!ts.isObjectLiteralExpression(node)) return false;
  return node.properties.some((property) => {
    if (ts.isSpreadAssignment(property)) return follow(property.expression);
    if (propertyNameText(property.name) !== name) return false;
    if (ts.isShorthandPropertyAssignment(property)) return comesFromIndexRead(program, property.name);
    return ts.isPropertyAssignment(property) && comesFromIndexRead(program, property.initializer);
  });
}

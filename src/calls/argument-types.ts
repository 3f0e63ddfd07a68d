import ts from "typescript";
import { argumentsOf } from "../program/functions/callees.js";
import { anyOf, type Assumption, assumptionOfType, LEFT_OUT } from "../program/functions/inputs.js";
import type { Key } from "../program/functions/keys.js";
import {
  constantValueOf,
  declarationAt,
  isVariable,
  isVariableName,
  isWrittenByClosure,
  symbolAt,
} from "../program/symbols/references.js";
import { mayBeMisnarrowed } from "../program/syntax/misnarrowing.js";
import {
  type Invocation,
  isAccess,
  isClosure,
  propertyNameText,
  skipParentheses,
  unwrap,
} from "../program/syntax/nodes.js";
import { isInferredFromIndexRead } from "../program/types/index-reads.js";
import * as Kind from "../program/types/kinds.js";
import { isUntyped, kindsOfType, nonNullishMembers, typeAt, typeOfProperty } from "../program/types/types.js";
import { isWrittenInProgram } from "../program/writes/writes.js";

/** Why the type of an argument cannot be believed. */
export type Doubt = "any" | "indexRead" | "unlisted" | "spreadOver" | "staleNarrowing";

/** What the compiler takes an argument for, which is what picks an overload. */
export interface TypedArgument {
  /** The expression that decides, unless the key is left out. */
  readonly node: ts.Expression | undefined;
  /** `undefined` where the type fits every overload. */
  readonly assumption?: Assumption;
  readonly doubt?: Doubt;
}

export function typedArgumentFor(program: ts.Program, call: Invocation, key: Key): TypedArgument {
  const passed = argumentsOf(program, call)[key.index];
  if (!passed) return { node: undefined, assumption: LEFT_OUT };
  return key.property
    ? optionIn(program, passed, key.property.name)
    : typedAs(program, passed, typeAt(program, passed));
}

function typedAs(program: ts.Program, node: ts.Expression, type: ts.Type): TypedArgument {
  return isUntyped(type) ? { node, doubt: "any" } : { node, assumption: assumptionOfType(program, type) };
}

function optionIn(program: ts.Program, options: ts.Expression, name: string): TypedArgument {
  const literal = skipParentheses(options);
  if (ts.isObjectLiteralExpression(literal)) {
    const last = literal.properties.findLast(
      (property) => ts.isSpreadAssignment(property) || (propertyNameText(property.name) ?? name) === name,
    );
    if (!last) return { node: undefined, assumption: LEFT_OUT };
    const value = ts.isPropertyAssignment(last)
      ? last.initializer
      : ts.isShorthandPropertyAssignment(last)
        ? last.name
        : undefined;
    if (value && last.name && propertyNameText(last.name) === name)
      return typedAs(program, value, typeAt(program, value));
  }
  const whole = typeAt(program, options);
  const assumptions = Kind.overlaps(kindsOfType(program, whole), Kind.NULLISH) ? [LEFT_OUT] : [];
  for (const member of nonNullishMembers(whole)) {
    const type = typeOfProperty(program, member, name);
    if (isUntyped(type ?? member)) return { node: options, doubt: "any" };
    const property = member.getProperty(name);
    if (property && isInferredFromIndexRead(program, property)) return { node: options, doubt: "indexRead" };
    assumptions.push(type ? assumptionOfType(program, type) : LEFT_OUT);
  }
  return { node: options, assumption: anyOf(assumptions) };
}

/** The compiler takes `{ confirm: false, ...parsed }` for a `{ confirm: false }`, though `parsed` may hold the option. */
export function mayBeSpreadOver(program: ts.Program, options: ts.Expression, name: string): boolean {
  const last = literalBehind(program, options)?.properties.findLast(
    (each) => ts.isSpreadAssignment(each) || propertyNameText(each.name) === name,
  );
  if (!last || !ts.isSpreadAssignment(last) || !typeAt(program, options).getProperty(name)) return false;
  const spread = literalBehind(program, last.expression);
  if (spread?.properties.every((each) => each.name && (propertyNameText(each.name) ?? name) !== name)) return false;
  return nonNullishMembers(typeAt(program, last.expression)).some((type) => !type.getProperty(name));
}

function literalBehind(program: ts.Program, expression: ts.Expression): ts.ObjectLiteralExpression | undefined {
  const value = unwrap(expression);
  const literal = unwrap((ts.isIdentifier(value) ? constantValueOf(program, value) : undefined) ?? value);
  return ts.isObjectLiteralExpression(literal) ? literal : undefined;
}

/**
 * Whether a type rests on a narrowing of something that other code writes. After `if (this.open) return; this.toggle();`
 * the compiler still takes `this.open` for `false`.
 */
export function restsOnNarrowing(program: ts.Program, argument: ts.Expression): boolean {
  const checker = program.getTypeChecker();
  const isStale = (node: ts.Node): boolean => {
    const name = ts.isPropertyAccessExpression(node) ? node.name : isVariableName(node) ? node : undefined;
    const symbol = name && symbolAt(program, name);
    const declaration = symbol?.valueDeclaration;
    if (!declaration || typeAt(program, node) === checker.getTypeOfSymbol(symbol)) return false;
    if (mayBeMisnarrowed(node)) return true;
    if (!ts.isPropertyAccessExpression(node))
      return isVariable(declaration) && isWrittenByClosure(program, declaration);
    return isWrittenInProgram(program, typeAt(program, node.expression), node.name.text);
  };
  const values = new Set<ts.Node>([argument]);
  const visit = (node: ts.Node): boolean => {
    if (ts.isCallExpression(node) || isClosure(node) || ts.isTypeNode(node)) return false;
    const declaration = isVariableName(node) ? declarationAt(program, node) : undefined;
    if (declaration && ts.isVariableDeclaration(declaration) && declaration.initializer)
      values.add(declaration.initializer);
    return isStale(node) || (!isAccess(node) && !!ts.forEachChild(node, visit));
  };
  for (const value of values) if (visit(value)) return true;
  return false;
}

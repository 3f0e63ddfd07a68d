import ts from "typescript";
import { linksOf } from "../analysis/guarantees.js";
import { constantValueOf, declarationAt, isReassigned, isVariableName } from "../analysis/program/references.js";
import { accessedName, boundName, isAccess, propertyNameText, someNode, unwrap } from "../analysis/program/syntax.js";
import type { CallSite, Finding } from "./findings.js";
import { foundMissingBy, guardsOf, type Guard } from "./guards.js";
import { traceToCall } from "./trace.js";
import type { Use } from "./uses.js";

const MAX_HOPS = 3;

/** Whether the code has looked at the output, at another one that follows the same key, or at the argument. */
export function isChecked({ program, fn, trace }: CallSite, use: Use, { is, argument }: Finding): boolean {
  const guards = guardsOf(program, use.node);
  if (guards.length === 0) return false;
  const option = argument.key.property?.name;
  const deciding = argument.node && is !== "present" ? deciders(program, argument.node, option, MAX_HOPS) : [];
  const paths = [use.value, ...deciding].map((value) => pathOf(program, value));
  const matches = (value: ts.Expression): boolean => {
    if (paths.includes(pathOf(program, value))) return true;
    const other = traceToCall(program, value);
    return (
      other?.call === trace.call &&
      value !== trace.call &&
      linksOf(program, fn, { ...other.place, awaited: trace.place.awaited }).some(({ key }) => key === argument.key)
    );
  };
  const mentions = (condition: ts.Node, hops: number): boolean =>
    someNode(condition, (node) => {
      if (isAccess(node) || ts.isCallExpression(node)) return matches(node);
      if (!isVariableName(node)) return false;
      if (matches(node)) return true;
      const source = hops > 0 ? conditionHeldBy(program, node) : undefined;
      return !!source && mentions(source, hops - 1);
    });
  // A check that has found the value missing is no excuse for asserting it.
  const needed =
    is === "maybeAbsent" ? [use.value, argument.node ?? use.value].map((value) => pathOf(program, value)) : [];
  const hasFailed = (guard: Guard): boolean => {
    const missing = foundMissingBy(guard);
    return !!missing && needed.includes(pathOf(program, missing));
  };
  return guards.some((guard) => !hasFailed(guard) && mentions(guard.condition, MAX_HOPS));
}

/** The test, or the other variable or property, that a constant stands for. */
function conditionHeldBy(program: ts.Program, name: ts.Identifier): ts.Expression | undefined {
  const declaration = declarationAt(program, name);
  if (declaration && ts.isBindingElement(declaration)) {
    const { initializer } = declaration.parent.parent;
    const isCopy = !isReassigned(program, declaration) && boundName(declaration) !== undefined;
    return isCopy && initializer && ts.isIdentifier(initializer) && !traceToCall(program, name)
      ? initializer
      : undefined;
  }
  const value = constantValueOf(program, name);
  const node = value && unwrap(value);
  if (!node) return undefined;
  const isCondition = ts.isCallExpression(node)
    ? /^(?:Boolean$|is[A-Z]|has[A-Z])/.test(node.expression.getText())
    : ts.isBinaryExpression(node) || ts.isPrefixUnaryExpression(node) || ts.isIdentifier(node) || isAccess(node);
  return isCondition ? node : undefined;
}

/** Spells a value so that `a?.b` equals `a["b"]`, and a variable differs from one that shadows it. */
function pathOf(program: ts.Program, value: ts.Expression): string {
  const node = unwrap(value);
  if (isAccess(node)) return `${pathOf(program, node.expression)}.${accessedName(node) ?? node.getText()}`;
  return ts.isIdentifier(node) ? `${node.text}@${String(declarationAt(program, node)?.pos)}` : node.getText();
}

/** An argument, and the parts and sources of it that decide whether it, or its `option`, is there. */
function deciders(
  program: ts.Program,
  argument: ts.Expression,
  option: string | undefined,
  hops: number,
): ts.Expression[] {
  const node = unwrap(argument);
  const within = (...parts: (ts.Expression | undefined)[]): ts.Expression[] =>
    parts.flatMap((part) => (part ? deciders(program, part, option, hops) : []));
  if (ts.isConditionalExpression(node)) return within(node.condition, node.whenTrue, node.whenFalse);
  if (ts.isBinaryExpression(node)) return within(node.left, node.right);
  if (ts.isPrefixUnaryExpression(node)) return within(node.operand);
  if (ts.isOptionalChain(node)) return [node, ...within(node.expression)];
  if (ts.isObjectLiteralExpression(node)) return within(...node.properties.map((each) => valueFor(each, option)));
  if (!ts.isIdentifier(node)) return [node];
  if (node.text === "undefined") return [];
  const source = hops > 0 ? constantValueOf(program, node) : undefined;
  return [node, ...(source ? deciders(program, source, option, hops - 1) : [])];
}

function valueFor(property: ts.ObjectLiteralElementLike, option: string | undefined): ts.Expression | undefined {
  if (ts.isSpreadAssignment(property)) return property.expression;
  if (propertyNameText(property.name) !== option) return undefined;
  if (ts.isShorthandPropertyAssignment(property)) return property.name;
  return ts.isPropertyAssignment(property) ? property.initializer : undefined;
}

import ts from "typescript";
import {
  guaranteeFor,
  type Inputs,
  inputsFor,
  inspect,
  type Key,
  mayBeNullish,
  mayHaveEffect,
  type Possibility,
  readExit,
  Recorder,
  RETURN,
  statesWithin,
} from "../../analysis/index.js";
import { isCalledForEffect, mayReject } from "../../program/functions/effects.js";
import { usesInFile } from "../../program/symbols/references.js";
import {
  accessedName,
  boundName,
  callOf,
  contains,
  findAll,
  type Implementation,
  isAccess,
  outermostWrapper,
} from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import { memberOf, type Place, typeAtPlace } from "../../program/types/places.js";
import { spelledNullishKinds, typeAt } from "../../program/types/types.js";
import type { Claim } from "./claims.js";
import { decidingKeys } from "./premises.js";

/** Why an overload's promise of presence has nothing behind it, though no run is known to break it. */
export type Unfounded = "ignored" | "reversed";

export function whyUnfounded(
  program: ts.Program,
  fn: Implementation,
  { place, isExact }: Claim,
  inputs: Inputs,
): Unfounded | undefined {
  const keys = decidingKeys(program, fn, inputs);
  if (keys.length === 0) return undefined;
  const mayLie = (): boolean => isExact() && admitsAbsence(program, fn, inputs, place);
  if (keys.every((key) => isIgnored(program, fn, key, place))) return mayLie() ? "ignored" : undefined;
  const isReversed = (key: Key): boolean => {
    const promised = statesWithin(key, inputs.get(key.slot));
    const opposite = key.states.filter(({ isOn }) => promised.every((state) => state.isOn !== isOn));
    const others = inputsFor([[key, opposite]]);
    return opposite.length > 0 && guaranteeFor(program, fn, others, place)?.is === "present";
  };
  return keys.every(isReversed) && mayLie() && !mayPrepareIt(program, fn, inputs) ? "reversed" : undefined;
}

/** In `this.init(); return this.row`, the first statement may be what keeps the promise. */
function mayPrepareIt(program: ts.Program, fn: Implementation, inputs: Inputs): boolean {
  const reached = inspect(program, fn, { inputs, recorder: new Recorder() }, ({ recorder }) => [
    ...(recorder?.reached.keys() ?? []),
  ]);
  return (
    reached?.some(
      (node) =>
        ts.isCallExpression(node) && isCalledForEffect(node) && !isOnlyLogged(node, fn) && !mayReject(program, node),
    ) ?? true
  );
}

/** `return values.get(key)` does, and `return values.get(key)!` has its author's word that it does not. */
function admitsAbsence(program: ts.Program, fn: Implementation, inputs: Inputs, place: Place): boolean {
  const isNullable = (returned: ts.Expression | undefined): boolean => {
    const type = returned && typeAtPlace(program, typeAt(program, returned), place);
    return !!type && spelledNullishKinds(type) !== Kind.NONE;
  };
  const isDeclaredSo = (each: Possibility): boolean =>
    mayBeNullish(each) && !each.byIndex && !each.origin && each.kinds !== Kind.ANY;
  return !!inspect(program, fn, { inputs }, (frame) =>
    frame.exits
      .get(RETURN)
      ?.some(
        (exit) =>
          isNullable(
            ts.isReturnStatement(exit.node) ? exit.node.expression : ts.isExpression(exit.node) ? exit.node : undefined,
          ) && readExit(frame, exit, place).some(isDeclaredSo),
      ),
  );
}

/** Any use but these could make the promise true, as `if (create) values.set(key, "")` does. */
function isIgnored(program: ts.Program, fn: Implementation, { parameter, property }: Key, place: Place): boolean {
  const elements = ts.isIdentifier(parameter.name) ? [parameter] : findAll(parameter.name, ts.isBindingElement);
  const holders = elements.filter(
    (each) => !property || ts.isParameter(each) || (boundName(each) ?? property.name) === property.name,
  );
  const readsAnotherOption = ({ parent }: ts.Node): boolean =>
    !!property &&
    ts.isIdentifier(parameter.name) &&
    isAccess(parent) &&
    !callOf(parent) &&
    (accessedName(parent) ?? property.name) !== property.name;
  return holders
    .flatMap((holder) => usesInFile(program, holder))
    .every((use) => readsAnotherOption(use) || isOnlyLogged(use, fn) || isInAnotherMember(use, place));
}

function isOnlyLogged(use: ts.Node, fn: Implementation): boolean {
  const onlyLogs = (node: ts.Node | undefined): boolean => {
    if (!node) return true;
    if (ts.isBlock(node)) return node.statements.every(onlyLogs);
    if (ts.isIfStatement(node))
      return !mayHaveEffect(node.expression) && onlyLogs(node.thenStatement) && onlyLogs(node.elseStatement);
    const expression = ts.isExpressionStatement(node) ? node.expression : undefined;
    if (expression && ts.isVoidExpression(expression)) return !mayHaveEffect(expression);
    return (
      !!expression &&
      ts.isCallExpression(expression) &&
      /^console\.(?!assert)\w+$/.test(expression.expression.getText()) &&
      !expression.arguments.some(mayHaveEffect)
    );
  };
  const statement = ts.findAncestor(use, ts.isStatement);
  return !!statement && contains(fn.body, statement) && onlyLogs(statement);
}

/** `fallback` in `return { label: fallback ?? "", value: values.get(key) }`, when `value` is asked about. */
function isInAnotherMember(use: ts.Node, place: Place): boolean {
  const member = memberOf(place);
  const part = ts.findAncestor(
    use,
    ({ parent }) =>
      ts.isObjectLiteralExpression(parent) || ts.isArrayLiteralExpression(parent) || ts.isSourceFile(parent),
  );
  if (
    !part ||
    member === undefined ||
    ts.isSourceFile(part.parent) ||
    !ts.isReturnStatement(outermostWrapper(part.parent).parent)
  )
    return false;
  const name = ts.isArrayLiteralExpression(part.parent)
    ? String(part.parent.elements.indexOf(part as ts.Expression))
    : (part as ts.NamedDeclaration).name?.getText();
  return name !== undefined && name !== member && !ts.isSpreadElement(part) && !mayHaveEffect(part as ts.Expression);
}

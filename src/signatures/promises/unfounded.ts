import ts from "typescript";
import { effectsBeforeAGamble, guaranteeFor } from "../../analysis/index.js";
import { mayReject } from "../../program/functions/effects.js";
import type { Inputs } from "../../program/functions/inputs.js";
import { inputsFor, type Key, keysOf, statesWithin } from "../../program/functions/keys.js";
import { namesWithin } from "../../program/symbols/names.js";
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
import { mayHaveEffect } from "../../program/syntax/operands.js";
import * as Kind from "../../program/types/kinds.js";
import { memberOf, type Place, typeAtPlace } from "../../program/types/places.js";
import { spelledNullishKinds, typeAt } from "../../program/types/types.js";
import { narrowsReceiver } from "./lies.js";
import type { Premise } from "./premises.js";
import type { Claim } from "./promised-types.js";
import { type Written, writtenSignaturesOf } from "./written.js";

/** Why an overload's promise of presence has nothing behind it, though no run is known to break it. */
export type Unfounded = "ignored" | "reversed";

export function whyUnfounded({ premise, place }: Claim, inputs: Inputs): Unfounded | undefined {
  const { program, fn, written } = premise;
  const keys = decidingKeys(premise);
  const isReversed = (key: Key): boolean => {
    const promised = statesWithin(key, inputs.get(key.slot));
    const opposite = key.states.filter(({ isOn }) => promised.every((state) => state.isOn !== isOn));
    return opposite.length > 0 && guaranteeFor(program, fn, inputsFor([[key, opposite]]), place)?.is === "present";
  };
  const seesAllArguments = !narrowsReceiver(written.node, fn) && namesWithin(fn, "arguments").length === 0;
  const effects = seesAllArguments ? effectsBeforeAGamble(program, fn, premise.inputs, place) : undefined;
  if (!effects) return undefined;
  // Where all overloads promise presence, the promise does not hang on the key, and the body is merely wider.
  const others = writtenSignaturesOf(program, fn).filter((other) => other !== written);
  const admitsAbsence = ({ result }: Written): boolean => {
    const type = typeAtPlace(program, typeAt(program, result), place);
    return !type || spelledNullishKinds(type) !== Kind.NONE;
  };
  if (others.length > 0 && !others.some(admitsAbsence)) return undefined;
  if (keys.every((key) => isIgnored(program, fn, key, place))) return "ignored";
  // In `this.init(); return this.row`, the first statement may be what keeps the promise.
  const mayPrepareIt = effects.some((call) => !isOnlyLogged(call, fn) && !mayReject(program, call));
  return !mayPrepareIt && keys.every(isReversed) ? "reversed" : undefined;
}

/** The keys that a premise leaves fewer states, without an options object that is only given because an option is. */
export function decidingKeys({ program, fn, inputs }: Premise): Key[] {
  const keys = keysOf(program, fn).filter((key) => statesWithin(key, inputs.get(key.slot)).length < key.states.length);
  return keys.filter((key) => key.property ?? !keys.some((other) => other.property && other.index === key.index));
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

import ts from "typescript";
import { canBeLeftOut } from "../analysis/index.js";
import { functionsNamed, implementationNamedBy } from "../program/functions/callees.js";
import { keysOf } from "../program/functions/keys.js";
import { isPlainObjectType } from "../program/functions/options.js";
import { memoize } from "../program/memoize.js";
import { declarationAt } from "../program/symbols/references.js";
import { assertionsWithin, callsWithin } from "../program/syntax/file-index.js";
import { findAll, type Implementation, isAccess, isCast, scopeOf, unwrap } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import { AWAITED, ITEM, stepInto, typeAtPlace } from "../program/types/places.js";
import { kindsOfType, returnTypeOf } from "../program/types/types.js";
import { membersOfType } from "./casts.js";
import { isDereferenced, type Use, useOf } from "./uses.js";

/** After `return [text, padded!]`, a caller needs no assertion of its own to crash. These are the reads of such results. */
export function plainReadsIn(program: ts.Program, file: ts.SourceFile): Use[] {
  const isHiding = (fn: Implementation | undefined): boolean => !!fn && hidesAnAbsence(program, fn);
  const callsAHider = (call: ts.CallExpression): boolean => {
    const named = ts.isPropertyAccessExpression(call.expression)
      ? functionsNamed(program, call.expression.name.text)
      : undefined;
    return named?.some(isHiding) !== false && isHiding(implementationNamedBy(program, call));
  };
  const isOperand = (node: ts.Node): node is ts.Expression =>
    ts.isIdentifier(node) || isAccess(node) || ts.isCallExpression(node);
  const scopes = new Set(callsWithin(file).filter(callsAHider).map(scopeOf));
  const reads = new Set([...scopes].flatMap((scope) => findAll(scope, isOperand)));
  return [...reads].filter(isDereferenced).map((value) => useOf("read", value));
}

/** Whether a function that has an assertion may leave out its result, or a member of it, that its type says is there. */
const hidesAnAbsence = memoize((program, fn: Implementation): boolean => {
  const mayHide = (assertion: ts.Node): boolean =>
    ts.isNonNullExpression(assertion) || mayBeBuiltHere(program, assertion);
  if (!assertionsWithin(fn.body).some(mayHide) || keysOf(program, fn).length === 0) return false;
  const result = returnTypeOf(program, fn);
  const whole = result && typeAtPlace(program, result, [AWAITED]);
  const holder = whole && program.getTypeChecker().isArrayType(whole) ? [ITEM] : [];
  const record = whole && typeAtPlace(program, whole, holder);
  if (!record) return false;
  const isRecord = isPlainObjectType(program, record) || program.getTypeChecker().isTupleType(record);
  const places = [
    stepInto(holder, AWAITED),
    ...(isRecord ? membersOfType(program, record).map((name) => [...holder, name]) : []),
  ];
  return places.some((place) => {
    const type = typeAtPlace(program, result, place);
    return !!type && !Kind.overlaps(kindsOfType(program, type), Kind.NULLISH) && canBeLeftOut(program, fn, place);
  });
});

/** A downcast of what came from elsewhere hides nothing that the body could show. */
function mayBeBuiltHere(program: ts.Program, assertion: ts.Node): boolean {
  const operand = isCast(assertion) ? unwrap(assertion.expression) : undefined;
  const variable = operand && ts.isIdentifier(operand) ? declarationAt(program, operand) : undefined;
  return (
    !!operand && !ts.isCallOrNewExpression(operand) && !isAccess(operand) && !(variable && ts.isParameter(variable))
  );
}

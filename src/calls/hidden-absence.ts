import ts from "typescript";
import { canBeLeftOut, holdingOf } from "../analysis/index.js";
import { functionsNamed, implementationNamedBy } from "../program/functions/callees.js";
import { hiddenReadsWithin, mayHideAnAbsence } from "../program/functions/hiding.js";
import { isPlainObjectType } from "../program/functions/options.js";
import { memoize } from "../program/memoize.js";
import { callsWithin } from "../program/syntax/file-index.js";
import { type Implementation, scopeOf } from "../program/syntax/nodes.js";
import { dereferencesWithin } from "../program/syntax/reads-and-writes.js";
import * as Kind from "../program/types/kinds.js";
import { AWAITED, ITEM, type Place, typeAtPlace } from "../program/types/places.js";
import { kindsOfType, returnTypeOf } from "../program/types/types.js";
import { membersOfType } from "./casts.js";
import { handingsWithin, type Use, useOf } from "./uses.js";

/** After `return [text, padded!]`, a caller needs no assertion of its own to crash. These are the reads near such calls. */
export function plainReadsIn(program: ts.Program, file: ts.SourceFile): Use[] {
  const placesHiddenBy = (fn: Implementation | undefined): readonly Place[] => (fn ? hiddenPlacesOf(program, fn) : []);
  const getsLessThanItsType = (call: ts.CallExpression): boolean => {
    const named = ts.isPropertyAccessExpression(call.expression)
      ? functionsNamed(program, call.expression.name.text)
      : undefined;
    if (named?.some((fn) => mayHideAnAbsence(program, fn)) === false) return false;
    return placesHiddenBy(implementationNamedBy(program, call)).some((place) => holdingOf(program, call, place).cause);
  };
  const isUsed = ({ parent }: ts.Node): boolean => !ts.isExpressionStatement(parent);
  const scopes = [...new Set(callsWithin(file).filter(isUsed).filter(getsLessThanItsType).map(scopeOf))];
  const reads = new Set([...scopes.flatMap(dereferencesWithin), ...hiddenReadsWithin(program, file)]);
  return [
    ...[...reads].map((value) => useOf("read", value)),
    ...scopes.flatMap((scope) => handingsWithin(program, scope, "reads")),
  ];
}

/** The places that a function's type says are there, and that its body may leave out: the result, or a member of it. */
const hiddenPlacesOf = memoize((program, fn: Implementation): readonly Place[] => {
  const result = mayHideAnAbsence(program, fn) ? returnTypeOf(program, fn) : undefined;
  const whole = result && typeAtPlace(program, result, [AWAITED]);
  const holder = whole && program.getTypeChecker().isArrayType(whole) ? [ITEM] : [];
  const record = whole && typeAtPlace(program, whole, holder);
  if (!record) return [];
  const isRecord = isPlainObjectType(program, record) || program.getTypeChecker().isTupleType(record);
  const members = isRecord ? membersOfType(program, record).map((name) => [...holder, name]) : [];
  return [[AWAITED], ...(holder.length > 0 ? [holder] : []), ...members].filter((place) => {
    const type = typeAtPlace(program, result, place);
    return !!type && !Kind.overlaps(kindsOfType(program, type), Kind.NULLISH) && canBeLeftOut(program, fn, place);
  });
});

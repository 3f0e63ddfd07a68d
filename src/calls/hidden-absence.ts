import ts from "typescript";
import { canBeLeftOut } from "../analysis/index.js";
import { functionsNamed, implementationNamedBy } from "../program/functions/callees.js";
import { hiddenReadsWithin, mayHideAnAbsence } from "../program/functions/hiding.js";
import { isPlainObjectType } from "../program/functions/options.js";
import { memoize } from "../program/memoize.js";
import { callsWithin } from "../program/syntax/file-index.js";
import { type Implementation, scopeOf } from "../program/syntax/nodes.js";
import { dereferencesWithin } from "../program/syntax/reads-and-writes.js";
import * as Kind from "../program/types/kinds.js";
import { AWAITED, ITEM, typeAtPlace } from "../program/types/places.js";
import { kindsOfType, returnTypeOf } from "../program/types/types.js";
import { membersOfType } from "./casts.js";
import { handingsWithin, type Use, useOf } from "./uses.js";

/** After `return [text, padded!]`, a caller needs no assertion of its own to crash. These are the reads of such results. */
export function plainReadsIn(program: ts.Program, file: ts.SourceFile): Use[] {
  const isHiding = (fn: Implementation | undefined): boolean => !!fn && hidesAnAbsence(program, fn);
  const callsAHider = (call: ts.CallExpression): boolean => {
    const named = ts.isPropertyAccessExpression(call.expression)
      ? functionsNamed(program, call.expression.name.text)
      : undefined;
    return named?.some(isHiding) !== false && isHiding(implementationNamedBy(program, call));
  };
  const scopes = [...new Set(callsWithin(file).filter(callsAHider).map(scopeOf))];
  const reads = new Set([...scopes.flatMap(dereferencesWithin), ...hiddenReadsWithin(program, file)]);
  return [
    ...[...reads].map((value) => useOf("read", value)),
    ...scopes.flatMap((scope) => handingsWithin(program, scope, "reads")),
  ];
}

/** Whether a function that has an assertion may leave out its result, or a member of it, that its type says is there. */
const hidesAnAbsence = memoize((program, fn: Implementation): boolean => {
  if (!mayHideAnAbsence(program, fn)) return false;
  const result = returnTypeOf(program, fn);
  const whole = result && typeAtPlace(program, result, [AWAITED]);
  const holder = whole && program.getTypeChecker().isArrayType(whole) ? [ITEM] : [];
  const record = whole && typeAtPlace(program, whole, holder);
  if (!record) return false;
  const isRecord = isPlainObjectType(program, record) || program.getTypeChecker().isTupleType(record);
  const places = [
    [AWAITED],
    ...(holder.length > 0 ? [holder] : []),
    ...(isRecord ? membersOfType(program, record).map((name) => [...holder, name]) : []),
  ];
  return places.some((place) => {
    const type = typeAtPlace(program, result, place);
    return !!type && !Kind.overlaps(kindsOfType(program, type), Kind.NULLISH) && canBeLeftOut(program, fn, place);
  });
});

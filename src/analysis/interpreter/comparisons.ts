import ts from "typescript";
import * as Kind from "../kinds.js";
import type { Kinds } from "../kinds.js";
import { unwrap } from "../program/syntax.js";
import { kindsAmong } from "../possibilities.js";
import { dereference } from "./access.js";
import { partition, pathsThrough } from "./conditions.js";
import { evaluate } from "./expressions.js";
import type { Frame } from "./frame.js";
import { divide, isLiteral, isReference, mergePaths, type Branches } from "./narrowing.js";
import { readProperty } from "./objects.js";
import { resolve } from "./resolution.js";
import { isRelevant, kindsOf, NEVER } from "./values.js";

const KINDS_BY_TYPEOF = new Map([
  ["undefined", Kind.UNDEFINED],
  ["boolean", Kind.BOOLEAN],
  ["string", Kind.STRING],
  ["number", Kind.NUMBER],
  ["bigint", Kind.BIGINT],
  ["symbol", Kind.SYMBOL],
  ["function", Kind.FUNCTION],
  ["object", Kind.OBJECT | Kind.NULL],
]);

/** The kinds that hold a single value, so that `!==` rules them out. */
const UNITS = [Kind.UNDEFINED, Kind.NULL, Kind.TRUE, Kind.FALSE, Kind.EMPTY_STRING, Kind.ZERO_BIGINT];

/** The paths on which two expressions are equal, and those on which they are not. */
export function compare(frame: Frame, left: ts.Expression, right: ts.Expression, isStrict: boolean): Branches {
  const [subject, other] = isLiteral(unwrap(left)) ? [unwrap(right), unwrap(left)] : [unwrap(left), unwrap(right)];
  if (ts.isTypeOfExpression(subject) && ts.isStringLiteralLike(other)) {
    return partition(frame, subject.expression, KINDS_BY_TYPEOF.get(other.text) ?? Kind.NONE);
  }
  // Any other right operand may change what the left one named.
  const isQuiet = isLiteral(other) || isReference(other);
  const paths = isQuiet
    ? pathsThrough(frame, subject)
    : [{ value: evaluate(frame, subject), state: frame.state, subject: undefined }];
  const divided = paths.map((path): Branches => {
    frame.state = path.state;
    const otherValue = evaluate(frame, other);
    if (!frame.state) return [undefined, undefined];
    if (frame.recorder) frame.recorder.condition = subject;
    const kinds = isRelevant(path.value) ? kindsAmong(resolve(frame, otherValue)) : kindsOf(otherValue);
    const equal = isStrict ? kinds : looselyEqualKinds(kinds);
    const isUnit = isStrict ? UNITS.includes(kinds) : equal === Kind.NULLISH;
    return divide(frame, { ...path, state: frame.state }, equal, isUnit ? Kind.ANY & ~equal : Kind.ANY);
  });
  return [mergePaths(divided.map(([equal]) => equal)), mergePaths(divided.map(([, unequal]) => unequal))];
}

function looselyEqualKinds(kinds: Kinds): Kinds {
  return (
    (Kind.overlaps(kinds, Kind.NULLISH) ? Kind.NULLISH : Kind.NONE) |
    (Kind.overlaps(kinds, Kind.NON_NULLISH) ? Kind.NON_NULLISH : Kind.NONE)
  );
}

export function testInstance(frame: Frame, instance: ts.Expression, constructor: ts.Expression): Branches {
  frame.mayThrow();
  if (isReference(constructor)) return partition(frame, instance, Kind.REFERENCE, Kind.ANY);
  evaluate(frame, instance);
  evaluate(frame, constructor);
  frame.mayThrow();
  return either(frame, instance);
}

export function testProperty(frame: Frame, name: ts.Expression, ownerNode: ts.Expression): Branches {
  if (!ts.isPrivateIdentifier(name)) evaluate(frame, name);
  const owner = evaluate(frame, ownerNode);
  dereference(frame, owner, ownerNode);
  if (!frame.state || !ts.isStringLiteralLike(name)) return either(frame, ownerNode);
  const kinds = kindsOf(readProperty({ objects: frame.state.objects }, owner, name.text, () => undefined));
  return either(frame, ownerNode, Kind.overlaps(kinds, Kind.ANY), Kind.overlaps(kinds, Kind.MISSING | Kind.UNDEFINED));
}

/** The two outcomes of a test on `node` that tells nothing about its value. */
export function either({ state, recorder }: Frame, node: ts.Node, canBeTrue = true, canBeFalse = true): Branches {
  const [yes, no] = [canBeTrue ? state?.fork() : undefined, canBeFalse ? state : undefined];
  if (yes && no) recorder?.split({ node }, yes, no);
  return [yes && { state: yes, value: NEVER }, no && { state: no, value: NEVER }];
}

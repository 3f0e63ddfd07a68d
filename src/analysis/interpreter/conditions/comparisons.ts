import ts from "typescript";
import { hasOwnInstanceTest } from "../../../program/functions/effects.js";
import { unwrap } from "../../../program/syntax/nodes.js";
import { isLiteral, isReference } from "../../../program/syntax/operands.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import { assumptionOf, onlyLiteralOf } from "../../possibilities.js";
import { dereference } from "../expressions/access.js";
import { noteKeyIn } from "../expressions/entries.js";
import { evaluate } from "../expressions/expressions.js";
import type { Frame } from "../frame.js";
import { readProperty } from "../memory/reads.js";
import { isRelevant, join, kindsOf, NEVER, plain, type Value } from "../memory/values.js";
import { noteWanted, resolve } from "../resolution.js";
import { hasProperty, isInstance } from "./assumed-types.js";
import { partition, pathsThrough } from "./conditions.js";
import { type Branches, divide, mergePaths, type Path } from "./narrowing.js";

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
    return divideByEquality(frame, { ...path, state: frame.state }, otherValue, isStrict);
  });
  return [mergePaths(divided.map(([equal]) => equal)), mergePaths(divided.map(([, unequal]) => unequal))];
}

export function divideByEquality(frame: Frame, path: Path, other: Value, isStrict: boolean): Branches {
  noteWanted(frame, other);
  const isWorthAsking =
    isRelevant(path.value) || isRelevant(other) || [...path.value.keys()].every(({ tag }) => tag === "plain");
  const right = isWorthAsking ? assumptionOf(resolve(frame, other)) : { kinds: kindsOf(other) };
  const literal = Kind.isSubset(right.kinds, Kind.LITERAL) ? onlyLiteralOf(right) : undefined;
  const left = literal === undefined ? undefined : assumptionOf(resolve(frame, path.value));
  // `1 == "1"` and `1 == true`, so a loose comparison is decided only between values of one type.
  const isExact =
    isStrict ||
    (left?.literals?.every((each) => typeof each === typeof literal) &&
      Kind.isSubset(left.kinds, Kind.LITERAL | Kind.NULLISH));
  if (literal !== undefined && left?.literals && isExact) {
    if (!left.literals.includes(literal)) return divide(frame, path, Kind.NONE, Kind.ANY);
    if (left.literals.length === 1) return divide(frame, path, right.kinds, Kind.ANY & ~Kind.LITERAL);
  }
  const equal = isStrict ? right.kinds : looselyEqualKinds(right.kinds);
  const isUnit = isStrict ? UNITS.includes(right.kinds) : equal === Kind.NULLISH;
  return divide(frame, path, equal, isUnit ? Kind.ANY & ~equal : Kind.ANY);
}

/** The one string or number that a mode has in this run. */
export function literalIn(frame: Frame, value: Value): Kind.Literal | undefined {
  const assumption = assumptionOf(resolve(frame, value));
  return Kind.isSubset(assumption.kinds, Kind.LITERAL) ? onlyLiteralOf(assumption) : undefined;
}

/** Decides `level >= Level.Warn` for a mode. */
export function order(frame: Frame, left: Value, operator: ts.SyntaxKind, right: Value): Value {
  noteWanted(frame, join(left, right));
  const first = isRelevant(left) || isRelevant(right) ? literalIn(frame, left) : undefined;
  const second = typeof first === "number" ? literalIn(frame, right) : undefined;
  if (typeof first !== "number" || typeof second !== "number") return plain(Kind.BOOLEAN);
  const isLess = operator === ts.SyntaxKind.LessThanToken || operator === ts.SyntaxKind.LessThanEqualsToken;
  const isStrict = operator === ts.SyntaxKind.LessThanToken || operator === ts.SyntaxKind.GreaterThanToken;
  return plain((first === second ? !isStrict : first < second === isLess) ? Kind.TRUE : Kind.FALSE);
}

function looselyEqualKinds(kinds: Kinds): Kinds {
  return (
    (Kind.overlaps(kinds, Kind.NULLISH) ? Kind.NULLISH : Kind.NONE) |
    (Kind.overlaps(kinds, Kind.NON_NULLISH) ? Kind.NON_NULLISH : Kind.NONE)
  );
}

export function testInstance(frame: Frame, instance: ts.Expression, constructor: ts.Expression): Branches {
  frame.mayThrow();
  if (isReference(constructor) && !hasOwnInstanceTest(frame.program, constructor)) {
    const known = isInstance(frame, instance, constructor);
    return partition(frame, instance, known === false ? Kind.NONE : Kind.REFERENCE, known ? Kind.NONE : Kind.ANY);
  }
  evaluate(frame, instance);
  evaluate(frame, constructor);
  frame.mayThrow();
  return either(frame, instance);
}

export function testProperty(frame: Frame, name: ts.Expression, ownerNode: ts.Expression): Branches {
  if (!ts.isPrivateIdentifier(name)) evaluate(frame, name);
  const owner = evaluate(frame, ownerNode);
  dereference(frame, owner, ownerNode);
  if (!frame.state || !ts.isStringLiteralLike(name)) {
    const [yes, no] = either(frame, ownerNode);
    frame.inBranch(yes?.state, false, () => {
      noteKeyIn(frame, name, ownerNode);
    });
    return [yes, no];
  }
  const known = hasProperty(frame, ownerNode, name.text);
  if (known !== undefined) return either(frame, ownerNode, known, !known);
  const { objects, hasYielded } = frame.state;
  const property = readProperty({ objects, hasYielded }, owner, name.text, () => undefined);
  noteWanted(frame, property);
  const kinds = kindsOf(property);
  return either(frame, ownerNode, Kind.overlaps(kinds, Kind.ANY), Kind.overlaps(kinds, Kind.MISSING | Kind.UNDEFINED));
}

/** The two outcomes of a test on `node` that tells nothing about its value. */
function either({ state, recorder }: Frame, node: ts.Node, canBeTrue = true, canBeFalse = true): Branches {
  const [yes, no] = [canBeTrue ? state?.fork() : undefined, canBeFalse ? state : undefined];
  if (yes && no) recorder?.split({ is: "condition", node }, yes, no);
  return [yes && { state: yes, value: NEVER }, no && { state: no, value: NEVER }];
}

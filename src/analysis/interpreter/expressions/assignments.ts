import ts from "typescript";
import { mayRunSetter } from "../../../program/functions/accessors.js";
import {
  accessedName,
  boundName,
  isAccess,
  isAssignment,
  isComputed,
  isHole,
  propertyNameText,
  unwrap,
} from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { typeAt } from "../../../program/types/types.js";
import { continuingKinds } from "../conditions/conditions.js";
import { divide, mergePaths } from "../conditions/narrowing.js";
import type { Frame } from "../frame.js";
import { describeProperty } from "../memory/declarations.js";
import { writeProperty } from "../memory/objects.js";
import { readProperty } from "../memory/reads.js";
import { escape } from "../memory/sharing.js";
import { merge } from "../memory/state.js";
import {
  holdsUndeclared,
  isRelevant,
  kindsOf,
  missingAsUndefined,
  NEVER,
  plain,
  standingIn,
  UNKNOWN,
  type Value,
  valueOf,
} from "../memory/values.js";
import { dereference, evaluateReceiver, namesComputedBy, readMember, readNamed } from "./access.js";
import { noteEntry } from "./entries.js";
import { evaluate } from "./expressions.js";
import { copyProperties } from "./literals.js";
import { readVariable, writeVariable } from "./variables.js";

/** The left side of an assignment, with its receiver already evaluated. */
export interface AssignmentTarget {
  read(): Value;
  write(value: Value): void;
}

export function targetOf(frame: Frame, expression: ts.Expression): AssignmentTarget {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) {
    return {
      read: () => readVariable(frame, node),
      write: (value) => {
        writeVariable(frame, node, value);
      },
    };
  }
  if (!isAccess(node))
    return {
      read: () => UNKNOWN,
      write: (value) => {
        assignPattern(frame, node, value);
      },
    };
  const receiver = evaluateReceiver(frame, node);
  const names = namesComputedBy(frame, node);
  return {
    read: () => readMember(frame, node, receiver),
    write: (value) => {
      frame.mayThrow();
      if (names) writeOneOf(frame, receiver, names, value);
      else if (frame.state) writeProperty(frame.state, receiver, accessedName(node), value);
      if (isComputed(node) && !Kind.overlaps(kindsOf(value), Kind.MISSING))
        noteEntry(frame, node.expression, node.argumentExpression, escape(frame.state, value));
      if (mayRunSetter(frame.program, node, accessedName(node))) {
        if (frame.state) writeProperty(frame.state, receiver, accessedName(node), UNKNOWN);
        escape(frame.state, receiver);
        frame.yieldControl();
      }
    },
  };
}

function writeOneOf(frame: Frame, owner: Value, names: readonly string[], value: Value): void {
  const outcomes = names.map((name) => {
    const state = frame.state?.fork();
    if (state) writeProperty(state, owner, name, value);
    return state;
  });
  frame.state = merge(outcomes);
}

export function evaluateAssignment(frame: Frame, node: ts.AssignmentExpression<ts.AssignmentOperatorToken>): Value {
  const operator = node.operatorToken.kind;
  const target = targetOf(frame, node.left);
  const assign = (): Value => {
    const value = evaluate(frame, node.right);
    target.write(value);
    return value;
  };
  if (operator === ts.SyntaxKind.EqualsToken) return assign();

  const continuing = continuingKinds(operator);
  if (continuing !== undefined) return replaceIf(frame, target.read(), continuing, assign, node.left);
  evaluate(frame, node.right);
  frame.mayThrow();
  const result = plain(
    Kind.NUMBER | Kind.BIGINT | (operator === ts.SyntaxKind.PlusEqualsToken ? Kind.STRING : Kind.NONE),
  );
  target.write(result);
  return result;
}

/** Keeps `value`, except on the path where it is of the given kinds. */
function replaceIf(
  frame: Frame,
  value: Value,
  kinds: Kind.Kinds,
  replace: () => Value,
  subject?: ts.Expression,
): Value {
  if (!frame.state) return NEVER;
  const [replaced, kept] = divide(frame, { state: frame.state, value, subject }, kinds);
  const replacement = frame.inBranch(replaced?.state, !kept, replace);
  const state = frame.state as Frame["state"];
  const path = mergePaths([kept, state && { state, value: replacement }]);
  frame.state = path?.state;
  return path?.value ?? NEVER;
}

function withDefault(frame: Frame, value: Value, fallback: ts.Expression | undefined): Value {
  // A caller can always pass an argument or leave it out, so the default of a parameter is no test.
  if (fallback && frame.recorder)
    frame.recorder.condition = ts.findAncestor(fallback, ts.isParameter) ? undefined : fallback.parent;
  if (!fallback) return value;
  return replaceIf(frame, value, Kind.UNDEFINED, () => {
    const replacement = evaluate(frame, fallback);
    return isRelevant(value) ? standingIn(frame, replacement) : replacement;
  });
}

/** Gives a value to a declared name or pattern. */
export function bind(frame: Frame, name: ts.BindingName, given: Value, fallback?: ts.Expression): void {
  const value = withDefault(frame, given, fallback);
  if (ts.isIdentifier(name)) {
    writeVariable(frame, name, value);
    return;
  }
  dereference(frame, value);
  for (const element of name.elements) {
    if (isHole(element)) continue;
    if (element.propertyName && ts.isComputedPropertyName(element.propertyName))
      evaluate(frame, element.propertyName.expression);
    const member = boundName(element);
    const part = element.dotDotDotToken
      ? restOf(frame, value, element)
      : readNamed(frame, value, member, element, () => describeProperty(frame.program, name, member, element.name));
    bind(frame, element.name, part, element.initializer);
  }
}

function restOf(frame: Frame, owner: Value, element: ts.BindingElement): Value {
  const taken = ts.isObjectBindingPattern(element.parent)
    ? element.parent.elements.slice(0, -1).map(boundName)
    : [undefined];
  const knowsMore = [...owner.keys()].some((source) => source.tag !== "declared");
  if (knowsMore && taken.every((name) => name !== undefined)) return copyProperties(frame, element, [owner], taken);
  if (holdsUndeclared(owner)) return plain(Kind.OBJECT);
  return valueOf(
    frame.declared(element.name, () => ({ type: typeAt(frame.program, element.name) })),
    Kind.OBJECT,
  );
}

/** Destructuring in an assignment. The checker has no type for the pattern, so only followed values are known. */
function assignPattern(frame: Frame, pattern: ts.Expression, value: Value): void {
  const assignPart = (target: ts.Expression, member: string | undefined, fallback?: ts.Expression): void => {
    const hasDefault = isAssignment(target);
    const destination = targetOf(frame, hasDefault ? target.left : target);
    const part = readUntyped(frame, value, member);
    destination.write(withDefault(frame, part, hasDefault ? target.right : fallback));
  };
  dereference(frame, value);
  if (ts.isArrayLiteralExpression(pattern)) {
    pattern.elements.forEach((element, index) => {
      if (ts.isSpreadElement(element)) targetOf(frame, element.expression).write(plain(Kind.OBJECT));
      else if (!ts.isOmittedExpression(element)) assignPart(element, String(index));
    });
  } else if (ts.isObjectLiteralExpression(pattern)) {
    for (const property of pattern.properties) {
      if (ts.isSpreadAssignment(property)) {
        targetOf(frame, property.expression).write(plain(Kind.OBJECT));
      } else if (ts.isShorthandPropertyAssignment(property)) {
        assignPart(property.name, property.name.text, property.objectAssignmentInitializer);
      } else if (ts.isPropertyAssignment(property)) {
        if (ts.isComputedPropertyName(property.name)) evaluate(frame, property.name.expression);
        assignPart(property.initializer, propertyNameText(property.name));
      }
    }
  } else {
    escape(frame.state, value);
  }
}

function readUntyped({ state }: Frame, owner: Value, member: string | undefined): Value {
  return state && member !== undefined
    ? missingAsUndefined(readProperty(state, owner, member, () => undefined))
    : UNKNOWN;
}

import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { substituteFor } from "../../../program/functions/members.js";
import { builtInCalled, declarationAt, isReassigned, isVariable } from "../../../program/symbols/references.js";
import { unwrap } from "../../../program/syntax/nodes.js";
import { isLiteral } from "../conditions/narrowing.js";
import type { Frame } from "../frame.js";
import { escape } from "../memory/objects.js";
import { type Objects, State } from "../memory/state.js";
import type { Value } from "../memory/values.js";
import { evaluate } from "./expressions.js";

/** A constant whose initializer has been evaluated, with the objects that it made. */
export interface Constant {
  readonly value: Value;
  readonly objects: Objects;
}

/**
 * What a constant from outside the scope, or a class field that nothing assigns to, holds. A caller that passes
 * `const options = { withStats: true }` knows more than the type `{ withStats: boolean }` does.
 */
export function evaluateConstant(frame: Frame, declaration: ts.Declaration | undefined): Value | undefined {
  const { state, constants } = frame;
  const initializer = declaration && constantInitializerOf(frame.program, declaration);
  if (!state || !initializer) return undefined;
  if (!constants.has(initializer)) {
    // `const a = b, b = a` must end.
    constants.set(initializer, undefined);
    const { handler } = frame;
    const own = new State();
    [frame.state, frame.handler] = [own, undefined];
    const value = evaluate(frame, initializer);
    const end = frame.state as State | undefined;
    escape(end, value);
    constants.set(initializer, end && { value, objects: end.objects });
    [frame.state, frame.handler] = [state, handler];
  }
  const constant = constants.get(initializer);
  for (const [site, fields] of constant?.objects ?? []) if (!state.objects.has(site)) state.objects.set(site, fields);
  return constant?.value;
}

function constantInitializerOf(program: ts.Program, declaration: ts.Declaration): ts.Expression | undefined {
  if (!ts.isVariableDeclaration(declaration) && !ts.isPropertyDeclaration(declaration)) return undefined;
  const value = declaration.initializer && unwrap(declaration.initializer);
  if (!value || !isSpelledOut(program, value)) return undefined;
  const isConstant = ts.isVariableDeclaration(declaration)
    ? !isReassigned(program, declaration)
    : tsutils.includesModifier(
        ts.getModifiers(declaration),
        ts.SyntaxKind.ReadonlyKeyword,
        ts.SyntaxKind.PrivateKeyword,
      ) && !substituteFor(program, declaration);
  return isConstant ? value : undefined;
}

/** A literal or a copy of another constant. Any other initializer knows no more than its type, or ran long ago. */
function isSpelledOut(program: ts.Program, value: ts.Expression): boolean {
  if (isLiteral(value) || ts.isObjectLiteralExpression(value) || ts.isNewExpression(value)) return true;
  if (ts.isCallExpression(value)) return !!builtInCalled(program, value, ["Object.freeze"]);
  const copied = ts.isIdentifier(value) ? declarationAt(program, value) : undefined;
  return !!copied && isVariable(copied) && !isReassigned(program, copied);
}

import ts from "typescript";
import { slotOf } from "../../../program/functions/inputs.js";
import { once } from "../../../program/memoize.js";
import { comesFromIndexRead } from "../../../program/types/index-reads.js";
import * as Kind from "../../../program/types/kinds.js";
import { typeOfParameter } from "../../../program/types/types.js";
import { bind } from "../expressions/assignments.js";
import { handOver } from "../expressions/expressions.js";
import { buildInstance } from "../expressions/literals.js";
import type { Frame } from "../frame.js";
import { codeOf, parametersOf } from "../memory/locals.js";
import { LOST, State, UNTOUCHED } from "../memory/state.js";
import { type Declaration, type Input, type Value, valueOf } from "../memory/values.js";
import { execute, executeBlock, executeReturn } from "./statements.js";

/** Follows a body from its parameters to its returns. */
export function interpret(frame: Frame): Frame {
  const { scope } = frame;
  if (frame.locals.hasEval) return frame;
  const state = new State();
  frame.state = state;
  for (const local of frame.locals.byName.values()) {
    if (local.isHoisted) state.variables.set(local, frame.spelled(local.declaration, Kind.UNDEFINED));
  }
  parametersOf(scope).forEach((parameter, index) => {
    bind(frame, parameter.name, parameterValue(frame, parameter, index), parameter.initializer);
  });
  if (ts.isConstructorDeclaration(scope) && !frame.recorder) buildInstance(frame, scope);
  const code = codeOf(scope);
  const [body] = code;
  if (!body || !ts.isFunctionLike(scope)) {
    for (const initializer of code.filter(ts.isExpression)) handOver(frame, initializer);
    executeBlock(frame, code.filter(ts.isStatement));
  } else {
    if (ts.isBlock(body)) execute(frame, body);
    executeReturn(frame, body, ts.isExpression(body) ? body : undefined);
  }
  return frame;
}

function parameterValue(frame: Frame, parameter: ts.ParameterDeclaration, index: number): Value {
  const { program, inputs, state } = frame;
  const slot = slotOf(index);
  const describe = (): Declaration => ({
    type: typeOfParameter(program, parameter),
    byIndex: !parameter.type && !inputs.has(slot) && comesFromIndexRead(program, parameter),
  });
  const hasOptions = [...inputs.keys()].some((each) => each.startsWith(`${slot}.`));
  const relevant = inputs.has(slot) || hasOptions;
  const source: Input = { tag: "input", node: parameter, slot, declaration: once(describe), relevant, frame };
  if (frame.locals.hasArguments) state?.objects.set(source, LOST);
  else if (hasOptions) state?.objects.set(source, UNTOUCHED);
  return valueOf(source, parameter.dotDotDotToken ? Kind.OBJECT : (inputs.get(slot)?.kinds ?? Kind.ANY));
}

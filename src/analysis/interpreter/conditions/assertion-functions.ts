import ts from "typescript";
import type { Check } from "../../../program/functions/effects.js";
import { unwrap } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { handOver } from "../expressions/expressions.js";
import type { Frame } from "../frame.js";
import { escape } from "../memory/sharing.js";
import type { State } from "../memory/state.js";
import { partition } from "./conditions.js";

/** Calls an assertion function. Like any other code it may change what it is given, and what is shared. */
export function executeAssertion(frame: Frame, call: ts.CallExpression, check: Check): void {
  const callee = unwrap(call.expression);
  if (ts.isPropertyAccessExpression(callee)) handOver(frame, callee.expression);
  let failed: State | undefined;
  for (const argument of call.arguments) {
    if (argument === check.argument) {
      // Only what the argument itself shows of shared objects outlasts the call.
      frame.yieldControl();
      const [holds, fails] = partition(frame, argument, check.kinds, Kind.ANY);
      for (const path of [holds, fails]) {
        frame.state = path?.state;
        if (path) escape(frame.state, path.value);
      }
      [frame.state, failed] = [holds?.state, fails?.state];
    } else {
      handOver(frame, argument);
      const passed = frame.state;
      frame.state = frame.handler && failed;
      handOver(frame, argument);
      [frame.state, failed] = [passed, frame.state];
    }
  }
  const passed = frame.state;
  frame.state = failed;
  frame.throw();
  frame.state = passed;
}

import ts from "typescript";
import { verdictsIn } from "../../calls/verdicts.js";
import { isAccess, isCast, outermostWrapper } from "../../program/syntax/nodes.js";
import type { CompileError } from "./trials.js";

/** Whether the user is sure to see the report on an assertion that fails. */
export type IsReported = (assertion: ts.Node) => boolean;

/** An assertion on an output that is always absent fails when it runs, so once reported it may stop compiling. */
export function isOnFailingAssertion(
  program: ts.Program,
  { file, start, end }: CompileError,
  isReported: IsReported,
): boolean {
  return failingAssertionsIn(program, file)
    .filter(isReported)
    .some((assertion) => {
      const value = outermostWrapper(assertion);
      const { parent } = value;
      // The error is on the pattern in `const { at } = f()!`, and on the name that is read in `f()!.at`.
      if (ts.isVariableDeclaration(parent) && parent.name.pos <= start && end <= parent.name.end) return true;
      const read = isAccess(parent) && parent.expression === value ? parent : value;
      const operandEnd =
        ts.isNonNullExpression(assertion) || isCast(assertion) ? assertion.expression.end : assertion.end;
      return read.pos <= start && operandEnd <= end && end <= read.end;
    });
}

function failingAssertionsIn(program: ts.Program, file: ts.SourceFile): ts.Node[] {
  return verdictsIn(program, file).flatMap(({ is, use }) =>
    is === "absent" && use.how === "asserted" ? use.node : [],
  );
}

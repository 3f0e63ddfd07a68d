import type ts from "typescript";
import { bind } from "../expressions/assignments.js";
import type { Frame } from "../frame.js";
import { merge, type State } from "../memory/state.js";
import { UNKNOWN } from "../memory/values.js";
import { execute } from "./statements.js";

export function executeTry(frame: Frame, node: ts.TryStatement): void {
  const { finallyBlock } = node;
  const attempt = (): void => {
    executeTryCatch(frame, node);
  };
  if (!finallyBlock) attempt();
  else
    withCleanup(frame, attempt, () => {
      execute(frame, finallyBlock);
    });
}

/** The cleanup runs once for each way out of the attempt, since it may change or replace any of them. */
export function withCleanup(frame: Frame, attempt: () => void, cleanUp: () => void): void {
  const outerExits = frame.exits;
  const innerExits: typeof outerExits = new Map();
  frame.exits = innerExits;
  const thrown = catching(frame, attempt);
  frame.exits = outerExits;

  const completed = frame.state;
  const finish = (state: State | undefined): void => {
    frame.state = state;
    frame.finallyDepth++;
    cleanUp();
    frame.finallyDepth--;
  };
  finish(thrown);
  frame.throw();
  for (const [target, exits] of innerExits) {
    for (const exit of exits) {
      finish(exit.state);
      frame.exit(target, exit.node, exit.value);
    }
  }
  finish(completed);
}

function executeTryCatch(frame: Frame, { tryBlock, catchClause }: ts.TryStatement): void {
  if (!catchClause) {
    execute(frame, tryBlock);
    return;
  }
  const thrown = catching(frame, () => {
    execute(frame, tryBlock);
  });
  const completed = frame.state;
  frame.state = thrown;
  if (thrown) frame.recorder?.split({ is: "condition", node: catchClause }, thrown, completed);
  if (catchClause.variableDeclaration) bind(frame, catchClause.variableDeclaration.name, UNKNOWN);
  execute(frame, catchClause.block);
  frame.state = merge([completed, frame.state]);
}

/** Runs some code, and returns the state in which it may have thrown. */
function catching(frame: Frame, run: () => void): State | undefined {
  const outer = frame.handler;
  const handler: Frame["handler"] = { state: undefined };
  frame.handler = handler;
  run();
  frame.handler = outer;
  return handler.state;
}

import createDebug from "debug";
import type ts from "typescript";

const log = createDebug("optional-outputs:bounds");

/** Limits on the work spent on one function. Past any of them the answer is "unknown". */
export const BOUNDS = {
  /** Statements and expressions visited in one pass over a body. */
  steps: 100_000,
  /** Statements, expressions and deferred values open at once. */
  nesting: 250,
  /** Keys of one function. */
  keys: 64,
} as const;

export class BoundExceeded extends Error {
  constructor(readonly bound: keyof typeof BOUNDS) {
    super(`The bound on ${bound} was exceeded`);
  }
}

export function logBound(node: ts.Node, bound: keyof typeof BOUNDS): void {
  if (!log.enabled) return;
  const file = node.getSourceFile();
  const { line } = file.getLineAndCharacterOfPosition(node.getStart());
  log(
    "%s:%d is past the bound of %d for %s, so its outputs are unknown",
    file.fileName,
    line + 1,
    BOUNDS[bound],
    bound,
  );
}

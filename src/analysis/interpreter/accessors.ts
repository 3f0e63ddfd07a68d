import ts from "typescript";
import { memoize } from "../program/memoize.js";
import { namesInProgram } from "../program/names.js";
import { symbolAt } from "../program/references.js";

/** Whether reading or writing the property `name` at `node` may run a getter or setter of the program. */
export function mayRunAccessor(program: ts.Program, node: ts.Node, name: string | undefined): boolean {
  if (name === undefined || !namesAnAccessor(program, name)) return false;
  const symbol = ts.isPropertyAccessExpression(node) ? symbolAt(program, node.name) : undefined;
  return !symbol?.declarations || symbol.declarations.some(ts.isAccessor);
}

const namesAnAccessor = memoize((program, text: string): boolean =>
  namesInProgram(program, text).some(({ parent }) => ts.isAccessor(parent)),
);

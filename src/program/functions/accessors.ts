import ts from "typescript";
import { memoize } from "../memoize.js";
import { namesInProgram } from "../symbols/names.js";
import { symbolAt } from "../symbols/references.js";

/** Whether a property may have a getter in the program. The name alone decides, since a wrong yes costs little. */
export function mayRunGetter(program: ts.Program, name: string | undefined): boolean {
  return name !== undefined && namesAnAccessor(program, name);
}

/** Whether writing the property `name` at `node` may run a setter of the program. */
export function mayRunSetter(program: ts.Program, node: ts.Node, name: string | undefined): boolean {
  if (!mayRunGetter(program, name)) return false;
  const symbol = ts.isPropertyAccessExpression(node) ? symbolAt(program, node.name) : undefined;
  return !symbol?.declarations || symbol.declarations.some(ts.isAccessor);
}

const namesAnAccessor = memoize((program, text: string): boolean =>
  namesInProgram(program, text).some(({ parent }) => ts.isAccessor(parent)),
);

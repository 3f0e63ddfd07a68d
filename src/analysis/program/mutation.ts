import ts from "typescript";
import { implementationCalledBy, implementationNamedBy } from "./callees.js";
import { isOnlyRead } from "./positions.js";
import { builtInCalled, usesInFile } from "./references.js";
import { namesWithin } from "./names.js";
import { memoize } from "./memoize.js";
import { outermostWrapper, valueParameters } from "./syntax.js";

const READERS = [
  ...["Array.isArray", "Boolean", "JSON.stringify", "structuredClone"],
  ...["Object.entries", "Object.keys", "Object.values", "Object.hasOwn"],
  ...["console.debug", "console.error", "console.info", "console.log", "console.warn"],
];

/** Whether the call that receives `argument` is known neither to change it nor to keep it. */
export const isOnlyReadByCallee = memoize((program, argument: ts.Node): boolean => {
  const handed = new Set([argument]);
  const calls: ts.CallExpression[] = [];
  for (const node of handed) {
    const onward = usesByCallee(program, node, calls);
    if (!onward || handed.size > 32) return false;
    for (const use of onward) if (!isOnlyRead(use)) handed.add(use);
  }
  // This searches the program, so it comes last.
  return calls.every((call) => implementationCalledBy(program, call));
});

function usesByCallee(program: ts.Program, node: ts.Node, calls: ts.CallExpression[]): readonly ts.Node[] | undefined {
  const argument = outermostWrapper(node) as ts.Expression;
  const call = argument.parent;
  if (!ts.isCallExpression(call) || call.expression === argument || call.arguments.some(ts.isSpreadElement))
    return undefined;
  if (builtInCalled(program, call, READERS)) return [];
  const callee = implementationNamedBy(program, call);
  calls.push(call);
  if (!callee || namesWithin(callee, "arguments").length > 0) return undefined;
  const parameter = valueParameters(callee)[call.arguments.indexOf(argument)];
  return parameter && !parameter.dotDotDotToken ? usesInFile(program, parameter) : undefined;
}

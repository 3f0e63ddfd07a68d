import ts from "typescript";
import { linksOf } from "../../analysis/guarantees.js";
import { outputsOf } from "../../analysis/outputs.js";
import { implementationCalledBy } from "../../analysis/program/callees.js";
import { builtInCalled, declarationAt, type Variable } from "../../analysis/program/references.js";
import { accessedName, isAccess, isFunctionValue, unwrap } from "../../analysis/program/syntax.js";
import { genericUseOf, takesAnything, takesSettledTypeArgument } from "./generics.js";
import { ELEMENT, INSIDE, pathTo, RESULT, type Flow, type Narrowed } from "./narrowed.js";

const PASSING_BUILT_INS = ["Array.from", "Object.freeze", "Promise.all", "Promise.resolve"];
const WRITING_METHODS = new Set([
  "concat",
  "fill",
  "includes",
  "indexOf",
  "lastIndexOf",
  "push",
  "splice",
  "toSpliced",
  "unshift",
  "with",
]);
const KEEPING_METHODS = new Set(["catch", "filter", "finally", "reverse", "slice", "sort", "toReversed", "toSorted"]);
const PICKING_METHODS = new Set(["at", "find", "findLast", "pop", "shift"]);

export function followMethodCall(flow: Flow, from: Narrowed, call: ts.CallExpression, name: string): void {
  const isArray = from.path[0] === ELEMENT;
  const item = isArray && name !== "then" ? from.path.slice(1) : from.path;
  if (
    (isArray || /^\d+$/.test(from.path[0] ?? "")) &&
    WRITING_METHODS.has(name) &&
    !evolvingArrayOf(flow.program, call)
  )
    flow.stop("writtenLater", call);
  if (KEEPING_METHODS.has(name)) flow.add({ ...from, node: call });
  if (isArray && PICKING_METHODS.has(name)) flow.add({ ...from, node: call, path: item });
  const callback = call.arguments[0] && unwrap(call.arguments[0]);
  const parameter =
    callback && isFunctionValue(callback) && (isArray || name === "then") ? callback.parameters[0] : undefined;
  const isGuard = callback && isFunctionValue(callback) && callback.type && ts.isTypePredicateNode(callback.type);
  if (isGuard && from.is !== "present") flow.stop("needsWiderType", callback);
  if (parameter) flow.bind({ ...from, path: item }, parameter);
}

export function followCallee(flow: Flow, from: Narrowed, call: ts.CallExpression): void {
  const [step, ...rest] = from.path;
  if (step === RESULT) flow.add({ ...from, node: call, path: rest });
  else if (step === INSIDE && takesSettledTypeArgument(flow.program, call)) flow.stop("writtenLater", call);
  else if (step === INSIDE) flow.add({ ...from, node: call });
}

export function followArgument(flow: Flow, from: Narrowed, call: ts.CallExpression | ts.NewExpression): void {
  const { program } = flow;
  if (ts.isCallExpression(call) && from.path.length === 0) passAsKey(flow, from, call);
  const generic = genericUseOf(program, call, from.node);
  if (!generic) {
    const list = evolvingArrayOf(program, call);
    if (list) flow.bind({ ...from, path: [ELEMENT, ...from.path] }, list);
    else if (from.path[0] === INSIDE && !takesAnything(program, call, from.node)) flow.stop("needsWiderType", call);
    return;
  }
  const method = isAccess(call.expression) ? accessedName(call.expression) : undefined;
  const isPassedThrough =
    generic.isReturned || (ts.isCallExpression(call) && builtInCalled(program, call, PASSING_BUILT_INS));
  const returned = from.path[0] === RESULT ? from.path.slice(1) : undefined;
  if (generic.reachesOthers) flow.stop("needsWiderType", call);
  else if (isPassedThrough) flow.add({ ...from, node: call });
  else if (returned && (generic.returnsItsResult || method === "then" || method === "map"))
    flow.add({ ...from, node: call, path: method === "map" ? [ELEMENT, ...returned] : returned });
  else if (generic.reachesResult) flow.add({ ...from, node: call, path: [INSIDE] });
}

/** A narrower argument can select a narrower overload, one that exists or one that the same run of the fixer adds. */
function passAsKey(flow: Flow, from: Narrowed, call: ts.CallExpression): void {
  const callee = implementationCalledBy(flow.program, call);
  for (const output of callee ? outputsOf(flow.program, callee) : []) {
    const links = callee ? linksOf(flow.program, callee, output) : [];
    const cases = links.filter(({ key }) => call.arguments[key.index] === from.node).flatMap((link) => link.cases);
    for (const { state, guarantee } of cases) {
      if (
        !guarantee ||
        from.is === "mixed" ||
        (!state.isOn && from.is === "present") ||
        (state.isOn && from.is === "absent")
      )
        continue;
      flow.add({
        node: call,
        path: pathTo(output),
        is: guarantee.is,
        type: output.type,
      });
    }
  }
}

/** The `list` of `list.push(…)`, if it began as a bare `[]` and so takes its type from what is pushed. */
function evolvingArrayOf(
  program: ts.Program,
  { expression }: ts.CallExpression | ts.NewExpression,
): Variable | undefined {
  const isPush = ts.isPropertyAccessExpression(expression) && expression.name.text === "push";
  const list = isPush ? declarationAt(program, expression.expression) : undefined;
  return list && ts.isVariableDeclaration(list) && !list.type && list.initializer?.getText() === "[]"
    ? list
    : undefined;
}

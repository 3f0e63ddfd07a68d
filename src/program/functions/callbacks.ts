import ts from "typescript";
import { memoize } from "../memoize.js";
import { namesWithin } from "../symbols/names.js";
import { builtInCalled, declarationAt, isReassigned, symbolAt, usesInFile } from "../symbols/references.js";
import {
  type Callee,
  callOf,
  type Implementation,
  type Invocation,
  isAccess,
  isFunctionValue,
  outermostWrapper,
  valueParameters,
} from "../syntax/nodes.js";
import { isTested } from "../syntax/reads-and-writes.js";
import { ITEM, type Place } from "../types/places.js";
import { argumentsOf, implementationNamedBy } from "./callees.js";

/** What a built-in method does with the contents of its receiver: the items of a list or a set, or the values of a map or a promise. */
export interface Handling {
  /** Where the contents are in the receiver. */
  readonly contents: Place;
  /** The parameters of the callback that get them. */
  readonly visits?: readonly number[];
  /** The result holds what the callback returns or, `flattened`, the items of that. Or it is a new holder of `some` contents, is the `same` holder, is `one` of them, or is a `verdict` on whether any passes. */
  readonly yields?: "mapped" | "flattened" | "some" | "same" | "one" | "verdict" | "anything";
  readonly changes?: "order" | "items";
}

function handlings(contents: Place, table: Record<string, Omit<Handling, "contents">>): Map<string, Handling> {
  return new Map(
    Object.entries(table).flatMap(([names, handling]) =>
      names.split(" ").map((name) => [name, { contents, ...handling }] as const),
    ),
  );
}

const OF_LISTS = handlings([ITEM], {
  "includes indexOf lastIndexOf join keys": {},
  values: { yields: "same" },
  "forEach every findIndex findLastIndex": { visits: [0] },
  some: { visits: [0], yields: "verdict" },
  map: { visits: [0], yields: "mapped" },
  flatMap: { visits: [0], yields: "flattened" },
  "reduce reduceRight": { visits: [1], yields: "anything" },
  filter: { visits: [0], yields: "some" },
  "slice toReversed": { yields: "some" },
  toSorted: { visits: [0, 1], yields: "some" },
  sort: { visits: [0, 1], yields: "same", changes: "order" },
  reverse: { yields: "same", changes: "order" },
  "find findLast": { visits: [0], yields: "one" },
  at: { yields: "one" },
  "pop shift": { yields: "one", changes: "order" },
  push: { changes: "items" },
});

const OF_SETS = handlings([ITEM], {
  "has delete clear": {},
  forEach: { visits: [0, 1] },
  "keys values": { yields: "same" },
  add: { yields: "same", changes: "items" },
});

/** A map is a list of pairs. */
const OF_MAPS = handlings([ITEM, "1"], {
  "has delete clear": {},
  forEach: { visits: [0] },
  get: { yields: "one" },
  values: { yields: "some" },
  entries: { yields: "same" },
  set: { yields: "same", changes: "items" },
});

const OF_PROMISES = handlings([], {
  then: { visits: [0], yields: "mapped" },
  "catch finally": { yields: "same" },
});

const BY_INTERFACE = new Map(
  Object.entries({ Array: OF_LISTS, Set: OF_SETS, Map: OF_MAPS, Promise: OF_PROMISES, PromiseLike: OF_PROMISES }),
);

const METHODS = new Set([...BY_INTERFACE.values()].flatMap((table) => [...table.keys()]));

/** Whether a call has the name of such a method. */
export function mayBeHandled({ expression }: ts.CallExpression): boolean {
  return ts.isPropertyAccessExpression(expression) && METHODS.has(expression.name.text);
}

/** What a call of a method of an array, a set, a map or a promise does. Any other method may do anything. */
export const handlingBy = memoize((program, call: ts.CallExpression): Handling | undefined => {
  const name = ts.isPropertyAccessExpression(call.expression) && mayBeHandled(call) ? call.expression.name : undefined;
  // Without a seed, `reduce` starts from an item.
  if (!name || (name.text.startsWith("reduce") && call.arguments.length < 2)) return undefined;
  const tableOf = ({ parent }: ts.Node): Map<string, Handling> | undefined =>
    ts.isInterfaceDeclaration(parent) && program.isSourceFileDefaultLibrary(parent.getSourceFile())
      ? BY_INTERFACE.get(parent.name.text.replace(/^(?:Readonly|Weak)/, ""))
      : undefined;
  const [table, ...others] = new Set(symbolAt(program, name)?.declarations?.map(tableOf));
  return others.length === 0 ? table?.get(name.text) : undefined;
});

/** Whether an expression makes an empty map or set. */
export function isNewCollection(program: ts.Program, node: ts.NewExpression): boolean {
  return !node.arguments?.length && !!builtInCalled(program, node, ["Map", "Set", "WeakMap"]);
}

/** The `new Promise((resolve) => …)` whose `resolve` a call calls. */
export function promiseResolvedBy(program: ts.Program, { expression }: Invocation): ts.Node | undefined {
  const parameter = ts.isIdentifier(expression) ? declarationAt(program, expression) : undefined;
  if (!parameter || !ts.isParameter(parameter) || parameter.parent.parameters[0] !== parameter) return undefined;
  const { parent } = outermostWrapper(parameter.parent);
  const isPromise = ts.isNewExpression(parent) && builtInCalled(program, parent, ["Promise"]);
  return isPromise && !isReassigned(program, parameter) ? parent : undefined;
}

/** The call of a built-in method that `fn` is written in place for, as the callback of `list.map` is. */
export function visitorCallOf(
  program: ts.Program,
  fn: ts.Node,
): { call: ts.CallExpression; receiver: ts.Expression; handling: Handling } | undefined {
  const argument = isFunctionValue(fn) ? outermostWrapper(fn) : undefined;
  const call = argument?.parent;
  if (!call || !ts.isCallExpression(call) || call.arguments[0] !== argument || !isAccess(call.expression))
    return undefined;
  const handling = handlingBy(program, call);
  return handling?.visits && { call, receiver: call.expression.expression, handling };
}

/** The calls of a parameter, if its function does nothing with it but call and test it. */
export function callsOfParameter(program: ts.Program, fn: Callee, index: number): ts.CallExpression[] | undefined {
  const parameter = valueParameters(fn)[index];
  if (!parameter || parameter.dotDotDotToken || namesWithin(fn, "arguments").length > 0) return undefined;
  const calls = usesInFile(program, parameter)
    .filter((use) => !isTested(use))
    .map(callOf);
  const isPlain = (call: ts.CallExpression | undefined): call is ts.CallExpression =>
    !!call && !call.arguments.some(ts.isSpreadElement);
  const isStored = ts.isParameterPropertyDeclaration(parameter, fn);
  return calls.every(isPlain) && !isStored && ts.isIdentifier(parameter.name) ? calls : undefined;
}

/** The call that `fn` is written in place for, as in `withConnection((connection) => …)`, and its index there. */
export function callerOfCallback(
  program: ts.Program,
  fn: ts.Node,
): { call: ts.CallExpression; index: number } | undefined {
  const argument = isFunctionValue(fn) && !fn.name ? outermostWrapper(fn) : undefined;
  const call = argument?.parent;
  if (!call || !ts.isCallExpression(call) || call.arguments.some(ts.isSpreadElement)) return undefined;
  const index = argumentsOf(program, call).indexOf(argument as ts.Expression);
  const callee = index < 0 ? undefined : implementationNamedBy(program, call);
  return callee && callsOfParameter(program, callee, index)?.length ? { call, index } : undefined;
}

/** The callback of `useMemo(() => …, [dependencies])`. */
export function memoCallbackOf({ expression, arguments: passed }: Invocation): Implementation | undefined {
  const [first, second] = passed ?? [];
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  if (!first || !second || !ts.isIdentifier(name) || name.text !== "useMemo") return undefined;
  return isFunctionValue(first) && !first.asteriskToken && first.parameters.length === 0 ? first : undefined;
}

import ts from "typescript";
import { memoize } from "../memoize.js";
import { namesWithin } from "../symbols/names.js";
import { symbolAt, usesInFile } from "../symbols/references.js";
import {
  type Callee,
  callOf,
  type Implementation,
  type Invocation,
  isAccess,
  isFunctionValue,
  outermostWrapper,
  scopeOf,
  valueParameters,
} from "../syntax/nodes.js";
import { ITEM, type Place } from "../types/places.js";
import { argumentsOf, implementationNamedBy } from "./callees.js";

/** What a built-in method does with the contents of its receiver: the items of a list, or the value of a promise. */
export interface Handling {
  /** Where the contents are in the receiver. */
  readonly contents: Place;
  /** The parameters of the callback that get them. */
  readonly visits?: readonly number[];
  /** The result holds what the callback returns, is a new holder of `some` contents, is the `same` holder, is `one` of them, or is a `verdict` on whether any passes. */
  readonly yields?: "mapped" | "some" | "same" | "one" | "verdict" | "anything";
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
  "includes indexOf lastIndexOf join has keys": {},
  "forEach every findIndex findLastIndex": { visits: [0] },
  some: { visits: [0], yields: "verdict" },
  map: { visits: [0], yields: "mapped" },
  flatMap: { visits: [0], yields: "anything" },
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

const OF_PROMISES = handlings([], {
  then: { visits: [0], yields: "mapped" },
  "catch finally": { yields: "same" },
});

/** Whether a call has the name of such a method. */
export function mayBeHandled({ expression }: ts.CallExpression): boolean {
  return (
    ts.isPropertyAccessExpression(expression) &&
    (OF_LISTS.has(expression.name.text) || OF_PROMISES.has(expression.name.text))
  );
}

/** What a call of a method of an array, a set or a promise does. Any other method may do anything. */
export const handlingBy = memoize((program, call: ts.CallExpression): Handling | undefined => {
  const { expression } = call;
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : undefined;
  const handling = name && (OF_LISTS.get(name.text) ?? OF_PROMISES.get(name.text));
  // Without a seed, `reduce` starts from an item.
  if (name?.text.startsWith("reduce") && call.arguments.length < 2) return undefined;
  const declarations = handling && symbolAt(program, name)?.declarations;
  // A set's keys are its items, where a list's are numbers.
  const handsOutKeys = name?.text === "keys" || name?.text === "forEach";
  const isBuiltIn = ({ parent }: ts.Node): boolean =>
    ts.isInterfaceDeclaration(parent) &&
    /^(?:(?:Readonly)?(?:Array|Set)|Promise(?:Like)?)$/.test(parent.name.text) &&
    !(handsOutKeys && parent.name.text.endsWith("Set")) &&
    program.isSourceFileDefaultLibrary(parent.getSourceFile());
  return declarations?.length && declarations.every(isBuiltIn) ? handling : undefined;
});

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

/** The calls of a parameter, if its function does nothing else with it. */
export function callsOfParameter(program: ts.Program, fn: Callee, index: number): ts.CallExpression[] | undefined {
  const parameter = valueParameters(fn)[index];
  if (!parameter || parameter.dotDotDotToken || namesWithin(fn, "arguments").length > 0) return undefined;
  const calls = usesInFile(program, parameter).map((use) => (scopeOf(use) === fn ? callOf(use) : undefined));
  const isPlain = (call: ts.CallExpression | undefined): call is ts.CallExpression =>
    !!call && !call.arguments.some(ts.isSpreadElement);
  const isStored = ts.isParameterPropertyDeclaration(parameter, fn);
  return calls.length > 0 && calls.every(isPlain) && !isStored ? calls : undefined;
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
  return callee && callsOfParameter(program, callee, index) ? { call, index } : undefined;
}

/** The callback of `useMemo(() => …, [dependencies])`. */
export function memoCallbackOf({ expression, arguments: passed }: Invocation): Implementation | undefined {
  const [first, second] = passed ?? [];
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  if (!first || !second || !ts.isIdentifier(name) || name.text !== "useMemo") return undefined;
  return isFunctionValue(first) && !first.asteriskToken && first.parameters.length === 0 ? first : undefined;
}

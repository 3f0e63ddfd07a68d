import ts from "typescript";
import { memoize } from "../memoize.js";
import { symbolAt } from "../symbols/references.js";
import { type Implementation, type Invocation, isAccess, isFunctionValue, outermostWrapper } from "../syntax/nodes.js";
import { ITEM, type Place } from "../types/places.js";

/** What a built-in method does with the contents of its receiver: the items of a list, or the value of a promise. */
export interface Handling {
  /** Where the contents are in the receiver. */
  readonly contents: Place;
  /** The parameters of the callback that get them. */
  readonly visits?: readonly number[];
  /** The result holds what the callback returns, is a new holder of `some` contents, is the `same` holder, or is `one` of them. */
  readonly yields?: "mapped" | "some" | "same" | "one" | "anything";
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
  "forEach some every findIndex findLastIndex": { visits: [0] },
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
export const handlingBy = memoize((program, { expression }: ts.CallExpression): Handling | undefined => {
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : undefined;
  const handling = name && (OF_LISTS.get(name.text) ?? OF_PROMISES.get(name.text));
  const declarations = handling && symbolAt(program, name)?.declarations;
  const isBuiltIn = ({ parent }: ts.Node): boolean =>
    ts.isInterfaceDeclaration(parent) &&
    /^(?:(?:Readonly)?(?:Array|Set)|Promise(?:Like)?)$/.test(parent.name.text) &&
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

/** The callback of `useMemo(() => …, [dependencies])`. */
export function memoCallbackOf({ expression, arguments: passed }: Invocation): Implementation | undefined {
  const [first, second] = passed ?? [];
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  if (!first || !second || !ts.isIdentifier(name) || name.text !== "useMemo") return undefined;
  return isFunctionValue(first) && !first.asteriskToken && first.parameters.length === 0 ? first : undefined;
}

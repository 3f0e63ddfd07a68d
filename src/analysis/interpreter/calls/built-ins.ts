import ts from "typescript";
import { builtInCalled, constantValueOf } from "../../../program/symbols/references.js";
import { unwrap } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { literalOfType, typeAt } from "../../../program/types/types.js";
import { literalIn } from "../conditions/comparisons.js";
import { ENTRIES, knownEntry, mapCall } from "../expressions/entries.js";
import { copyProperties } from "../expressions/literals.js";
import type { Frame } from "../frame.js";
import { escape, fieldsOf, sitesOf } from "../memory/objects.js";
import { awaited, isRelevant, NEVER, plain, type Value, valueOf } from "../memory/values.js";

const FOLLOWED = ["Object.assign", "Object.freeze", "Promise.all", "Promise.reject", "Promise.resolve"];

/** The result of a built-in that passes its arguments on, where its declared type would lose what is known of them. */
export function builtInResult(frame: Frame, node: ts.CallExpression, values: readonly Value[]): Value | undefined {
  const entry = frame.state?.facts.has(ENTRIES) && mapCall(frame, node, "get");
  if (entry) return knownEntry(frame, entry.map, entry.key);
  const listed = isListed(frame, node, values);
  if (listed !== undefined) return plain(listed ? Kind.TRUE : Kind.FALSE);
  const name = builtInCalled(frame.program, node, FOLLOWED);
  if (!name || node.arguments.some(ts.isSpreadElement)) return undefined;
  const [first = frame.spelled(node, Kind.UNDEFINED)] = values;
  const target = node.arguments[0] && unwrap(node.arguments[0]);
  if (name === "Object.freeze") return first;
  if (name === "Object.assign") {
    const isPlainLiteral = target && ts.isObjectLiteralExpression(target) && !target.properties.some(ts.isAccessor);
    return isPlainLiteral ? copyProperties(frame, node, values) : undefined;
  }
  // A promise is a new source each time, so in a loop it would never settle, unless it leaves at once.
  if (frame.loopDepth > 0 && !ts.isReturnStatement(node.parent)) return undefined;
  if (name === "Promise.resolve") return promiseOf(first);
  if (name === "Promise.all") return target && ts.isArrayLiteralExpression(target) ? awaitAll(frame, first) : undefined;
  escape(frame.state, first);
  return promiseOf(NEVER);
}

/** Decides `["svg", "json"].includes(format)` for a mode. The list is written in place or `as const`, so nothing changes it. */
function isListed(
  frame: Frame,
  { expression }: ts.CallExpression,
  [value, from]: readonly Value[],
): boolean | undefined {
  if (!ts.isPropertyAccessExpression(expression) || expression.name.text !== "includes") return undefined;
  if (!value || from || !isRelevant(value)) return undefined;
  const receiver = unwrap(expression.expression);
  const constant = ts.isIdentifier(receiver) ? constantValueOf(frame.program, receiver) : undefined;
  const list =
    constant && ts.isAsExpression(constant) && ts.isConstTypeReference(constant.type) ? constant.expression : receiver;
  const literal = ts.isArrayLiteralExpression(list) ? literalIn(frame, value) : undefined;
  if (literal === undefined || !ts.isArrayLiteralExpression(list)) return undefined;
  const items = list.elements.map((item) =>
    ts.isSpreadElement(item) ? undefined : literalOfType(typeAt(frame.program, unwrap(item))),
  );
  return items.includes(undefined) ? undefined : items.includes(literal);
}

function promiseOf(value: Value): Value {
  return valueOf({ tag: "promised", value }, Kind.OBJECT);
}

/** Nothing else holds the literal, so it can stand for the array of results. */
function awaitAll({ state }: Frame, literal: Value): Value | undefined {
  const [site] = sitesOf(literal);
  if (!state || site?.tag !== "built") return undefined;
  const { written, open } = fieldsOf(state, site);
  if (open) return undefined;
  const results = [...written].map(([index, element]) => [index, escape(state, awaited(element))] as const);
  state.objects.set(site, { written: new Map(results) });
  return promiseOf(literal);
}

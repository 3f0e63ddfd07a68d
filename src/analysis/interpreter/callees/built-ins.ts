import ts from "typescript";
import { builtInCalled, constantValueOf } from "../../../program/symbols/references.js";
import { unwrap } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { ITEM } from "../../../program/types/places.js";
import { literalOfType, typeAt } from "../../../program/types/types.js";
import { kindsAmong } from "../../possibilities.js";
import { literalIn } from "../conditions/comparisons.js";
import { knownEntry, mapCall } from "../expressions/entries.js";
import { buildList, copyProperties } from "../expressions/literals.js";
import type { Frame } from "../frame.js";
import { readPlace } from "../memory/reads.js";
import { escape } from "../memory/sharing.js";
import { ENTRIES } from "../memory/state.js";
import { isBuiltList, isRelevant, join, NEVER, plain, standingIn, type Value, valueOf } from "../memory/values.js";
import { noteWanted, resolve } from "../resolution.js";

const FOLLOWED = ["Object.assign", "Object.freeze", "Promise.reject", "Promise.resolve"];

/** The result of a built-in that passes its arguments on, where its declared type would lose what is known of them. */
export function builtInResult(
  frame: Frame,
  node: ts.CallExpression,
  values: readonly Value[],
  receiver: Value | undefined,
): Value | undefined {
  const entry = frame.state?.facts.has(ENTRIES) && mapCall(frame, node, "get");
  if (entry) return knownEntry(frame, entry.map, entry.key);
  const ofList = receiver && listResult(frame, node, values, receiver);
  if (ofList) return ofList;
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
  escape(frame.state, first);
  return promiseOf(NEVER);
}

/** What a method of a list does, where that need not wait until its result is asked for. */
function listResult(frame: Frame, node: ts.CallExpression, values: readonly Value[], list: Value): Value | undefined {
  const method = ts.isPropertyAccessExpression(node.expression) ? node.expression.name.text : "";
  const isBuilt = isBuiltList(list);
  if (isBuilt && (method === "sort" || method === "reverse")) {
    escape(frame.state, list);
    frame.yieldControl();
    return list;
  }
  if (method === "split" && frame.state) return wordsOf(frame, node, list, values);
  if (!["includes", "has", "indexOf"].includes(method)) return undefined;
  const listed =
    isListed(frame, node, values) ??
    isInText(frame, list, values) ??
    (isUnlisted(frame, list, values, isBuilt) ? false : undefined);
  if (method === "indexOf") return listed === false ? standingIn(frame, frame.literal(-1)) : undefined;
  return listed === undefined ? undefined : plain(listed ? Kind.TRUE : Kind.FALSE);
}

/** `scope.split(" ")` makes a list of a text that is known. */
function wordsOf(frame: Frame, node: ts.Node, text: Value, [separator, limit]: readonly Value[]): Value | undefined {
  noteWanted(frame, text);
  const [whole, by] =
    separator && !limit && isRelevant(text) ? [literalIn(frame, text), literalIn(frame, separator)] : [];
  if (typeof whole !== "string" || typeof by !== "string" || frame.loopDepth > 0) return undefined;
  const words = whole.split(by).map((word) => frame.literal(word));
  return standingIn(frame, buildList(frame, node, words.reduce(join, NEVER)));
}

/** Decides `flags.includes("s")` for a text that is known. */
function isInText(frame: Frame, text: Value, [sought, from]: readonly Value[]): boolean | undefined {
  noteWanted(frame, text);
  const [whole, part] = sought && !from && isRelevant(text) ? [literalIn(frame, text), literalIn(frame, sought)] : [];
  return typeof whole === "string" && typeof part === "string" ? whole.includes(part) : undefined;
}

/** Decides `include.includes("author")` for a list whose items are known. */
function isUnlisted(frame: Frame, list: Value, [sought]: readonly Value[], isBuilt: boolean): boolean {
  if (!frame.state || !sought) return false;
  const items = readPlace(frame, frame.state, list, [ITEM]);
  noteWanted(frame, items);
  if (!isBuilt && !isRelevant(list) && !isRelevant(items)) return false;
  const literal = literalIn(frame, sought);
  const isList = Kind.isSubset(kindsAmong(resolve(frame, list)), Kind.REFERENCE | Kind.NULLISH);
  return (
    isList && resolve(frame, items).every((item) => literal !== undefined && (item.literal ?? literal) !== literal)
  );
}

/** Decides `["svg", "json"].includes(format)` for a mode. The list is written in place or `as const`, so nothing changes it. */
function isListed(
  frame: Frame,
  { expression }: ts.CallExpression,
  [value, from]: readonly Value[],
): boolean | undefined {
  if (value) noteWanted(frame, value);
  if (!ts.isPropertyAccessExpression(expression) || !value || from || !isRelevant(value)) return undefined;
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

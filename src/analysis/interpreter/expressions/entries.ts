import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { substitutesFor } from "../../../program/functions/members.js";
import {
  declarationAt,
  isFromDefaultLibrary,
  isReassigned,
  isVariable,
  symbolAt,
} from "../../../program/symbols/references.js";
import { unwrap } from "../../../program/syntax/nodes.js";
import { typeAt } from "../../../program/types/types.js";
import type { Frame } from "../frame.js";
import { declaredSource } from "../memory/declarations.js";
import { noteFact } from "../memory/objects.js";
import { ENTRIES } from "../memory/state.js";
import { type Declaration, type Value, valueOf } from "../memory/values.js";

// `env[name]` and `map.get(name)` may miss, unless the same entry was just checked or written.

export function knownEntry(frame: Frame, owner: ts.Expression, key: ts.Expression): Value | undefined {
  const entries = frame.state?.facts.get(ENTRIES);
  return entries?.get(entryName(frame, owner, key) ?? "");
}

export function noteEntry(frame: Frame, owner: ts.Expression, key: ts.Expression, value: Value): void {
  const name = entryName(frame, owner, key);
  if (frame.state && name !== undefined) noteFact(frame.state.facts, ENTRIES, name, value);
}

function entryName({ program }: Frame, owner: ts.Expression, key: ts.Expression): string | undefined {
  const [ownerName, keyName] = [constantPathOf(program, owner), constantPathOf(program, key)];
  return ownerName && keyName && `${ownerName}[${keyName}]`;
}

/** Spells a literal, or a path from `this` or from a variable that always holds the same value. */
function constantPathOf(program: ts.Program, expression: ts.Expression): string | undefined {
  const node = unwrap(expression);
  if (ts.isPropertyAccessExpression(node)) {
    const owner = constantPathOf(program, node.expression);
    return owner && `${owner}.${node.name.text}`;
  }
  if (!ts.isIdentifier(node))
    return ts.isLiteralExpression(node) || node.kind === ts.SyntaxKind.ThisKeyword ? node.getText() : undefined;
  const variable = declarationAt(program, node);
  return variable && isVariable(variable) && !isReassigned(program, variable)
    ? `${node.text}@${String(variable.pos)}`
    : undefined;
}

/** The parts of `map.has(key)`, or of the same call with another method of a built-in map. */
export function mapCall(
  { program }: Frame,
  { expression, arguments: [key] }: ts.CallExpression,
  method: "get" | "has" | "set",
): { map: ts.Expression; key: ts.Expression } | undefined {
  if (!key || !ts.isPropertyAccessExpression(expression) || expression.name.text !== method) return undefined;
  if (!constantPathOf(program, key) || !constantPathOf(program, expression.expression)) return undefined;
  const symbol = typeAt(program, expression.expression).getSymbol();
  const isMap = /^(?:Readonly|Weak)?Map$/.test(symbol?.name ?? "") && isFromDefaultLibrary(program, symbol);
  return isMap && !isOverridden(program, symbolAt(program, expression.name))
    ? { map: expression.expression, key }
    : undefined;
}

/** A subclass may keep something else than it is given. */
function isOverridden(program: ts.Program, method: ts.Symbol | undefined): boolean {
  return !!method?.declarations?.some((member) =>
    substitutesFor(program, member).some(({ how }) => how === "overridden"),
  );
}

/** Notes that `map.has(key)` said yes. */
export function noteMapHas(frame: Frame, call: ts.CallExpression): void {
  const entry = mapCall(frame, call, "has");
  if (!entry) return;
  const describe = (): Declaration => {
    const map = typeAt(frame.program, entry.map);
    return { type: tsutils.isTypeReference(map) ? frame.program.getTypeChecker().getTypeArguments(map)[1] : undefined };
  };
  noteEntry(
    frame,
    entry.map,
    entry.key,
    valueOf(frame.source(call.arguments, () => declaredSource(call, describe, false))),
  );
}

/** Notes that `key in table` said yes. */
export function noteKeyIn(frame: Frame, key: ts.Expression, table: ts.Expression): void {
  const describe = (): Declaration => ({ type: typeAt(frame.program, table).getStringIndexType() });
  noteEntry(frame, table, key, valueOf(frame.source(key.parent, () => declaredSource(key.parent, describe, false))));
}

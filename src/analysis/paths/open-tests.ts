import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { builtInCalled } from "../../program/symbols/references.js";
import { accessedName, boundName, findAll, isAccess, outermostWrapper, unwrap } from "../../program/syntax/nodes.js";
import { concreteMembers } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { typeAt, typeOfProperty } from "../../program/types/types.js";
import type { Frame } from "../interpreter/frame.js";
import type { Test } from "../interpreter/memory/recorder.js";
import type { Source } from "../interpreter/memory/values.js";
import { slotOfSource } from "../interpreter/outside.js";
import { resolve } from "../interpreter/resolution.js";
import { kindsAmong } from "../possibilities.js";

import { alwaysFits, comesFromOutside, constantComparedWith, isBuiltIn, isOutsideCall } from "./free-values.js";

/**
 * Whether some run can make a test come out either way. The interpreter takes both branches wherever it does not know,
 * which proves nothing, so this accepts only what comes straight from a caller or from outside the program.
 */
export function isOpenTest(frame: Frame, { node, sorts }: Test): boolean {
  const { program } = frame;
  if (ts.isCatchClause(node))
    return findAll(node.parent.tryBlock, ts.isCallExpression).some(
      (call) =>
        !!frame.recorder?.reached.has(call) &&
        isOutsideCall(program, call) &&
        (!isBuiltIn(program, call) || !!builtInCalled(program, call, ["JSON.parse"])) &&
        call.arguments.every((argument) => comesFromOutside(program, argument)),
    );
  const list = listCountedBy(node);
  if (list) return hasAnyLength(program, list) && comesFromOutside(program, list);
  if (!ts.isExpression(node) || !comesFromOutside(program, node)) return false;
  const { parent } = outermostWrapper(node);
  if (!sorts) return ts.isForOfStatement(parent) && !program.getTypeChecker().isTupleType(typeAt(program, node));

  if ([...sorts.value.keys()].some((source) => isForgottenOption(frame, source))) return false;
  const possibilities = resolve(frame, sorts.value).filter(({ byIndex }) => !byIndex);
  const kinds = kindsAmong(possibilities);
  const isComparison = Kind.overlaps(sorts.yes, sorts.no);
  if (!Kind.overlaps(kinds, sorts.yes) || !Kind.overlaps(kinds, sorts.no)) return false;
  if (ts.isCallExpression(node)) return !isComparison;
  if (!isComparison) return true;
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) {
    const instance = typeOfProperty(program, typeAt(program, parent.right), "prototype");
    return !!instance && !alwaysFits(program, node, instance);
  }
  return (
    (ts.isSwitchStatement(parent) || constantComparedWith(program, node) !== undefined) &&
    possibilities.some(({ literal, kinds: own }) => literal === undefined && Kind.overlaps(own, Kind.NON_NULLISH))
  );
}

/** The `rows` of a loop that counts through all of them, up or down. */
function listCountedBy(test: ts.Node): ts.Expression | undefined {
  const loop = test.parent;
  if (!ts.isForStatement(loop) || !ts.isBinaryExpression(test) || !loop.initializer) return undefined;
  const [length] = [test, loop.initializer].flatMap((part) => findAll(part, ts.isPropertyAccessExpression));
  if (length?.name.text !== "length") return undefined;
  const [index, count] = [test.left.getText(), length.getText()];
  const heads = [`let ${index} = 0; ${index} < ${count}`, `let ${index} = ${count} - 1; ${index} >= 0`];
  return heads.includes(`${loop.initializer.getText()}; ${test.getText()}`) ? length.expression : undefined;
}

function hasAnyLength(program: ts.Program, list: ts.Expression): boolean {
  return concreteMembers(program, typeAt(program, unwrap(list))).every(
    (type) => tsutils.isObjectType(type) && !!type.getNumberIndexType() && !type.getProperty("0"),
  );
}

/** After a call, `options.stats` is unknown if any code writes a `stats`. That does not show that a run changes it. */
function isForgottenOption({ inputs }: Frame, source: Source): boolean {
  if (source.tag === "part") return !source.assumption && inputs.has(slotOfSource(source) ?? "");
  const read = source.tag === "declared" ? source.node : undefined;
  const name = read && (isAccess(read) ? accessedName(read) : ts.isBindingElement(read) ? boundName(read) : undefined);
  return name !== undefined && [...inputs.keys()].some((slot) => slot.endsWith(`.${name}`));
}

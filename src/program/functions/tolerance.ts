import ts from "typescript";
import { usesInFile } from "../symbols/references.js";
import { isLogical, outermostWrapper, valueParameters } from "../syntax/nodes.js";
import { isTested } from "../syntax/reads-and-writes.js";
import { argumentsOf, implementationNamedBy } from "./callees.js";

/** Whether a value has a fallback, or goes into a variable or a parameter that the code then tests. */
export function isReadyForAbsence(program: ts.Program, value: ts.Node): boolean {
  const operand = outermostWrapper(value);
  const { parent } = operand;
  if (isLogical(parent))
    return parent.left === operand && parent.operatorToken.kind !== ts.SyntaxKind.AmpersandAmpersandToken;
  const callee = ts.isCallExpression(parent) ? implementationNamedBy(program, parent) : undefined;
  const parameter =
    callee &&
    valueParameters(callee)[argumentsOf(program, parent as ts.CallExpression).findIndex((each) => each === operand)];
  const holder = ts.isVariableDeclaration(parent) ? parent : parameter;
  return !!holder && usesInFile(program, holder).some(isTested);
}

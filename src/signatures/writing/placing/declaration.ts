import ts from "typescript";
import { namesWithin } from "../../../program/symbols/names.js";
import { declarationAt, isVariable, isVariableName } from "../../../program/symbols/references.js";
import {
  contains,
  findAll,
  hasModifier,
  isBlockLike,
  isFunctionValue,
  someNode,
} from "../../../program/syntax/nodes.js";
import { typeAt } from "../../../program/types/types.js";
import type { Scope } from "../scope.js";
import type { Signature } from "../signature.js";
import { type Edit, Unwritable } from "../type-text.js";
import { declareAbove } from "./placement.js";

const { SyntaxKind } = ts;

/** Turns `const f = () => …` into a function declaration with overloads, where that keeps its meaning. */
export function convertToDeclaration(scope: Scope, signatures: readonly Signature[]): Edit[] {
  const { fn } = scope;
  const { newline, indent, step, semicolon } = scope.layout;
  const variable = fn.parent;
  if (!isFunctionValue(fn) || !ts.isVariableDeclaration(variable) || !ts.isIdentifier(variable.name))
    throw new Unwritable();
  const statement = variable.parent.parent;
  if (
    !ts.isVariableStatement(statement) ||
    !keepsItsMeaning(fn, statement, variable.name.text) ||
    reliesOnNarrowing(scope.program, fn)
  )
    throw new Unwritable();

  const { text } = fn.getSourceFile();
  const open = fn
    .getChildren()
    .find(({ kind }) => kind === SyntaxKind.LessThanToken || kind === SyntaxKind.OpenParenToken);
  const arrow = ts.isArrowFunction(fn) ? fn.equalsGreaterThanToken : undefined;
  if (!open) throw new Unwritable();
  const exported = hasModifier(statement, SyntaxKind.ExportKeyword) ? "export " : "";
  const async = hasModifier(fn, SyntaxKind.AsyncKeyword) ? "async " : "";
  const head = `function ${variable.name.text}`;
  const inner = newline + indent + step;
  const [beforeBody, afterBody] = ts.isBlock(fn.body)
    ? [" ", ""]
    : [` {${inner}return `, `${semicolon}${newline}${indent}}`];
  const edits: Edit[] = [
    { start: statement.getStart(), end: open.getStart(), text: exported + async + head },
    { start: arrow?.pos ?? fn.body.pos, end: fn.body.getStart(), text: beforeBody },
    { start: fn.end, end: statement.end, text: afterBody },
  ];
  if (edits.some(({ start, end }) => /\/[/*]/.test(text.slice(start, end)))) throw new Unwritable();
  return [declareAbove(scope, statement, exported + head, signatures), ...edits];
}

function keepsItsMeaning(
  fn: ts.ArrowFunction | ts.FunctionExpression,
  statement: ts.VariableStatement,
  name: string,
): boolean {
  const { declarations, flags } = statement.declarationList;
  if (declarations.length > 1 || !(flags & ts.NodeFlags.Const) || !isBlockLike(statement.parent)) return false;
  if (ts.isFunctionExpression(fn)) return !fn.name || fn.name.text === name;
  const isLexical = ({ kind }: ts.Node): boolean =>
    kind === SyntaxKind.ThisKeyword ||
    kind === SyntaxKind.ThisType ||
    kind === SyntaxKind.SuperKeyword ||
    kind === SyntaxKind.MetaProperty;
  return !someNode(fn, isLexical) && namesWithin(fn, "arguments").length === 0;
}

/** A declaration is hoisted, so the narrowing of the variables around it no longer reaches into it. */
function reliesOnNarrowing(program: ts.Program, fn: ts.Node): boolean {
  return findAll(fn, isVariableName).some((name) => {
    const declaration = ts.isPartOfTypeNode(name) ? undefined : declarationAt(program, name);
    if (!declaration || !isVariable(declaration) || contains(fn, declaration) || declaration === fn.parent)
      return false;
    return typeAt(program, name) !== typeAt(program, declaration.name);
  });
}

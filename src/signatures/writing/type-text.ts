import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { findAll } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import { isDocComment } from "./placing/doc-comments.js";

/** Stops the writing of a signature, which is then not offered. */
export class Unwritable extends Error {}

export function attempt<Result>(write: () => Result): Result | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof Unwritable) return undefined;
    throw error;
  }
}

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function replacing(node: ts.Node, text: string): Edit {
  return { start: node.getStart(), end: node.end, text };
}

/** The source of a node with some edits, and without the comments that callers never see. */
export function textOf(node: ts.Node, edits: readonly Edit[] = []): string {
  const { text } = node.getSourceFile();
  let result = "";
  let position = node.getStart();
  for (const edit of [...edits, ...commentRemovals(node)].sort((left, right) => left.start - right.start)) {
    if (edit.start < position) continue;
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position, node.end);
}

function commentRemovals(node: ts.Node): Edit[] {
  const removals: Edit[] = [];
  if (!/\/[/*]/.test(node.getText())) return removals;
  tsutils.forEachComment(node, (text, { pos, end }) => {
    if (pos < node.getStart() || end > node.end || isDocComment(text.slice(pos, end))) return;
    const before = /(?:\r?\n)?[ \t]*$/.exec(text.slice(Math.max(0, pos - 200), pos))?.[0] ?? "";
    const endsItsLine = /^[ \t]*\r?\n/.test(text.slice(end, end + 200));
    const after = endsItsLine ? "" : (/^[ \t]*/.exec(text.slice(end, end + 200))?.[0] ?? "");
    removals.push({ start: endsItsLine ? pos - before.length : pos, end: end + after.length, text: "" });
  });
  return removals;
}

/** Parses a type that the plugin printed. The checker knows nothing of the result. */
export function parseType(text: string): ts.TypeNode {
  const file = ts.createSourceFile("", `type _ = ${text}`, ts.ScriptTarget.Latest, true);
  const [alias] = file.statements;
  if (!alias || !ts.isTypeAliasDeclaration(alias)) throw new Unwritable();
  return alias.type;
}

export function isParsed(node: ts.Node): boolean {
  return !/\w/.test(node.getSourceFile().fileName);
}

export function skipTypeParentheses(node: ts.TypeNode): ts.TypeNode {
  while (ts.isParenthesizedTypeNode(node)) node = node.type;
  return node;
}

export function unionMembers(node: ts.TypeNode): ts.TypeNode[] {
  const inner = skipTypeParentheses(node);
  return ts.isUnionTypeNode(inner) ? inner.types.flatMap(unionMembers) : [inner];
}

/** `NONE` unless the node is `undefined`, `null`, or `void` in a union. */
export function keywordKinds(node: ts.TypeNode): Kinds {
  const isVoid = node.kind === ts.SyntaxKind.VoidKeyword && ts.isUnionTypeNode(node.parent);
  if (isVoid || node.kind === ts.SyntaxKind.UndefinedKeyword) return Kind.UNDEFINED;
  return ts.isLiteralTypeNode(node) && node.literal.kind === ts.SyntaxKind.NullKeyword ? Kind.NULL : Kind.NONE;
}

/** The names of the kinds that hold one value. */
export function unitNames(kinds: Kinds): string[] {
  const held = Kind.keywordsOf(kinds);
  return Kind.isSubset(Kind.BOOLEAN, kinds) ? ["boolean", ...held.slice(2)] : held;
}

const SIMPLE_TYPE = /^[\p{ID_Continue}$.]+$/u;

/** Adds parentheses where the type would otherwise swallow, or be split by, the operator next to it. */
export function operand(text: string, of: "|" | "&" | "[]" | "extends"): string {
  if (SIMPLE_TYPE.test(text)) return text;
  const node = parseType(text);
  const isOpenEnded = ts.isFunctionOrConstructorTypeNode(node) || ts.isConditionalTypeNode(node);
  const isLooser = ts.isUnionTypeNode(node)
    ? of === "&" || of === "[]"
    : of === "[]" && (ts.isIntersectionTypeNode(node) || ts.isTypeOperatorNode(node));
  return isOpenEnded || isLooser ? `(${text})` : text;
}

export function union(members: readonly string[]): string {
  const distinct = [...new Set(members)];
  if (distinct.length <= 1) return distinct[0] ?? "never";
  const grouped = (member: string): string =>
    member.includes("&") && ts.isIntersectionTypeNode(parseType(member)) ? `(${member})` : operand(member, "|");
  return distinct.map(grouped).join(" | ");
}

export function intersection(members: readonly string[]): string {
  return members.length === 1 ? members.join("") : members.map((member) => operand(member, "&")).join(" & ");
}

/** The places in the text of a type that refer to a name. */
export function referencesTo(name: string, text: string): ts.TypeReferenceNode[] {
  if (!text.includes(name)) return [];
  return findAll(parseType(text), ts.isTypeReferenceNode).filter(
    ({ typeName }) => ts.isIdentifier(typeName) && typeName.text === name,
  );
}

import ts from "typescript";
import { isBlockLike, isFunctionValue, outermostWrapper, someNode } from "../../../program/syntax/nodes.js";
import type { Scope } from "../scope.js";
import { printSignature, type Signature } from "../signature.js";
import { type Edit, parseType, Unwritable } from "../type-text.js";
import { directiveBehind } from "./directives.js";
import { functionDocOf, repeatedTagsOf } from "./doc-comments.js";
import { indentAt } from "./layout.js";

/** A comment that acts on the next line, and so has to stay next to the implementation. */
const DIRECTIVE =
  /^\/[/*]\s*(?:eslint-disable-next-line|@ts-(?:expect-error|ignore)|prettier-ignore|biome-ignore|oxlint-disable-next-line|(?:istanbul|[cv]8) ignore)|__NO_SIDE_EFFECTS__/;

/** The edits that give a function its new signatures. They only add text. */
export function placeSignatures(scope: Scope, signatures: readonly Signature[]): Edit[] {
  const { fn } = scope;
  const isInTypeLiteral = isFunctionValue(fn) && signatures.length > 1;
  if (!signatures.every((signature) => standsAlone(scope, signature, isInTypeLiteral))) throw new Unwritable();
  if (isFunctionValue(fn)) return assertSignatures(scope, signatures);
  if (!isBlockLike(fn.parent) && !ts.isClassLike(fn.parent)) throw new Unwritable();

  const modifiers = (ts.getModifiers(fn) ?? [])
    .filter(({ kind }) => kind !== ts.SyntaxKind.AsyncKeyword)
    .map((modifier) => `${modifier.getText()} `);
  const name = ts.isMethodDeclaration(fn)
    ? `${fn.name.getText()}${fn.questionToken ? "?" : ""}`
    : `function ${fn.name?.text ?? ""}`;
  return [declareAbove(scope, fn, modifiers.join("") + name, signatures)];
}

/** A signature cannot refer to a parameter that it has lost, and a type literal hides the class's `this` type. */
function standsAlone({ fn }: Scope, signature: Signature, isInTypeLiteral: boolean): boolean {
  const types = [
    signature.result,
    ...signature.parameters.map(({ type }) => type),
    ...signature.typeParameters.flatMap(({ constraint }) => constraint ?? []),
  ];
  const isLost = (name: string): boolean =>
    !signature.parameters.some((parameter) => parameter.name === name) &&
    fn.parameters.some(
      (parameter) => name !== "this" && someNode(parameter.name, (node) => ts.isIdentifier(node) && node.text === name),
    );
  const isOutOfReach = (node: ts.Node): boolean =>
    ts.isTypeQueryNode(node)
      ? isLost(node.exprName.getText().replace(/\..*/s, ""))
      : ts.isThisTypeNode(node) && (isInTypeLiteral || !!ts.findAncestor(node, ts.isTypeLiteralNode));
  return types.every((type) => !/\b(?:this|typeof)\b/.test(type) || !someNode(parseType(type), isOutOfReach));
}

/** Puts signatures between a declaration and its doc comment, which then belongs to the first of them. */
export function declareAbove(scope: Scope, declaration: ts.Node, head: string, signatures: readonly Signature[]): Edit {
  const { newline, semicolon } = scope.layout;
  const file = declaration.getSourceFile();
  const comments = ts.getLeadingCommentRanges(file.text, declaration.pos) ?? [];
  const isDirective = ({ pos, end }: ts.CommentRange): boolean => DIRECTIVE.test(file.text.slice(pos, end));
  // A `@ts-` directive reaches past the line comments below it.
  const lastDoc = comments.findLastIndex(
    (comment) => comment.kind === ts.SyntaxKind.MultiLineCommentTrivia && !isDirective(comment),
  );
  const start = comments.slice(lastDoc + 1).find(isDirective)?.pos ?? declaration.getStart();
  const indent = indentAt(file, start);
  const lineBreak = newline + indent;
  const docs = [...docsOfLaterSignatures(scope, signatures, lineBreak), repeatedTagsOf(scope.fn, lineBreak)];
  // This one reaches past a doc comment, so above that it would be left with the first signature alone.
  const unformatted = comments
    .filter(({ pos, end }) => end <= start && file.text.slice(pos, end).includes("prettier-ignore"))
    .map(() => "// prettier-ignore");
  // Without a semicolon, a computed name on the next line would continue the return type.
  const end = head.includes("[") ? ";" : semicolon;
  const print = (signature: Signature): string =>
    scope.directives.carryTo(head + printSignature(scope, signature, ": ", head.length) + end, newline, indent);
  return {
    start,
    end: start,
    text: signatures
      .flatMap((signature, index) => [print(signature), ...unformatted, docs[index]])
      .map((line) => (line ? line + lineBreak : ""))
      .join(""),
  };
}

/** A hover falls back on the first signature's doc comment, but not past a tag such as `@public`, which each needs. */
function docsOfLaterSignatures(
  { fn }: Scope,
  signatures: readonly Signature[],
  lineBreak: string,
): (string | undefined)[] {
  const doc = repeatedTagsOf(fn, lineBreak) && functionDocOf(fn, lineBreak);
  return signatures.slice(1).map(() => doc);
}

/** An arrow function cannot take an overloaded annotation, but it can take an assertion. */
function assertSignatures(scope: Scope, signatures: readonly Signature[]): Edit[] {
  const { newline, indent, step, semicolon } = scope.layout;
  const value = outermostWrapper(scope.fn);
  const [only, ...others] = signatures;
  const lineBreak = newline + indent + step;
  // A hover over a call shows the doc comment of the signature, and no longer that of the variable.
  const doc = functionDocOf(scope.fn, lineBreak);
  const docs = [doc, ...docsOfLaterSignatures(scope, signatures, lineBreak)];
  const print = (signature: Signature, index: number, separator: string, end = ""): string => {
    const text = printSignature(scope, signature, separator).replaceAll("\n", `\n${step}`) + end;
    return (
      (docs[index] ? lineBreak + docs[index] : "") + lineBreak + scope.directives.carryTo(text, newline, indent + step)
    );
  };
  const file = scope.fn.getSourceFile();
  const column = file.getLineAndCharacterOfPosition(value.end).character - indent.length;
  // The assertion comes between the function's last line and the `eslint-disable-line` that was behind it.
  const behind = directiveBehind(file, value.end);
  const type =
    !only || others.length > 0 || behind
      ? ` {${behind ? ` ${behind}` : ""}${signatures.map((signature, index) => print(signature, index, ": ", semicolon)).join("")}${newline}${indent}}`
      : doc || !scope.directives.isEmpty
        ? print(only, 0, " => ")
        : ` ${printSignature(scope, only, " => ", column)}`;
  const [open, close] = ts.isArrowFunction(value) ? ["(", ")"] : ["", ""];
  return [
    { start: value.getStart(), end: value.getStart(), text: open },
    { start: value.end, end: value.end, text: `${close} as${type}` },
  ];
}

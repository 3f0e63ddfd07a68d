import ts from "typescript";
import { isBlockLike, isFunctionValue, outermostWrapper, someNode } from "../../analysis/program/syntax.js";
import { indentAt } from "./layout.js";
import type { Scope } from "./scope.js";
import { printSignature, type Signature } from "./signature.js";
import { parseType, Unwritable, type Edit } from "./type-text.js";

/** A comment that acts on the next line, and so has to stay next to the implementation. */
const DIRECTIVE =
  /^\/[/*]\s*(?:eslint-disable-next-line|@ts-(?:expect-error|ignore)|prettier-ignore|biome-ignore|oxlint-disable-next-line|(?:istanbul|[cv]8) ignore)|__NO_SIDE_EFFECTS__/;

/** Tags that tools read from each signature on its own. */
const REPEATED_TAGS = ["deprecated", "internal", "alpha", "beta", "public", "experimental", "legacy"];

/** The edits that give a function its new signatures. They only add text. */
export function placeSignatures(scope: Scope, signatures: readonly Signature[]): Edit[] {
  const { fn } = scope;
  if (!signatures.every((signature) => standsAlone(scope, signature, isFunctionValue(fn) && signatures.length > 1)))
    throw new Unwritable();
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
  const lineBreak = newline + indentAt(file, start);
  const tags = repeatedDoc(declaration, lineBreak);
  // Without a semicolon, a computed name on the next line would continue the return type.
  const end = head.includes("[") ? ";" : semicolon;
  return {
    start,
    end: start,
    text: signatures
      .map((signature) => `${head}${printSignature(scope, signature, ": ", head.length)}${end}${lineBreak}${tags}`)
      .join(""),
  };
}

function repeatedDoc(declaration: ts.Node, lineBreak: string): string {
  const tags = docTagsOf(declaration).filter(({ tagName }) => REPEATED_TAGS.includes(tagName.text));
  const lines = tags.map(({ tagName, comment }) => {
    const reason =
      tagName.text === "deprecated" ? ts.getTextOfJSDocComment(comment)?.replace(/\s+/g, " ").trim() : undefined;
    return `@${tagName.text}${reason ? ` ${reason}` : ""}`;
  });
  if (lines.length <= 1) return lines.map((line) => `/** ${line} */${lineBreak}`).join("");
  return ["/**", ...lines.map((line) => ` * ${line}`), " */", ""].join(lineBreak);
}

/** The native backend does not translate JSDoc nodes, so the comments are parsed again. */
function docTagsOf(declaration: ts.Node): ts.JSDocTag[] {
  const isDocumented = (node: ts.Node): boolean =>
    ts.isStatement(node) || ts.isClassElement(node) || ts.isPropertyAssignment(node);
  const owner = ts.findAncestor(declaration, isDocumented) ?? declaration;
  const comments = owner.getSourceFile().text.slice(owner.pos, owner.getStart());
  if (!comments.includes("@")) return [];
  const { statements } = ts.createSourceFile("doc.ts", `${comments}function f() {}`, ts.ScriptTarget.Latest, true);
  return statements.flatMap((statement) => ts.getJSDocTags(statement));
}

/** An arrow function cannot take an overloaded annotation, but it can take an assertion. */
function assertSignatures(scope: Scope, signatures: readonly Signature[]): Edit[] {
  const { newline, indent, step, semicolon } = scope.layout;
  const value = outermostWrapper(scope.fn);
  const [only, ...others] = signatures;
  const lineBreak = newline + indent + step;
  const tags = repeatedDoc(scope.fn, lineBreak);
  const members = signatures.map(
    (signature) => `${lineBreak}${tags}${printSignature(scope, signature).replaceAll("\n", `\n${step}`)}${semicolon}`,
  );
  const column = scope.fn.getSourceFile().getLineAndCharacterOfPosition(value.end).character - indent.length;
  const type =
    only && others.length === 0
      ? printSignature(scope, only, " => ", column)
      : `{${members.join("")}${newline}${indent}}`;
  const [open, close] = ts.isArrowFunction(value) ? ["(", ")"] : ["", ""];
  return [
    { start: value.getStart(), end: value.getStart(), text: open },
    { start: value.end, end: value.end, text: `${close} as ${type}` },
  ];
}

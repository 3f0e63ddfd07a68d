import ts from "typescript";
import { type Implementation, outermostWrapper, valueParameters } from "../../../program/syntax/nodes.js";

/** Tags that tools read from each signature on its own. */
const REPEATED_TAGS = ["deprecated", "internal", "alpha", "beta", "public", "experimental", "legacy"];

export function isDocComment(comment: string): boolean {
  return /^\/\*\*(?!\/)/.test(comment);
}

/** The doc comment of a declaration, with `lineBreak` between its lines. */
export function docCommentOf(node: ts.Node, lineBreak: string): string | undefined {
  const { text } = node.getSourceFile();
  // These two also own a comment on the line before them, as in `f(/** … */ a)`.
  const sameLine = ts.isParameter(node) || ts.isExpression(node) ? ts.getTrailingCommentRanges(text, node.pos) : [];
  return [...(sameLine ?? []), ...(ts.getLeadingCommentRanges(text, node.pos) ?? [])]
    .map(({ pos, end }) => text.slice(pos, end))
    .findLast(isDocComment)
    ?.replace(/\r?\n[ \t]*(?=\*)/g, () => `${lineBreak} `);
}

/** What a hover over a call shows. For `const f = () => …` it stands above the statement. */
export function functionDocOf(fn: Implementation, lineBreak: string): string | undefined {
  const owners: ts.Node[] = [fn];
  if (ts.isExpression(fn)) {
    const { parent } = outermostWrapper(fn);
    owners.push(parent);
    if (ts.isVariableDeclaration(parent) && parent.parent.getChildAt(1).pos === parent.pos)
      owners.push(parent.parent.parent);
  }
  return owners.map((owner) => docCommentOf(owner, lineBreak)).find(Boolean);
}

/** A comment with only the tags that each signature needs, if the function has any. */
export function repeatedTagsOf(fn: Implementation, lineBreak: string): string | undefined {
  const lines = tagsOf(fn)
    .filter(({ tagName }) => REPEATED_TAGS.includes(tagName.text))
    .map(({ tagName, comment }) => {
      const reason =
        tagName.text === "deprecated" ? ts.getTextOfJSDocComment(comment)?.replace(/\s+/g, " ").trim() : undefined;
      return `@${tagName.text}${reason ? ` ${reason}` : ""}`;
    });
  if (lines.length <= 1) return lines.map((line) => `/** ${line} */`)[0];
  return ["/**", ...lines.map((line) => ` * ${line}`), " */"].join(lineBreak);
}

/** The names that `@param` tags give to destructured parameters. */
export function documentedNamesOf(fn: Implementation): Map<ts.ParameterDeclaration, string> {
  const parameters = valueParameters(fn);
  const destructured = parameters.filter(({ name }) => !ts.isIdentifier(name));
  if (destructured.length === 0) return new Map();
  // `@param port` above `({ port })` describes the member, not the object.
  const bound = new Set(parameters.flatMap(({ name }) => namesBoundBy(name)));
  const documented = tagsOf(fn).flatMap((tag) => (ts.isJSDocParameterTag(tag) ? tag.name.getText().split(".", 1) : []));
  const spare = [...new Set(documented)].filter((name) => !bound.has(name) && canNameAParameter(name));
  // With fewer names than patterns, nothing says which pattern a name is for.
  if (spare.length < destructured.length) return new Map();
  return new Map(destructured.map((parameter, index) => [parameter, spare[index] ?? ""]));
}

function namesBoundBy(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) =>
    ts.isBindingElement(element) ? [element.propertyName?.getText() ?? [], namesBoundBy(element.name)].flat() : [],
  );
}

function canNameAParameter(name: string): boolean {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, false, undefined, name);
  const kind = scanner.scan();
  const isName = kind === ts.SyntaxKind.Identifier || kind > ts.SyntaxKind.LastFutureReservedWord;
  return isName && scanner.getTokenText() === name && !["arguments", "await", "eval"].includes(name);
}

/** The native backend does not translate JSDoc nodes, so the comment is parsed again. */
function tagsOf(fn: Implementation): readonly ts.JSDocTag[] {
  const comment = functionDocOf(fn, "\n");
  if (!comment?.includes("@")) return [];
  const { statements } = ts.createSourceFile("doc.ts", `${comment}\nfunction f() {}`, ts.ScriptTarget.Latest, true);
  return statements.flatMap((statement) => ts.getJSDocTags(statement));
}

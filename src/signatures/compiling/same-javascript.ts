import ts from "typescript";
import { isFunctionValue, isWrapper } from "../../program/syntax/nodes.js";

/**
 * Whether two files compile to the same JavaScript. An edit to types alone can fail this: without the cast,
 * `f() as number` and a next line `[1, 2].forEach(…)` are one expression.
 */
export function haveSameJavaScript(left: ts.SourceFile, right: ts.SourceFile, options: ts.CompilerOptions): boolean {
  const pairs = matchingNodesOf(left, right);
  // The emitter looks at what is around a function. In CommonJS, `export const f = () => {}` keeps its `const`, and so
  // its name, but under an assertion it becomes `exports.f = () => {}`.
  const rewrapped = pairs?.filter(([one, other]) => isFunctionValue(one) && one.parent.kind !== other.parent.kind);
  const emitted = (node: ts.Node): ts.SourceFile => emitStatementOf(node, options);
  return !!rewrapped?.every(([one, other]) => matchingNodesOf(emitted(one), emitted(other)));
}

/** The pairs of nodes in the edited statements, if the files are the same once their types are erased. */
function matchingNodesOf(left: ts.SourceFile, right: ts.SourceFile): [ts.Node, ts.Node][] | undefined {
  const pairs: [ts.Node, ts.Node][] = [[left, right]];
  for (const [one, other] of pairs) {
    // Most statements of a large file have not been edited.
    if (
      one.kind === other.kind &&
      (ts.isStatement(one) || ts.isClassElement(one)) &&
      one.getFullText(left) === other.getFullText(right)
    )
      continue;
    const [ones, others] = [runtimeChildrenOf(one), runtimeChildrenOf(other)];
    if (one.kind !== other.kind || ones.length !== others.length) return undefined;
    if (ts.isOptionalChain(one) !== ts.isOptionalChain(other) || ownTextOf(one) !== ownTextOf(other)) return undefined;
    ones.forEach((child, index) => pairs.push([child, others[index] ?? other]));
  }
  return pairs;
}

function emitStatementOf(node: ts.Node, options: ts.CompilerOptions): ts.SourceFile {
  const { fileName, impliedNodeFormat } = node.getSourceFile();
  const { ModuleKind } = ts;
  // Under `nodenext` and its like, the format comes from a package.json, which `transpile` does not read.
  const isByPackage = !!options.module && options.module >= ModuleKind.Node16 && options.module <= ModuleKind.NodeNext;
  const module = isByPackage ? (impliedNodeFormat ?? ModuleKind.CommonJS) : options.module;
  const statement = ts.findAncestor(node, ts.isStatement) ?? node;
  const text = ts.transpile(statement.getText(), { ...options, module }, fileName);
  return ts.createSourceFile("emitted.jsx", text, ts.ScriptTarget.Latest, true);
}

function ownTextOf(node: ts.Node): string | undefined {
  return ts.isMemberName(node) || ts.isLiteralExpression(node) ? node.text : undefined;
}

function runtimeChildrenOf(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  ts.forEachChild(node, (child) => {
    while (isWrapper(child)) child = child.expression;
    if (!isErased(child)) children.push(child);
  });
  return children;
}

function isErased(node: ts.Node): boolean {
  if (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)) return !node.body;
  return (
    (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node) && node.kind !== ts.SyntaxKind.NullKeyword) ||
    ts.isTypeParameterDeclaration(node) ||
    ts.isTypeAliasDeclaration(node)
  );
}

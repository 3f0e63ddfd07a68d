import ts from "typescript";
import { memoize } from "../../../program/memoize.js";
import { namesInProgram } from "../../../program/symbols/names.js";
import { isFromDefaultLibrary, symbolAt } from "../../../program/symbols/references.js";
import { contains, hasModifier, isAccess, outermostWrapper } from "../../../program/syntax/nodes.js";
import { isDeclaredName, isOnlyRead, isWritten } from "../../../program/syntax/reads-and-writes.js";

// A tryout starts from a module as its declarations leave it. That is no real state if other code always runs first.

export const MUTATES =
  /\.(?:add|assign|clear|copyWithin|define\w+|delete|fill|pop|push|reverse|set\w*|shift|sort|splice|unshift)$/;

/** Whether code other than `subject` may have changed a variable or a static field before any call of `subject`. */
export function isSetUpElsewhere(program: ts.Program, state: ts.Declaration, subject: ts.Declaration): boolean {
  const changes = usesOf(program, state).filter((use) => mayChangeAt(program, use));
  const uses = new Set(changes.filter((use) => !contains(subject, use)));
  if (isInternal(program, subject)) return uses.size > 0;
  for (const use of uses) {
    const holder = ts.findAncestor(use, isNamedAtTheTop);
    if (!holder || use.getSourceFile() !== state.getSourceFile() || runsAtLoad(use)) return true;
    for (const next of usesOf(program, holder)) uses.add(next);
  }
  return changes.length > 0 && usesOf(program, subject).some(runsAtLoad);
}

/** Only the code beside it can call such a function or make such an instance, and that code may prepare for it. */
export function isInternal(program: ts.Program, declaration: ts.Declaration): boolean {
  const flags = ts.getCombinedModifierFlags(declaration);
  if (ts.isClassElement(declaration))
    return (
      !!(flags & ts.ModifierFlags.NonPublicAccessibilityModifier) ||
      declaration.name?.kind === ts.SyntaxKind.PrivateIdentifier
    );
  const uses = usesOf(program, declaration).filter((use) => !contains(declaration, use));
  const isInvoked = ({ parent }: ts.Node): boolean =>
    ts.isCallOrNewExpression(parent) || ts.isExpressionWithTypeArguments(parent);
  return !(flags & ts.ModifierFlags.Export) && uses.some(isInvoked);
}

const usesOf = memoize((program, declaration: ts.Declaration): readonly ts.Node[] => {
  const name = ts.getNameOfDeclaration(declaration);
  const symbol = name && symbolAt(program, name);
  return (symbol ? namesInProgram(program, name.getText()) : [])
    .filter((use) => !ts.isImportOrExportSpecifier(use.parent) && !ts.isExportAssignment(use.parent))
    .filter((use) => !isDeclaredName(use) && !ts.isPartOfTypeNode(use) && symbolAt(program, use) === symbol)
    .map((use) => (ts.isPropertyAccessExpression(use.parent) && use.parent.name === use ? use.parent : use));
});

function mayChangeAt(program: ts.Program, use: ts.Node): boolean {
  const node = outermostWrapper(use);
  const { parent } = node;
  // `const { units } = registry` gives a part of it another name.
  if (isWritten(node) || (ts.isVariableDeclaration(parent) && runsAtLoad(node))) return true;
  if (ts.isCallExpression(parent) && parent.expression === node)
    return (
      !ts.isPropertyAccessExpression(use) ||
      MUTATES.test(use.getText()) ||
      !isFromDefaultLibrary(program, symbolAt(program, use.name))
    );
  if (isAccess(parent)) return parent.expression === node && mayChangeAt(program, parent);
  const isListed = ts.isCallExpression(parent) && /^Object\.(?:keys|values|entries)$/.test(parent.expression.getText());
  return !isAccess(use) && !isListed && !isOnlyRead(node) && !ts.isForOfStatement(parent);
}

export function isNamedAtTheTop(node: ts.Node): node is ts.Declaration {
  const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  return (
    (ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) &&
    (ts.isSourceFile(statement.parent) || ts.isModuleBlock(statement.parent))
  );
}

/** A callback that is passed there, or a function that is called on the spot, counts too. */
function runsAtLoad(use: ts.Node): boolean {
  return !ts.findAncestor(use, (node) =>
    ts.isPropertyDeclaration(node)
      ? !hasModifier(node, ts.SyntaxKind.StaticKeyword)
      : ts.isFunctionLike(node) && !ts.findAncestor(node, ts.isCallOrNewExpression),
  );
}

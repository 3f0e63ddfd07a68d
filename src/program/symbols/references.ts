import ts from "typescript";
import { memoize } from "../memoize.js";
import type { Name } from "../syntax/file-index.js";
import { enclosingFunction, type Invocation, isHole, outermostWrapper, unwrap } from "../syntax/nodes.js";
import { isDeclaredName, isTested, isWritten } from "../syntax/reads-and-writes.js";
import { namesInProgram, namesWithin } from "./names.js";

export type Variable = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

export function isVariable(node: ts.Node): node is Variable {
  return ts.isVariableDeclaration(node) || ts.isParameter(node) || (ts.isBindingElement(node) && !isHole(node));
}

/** The symbol that a name stands for, past any import or re-export. */
export const symbolAt = memoize((program, name: ts.Node): ts.Symbol | undefined => {
  const checker = program.getTypeChecker();
  const symbol =
    ts.isShorthandPropertyAssignment(name.parent) && name.parent.name === name
      ? checker.getShorthandAssignmentValueSymbol(name.parent)
      : checker.getSymbolAtLocation(name);
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
});

export function declarationAt(program: ts.Program, name: ts.Node): ts.Declaration | undefined {
  return symbolAt(program, name)?.valueDeclaration;
}

/** Whether an identifier could be a variable, as opposed to the name of a property or a label. */
export function isVariableName(name: ts.Node): name is ts.Identifier {
  if (!ts.isIdentifier(name)) return false;
  const { parent } = name;
  if (ts.isPropertyAccessExpression(parent)) return parent.expression === name;
  if (ts.isBindingElement(parent)) return parent.propertyName !== name;
  if (ts.isQualifiedName(parent)) return parent.left === name;
  return !isDeclaredName(name) || isVariable(parent);
}

/** The uses of a variable or function declaration in its own file. */
export const usesInFile = memoize(
  (program, declaration: Variable | ts.FunctionDeclaration): readonly ts.Identifier[] => {
    const { name } = declaration;
    if (!name || !ts.isIdentifier(name)) return [];
    return namesWithin(extentOf(declaration), name.text).filter(
      (use): use is ts.Identifier => use !== name && isVariableName(use) && isSameVariable(program, use, name),
    );
  },
);

/** Not by their symbols, since the name of `constructor(private options)` has that of the field. */
function isSameVariable(program: ts.Program, left: ts.Node, right: ts.Node): boolean {
  return declarationAt(program, left) === declarationAt(program, right);
}

function extentOf(declaration: ts.Declaration): ts.Node {
  const blockScoped = ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.BlockScoped;
  const block = blockScoped ? ts.findAncestor(declaration, ts.isBlock) : undefined;
  return block ?? enclosingFunction(declaration) ?? declaration.getSourceFile();
}

/** The places that assign to a variable or function after its declaration. */
export const reassignmentsOf = memoize((program, declaration: Variable | ts.FunctionDeclaration): readonly Name[] => {
  const { name } = declaration;
  if (!name || !ts.isIdentifier(name) || ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Constant) return [];
  const scope = extentOf(declaration);
  const isGlobal = ts.isSourceFile(scope) && !ts.isExternalModule(scope);
  const isInNamespace = ts.isSourceFile(scope) && !!ts.findAncestor(declaration, ts.isModuleBlock);
  const reachableByName = isGlobal || isInNamespace;
  const candidates = reachableByName ? namesInProgram(program, name.text) : namesWithin(scope, name.text);
  return candidates.filter(
    (use) =>
      use !== name &&
      (reachableByName || isVariableName(use)) &&
      (isWritten(use) ||
        isRedeclaration(use) ||
        (ts.isPropertyAccessExpression(use.parent) && use.parent.name === use && isWritten(use.parent))) &&
      isSameVariable(program, use, name),
  );
});

function isRedeclaration(name: Name): boolean {
  return (ts.isVariableDeclaration(name.parent) || ts.isBindingElement(name.parent)) && name.parent.name === name;
}

export function isReassigned(program: ts.Program, declaration: Variable | ts.FunctionDeclaration): boolean {
  return reassignmentsOf(program, declaration).length > 0;
}

export function isWrittenByClosure(program: ts.Program, variable: Variable): boolean {
  const owner = enclosingFunction(variable);
  return reassignmentsOf(program, variable).some((write) => enclosingFunction(write) !== owner);
}

/** Whether a value goes into a variable that the code then tests. */
export function isTestedLater(program: ts.Program, value: ts.Node): boolean {
  const { parent } = outermostWrapper(value);
  return ts.isVariableDeclaration(parent) && usesInFile(program, parent).some(isTested);
}

/** The expression that a variable always holds. */
export function constantValueOf(program: ts.Program, name: ts.Identifier): ts.Expression | undefined {
  const declaration = declarationAt(program, name);
  if (!declaration || !ts.isVariableDeclaration(declaration) || isReassigned(program, declaration)) return undefined;
  return declaration.initializer;
}

export function isFromDefaultLibrary(program: ts.Program, symbol: ts.Symbol | undefined): boolean {
  return !!symbol?.declarations?.some((declaration) => program.isSourceFileDefaultLibrary(declaration.getSourceFile()));
}

/** `"Object.freeze"` for a call of that built-in, if it is one of `names`. */
export function builtInCalled(program: ts.Program, call: Invocation, names: readonly string[]): string | undefined {
  return builtInNamed(program, call.expression, names);
}

/** The checker is asked only if the text is one of `names`. */
export function builtInNamed(program: ts.Program, value: ts.Expression, names: readonly string[]): string | undefined {
  const root = ts.isPropertyAccessExpression(value) ? value.expression : value;
  if (!ts.isIdentifier(root)) return undefined;
  const name = ts.isPropertyAccessExpression(value) ? `${root.text}.${value.name.text}` : root.text;
  return names.includes(name) && isFromDefaultLibrary(program, symbolAt(program, root)) ? name : undefined;
}

const WRITERS = [
  ...["Object.assign", "Object.defineProperty", "Object.defineProperties"],
  ...["Reflect.set", "Reflect.defineProperty", "Reflect.deleteProperty"],
];

/** The object that a built-in such as `Object.assign` writes to. */
export function objectWrittenBy(program: ts.Program, call: ts.Node): ts.Expression | undefined {
  const target = ts.isCallExpression(call) && builtInCalled(program, call, WRITERS) ? call.arguments[0] : undefined;
  return target && !ts.isObjectLiteralExpression(unwrap(target)) ? unwrap(target) : undefined;
}

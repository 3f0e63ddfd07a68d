import ts from "typescript";
import { getOrCreate, memoize } from "../../../program/memoize.js";
import { namesWithin } from "../../../program/symbols/names.js";
import { declarationAt, isVariable, isVariableName } from "../../../program/symbols/references.js";
import { nodesWithin } from "../../../program/syntax/file-index.js";
import {
  isClosure,
  isEquality,
  isLogical,
  isNegation,
  isWrapper,
  scopeOf,
  valueParameters,
} from "../../../program/syntax/nodes.js";
import { isOnlyRead, isWritten } from "../../../program/syntax/reads-and-writes.js";

/** A parameter, variable or function that a body declares. */
export interface Local {
  readonly declaration: ts.Declaration;
  readonly isHoisted: boolean;
  isReassigned: boolean;
  isWrittenByClosure: boolean;
  /** Other code may assign to it from the start: a hoisted function, or another file. */
  isAlwaysWritable: boolean;
  /** From this position on, a closure exists that may change the object in this variable. */
  leaksFrom: number;
}

interface Captures {
  readonly captured: Set<Local>;
  /** The captured variables whose object the closure may change or pass on. */
  readonly leaked: Set<Local>;
  readonly assigned: Set<Local>;
}

export interface Locals {
  readonly byName: ReadonlyMap<ts.Node, Local>;
  readonly closures: ReadonlyMap<ts.Node, Captures>;
  /** The variables of a block, by the last of its statements that needs them. */
  readonly lastUsedIn: ReadonlyMap<ts.Node, readonly Local[]>;
  /** `eval` and `with` can reach any variable, and `arguments` any parameter's object. */
  readonly hasEval: boolean;
  readonly hasArguments: boolean;
}

export const localsOf = memoize((program, scope: ts.Node): Locals => {
  const declarations = namesDeclaredIn(scope);
  const byName = new Map<ts.Node, Local>();
  const byFirstDeclaration = new Map<ts.Node | undefined, Local>();
  for (const name of declarations) {
    const first = declarationAt(program, name);
    const declaration = name.parent as ts.Declaration;
    const redeclared = byFirstDeclaration.get(first);
    const local = redeclared ?? newLocal(declaration);
    if (redeclared && isVariable(declaration)) local.isReassigned = true;
    if (first) byFirstDeclaration.set(first, local);
    byName.set(name, local);
  }

  const uses = [...new Set(declarations.map(({ text }) => text))].flatMap((text) => namesWithin(scope, text));
  const closures = new Map<ts.Node, Captures>();
  for (const name of uses) {
    const local =
      isVariableName(name) && !byName.has(name) ? byFirstDeclaration.get(declarationAt(program, name)) : undefined;
    if (!local) continue;
    byName.set(name, local);
    const closureNode = outermostClosureAround(name, scope);
    const written = isWritten(name);
    local.isReassigned ||= written;
    if (!closureNode) continue;
    local.isWrittenByClosure ||= written;
    const closure = getOrCreate(closures, closureNode, () => ({
      captured: new Set<Local>(),
      leaked: new Set<Local>(),
      assigned: new Set<Local>(),
    }));
    closure.captured.add(local);
    if (written) closure.assigned.add(local);
    local.isAlwaysWritable ||= written && ts.isStatement(closureNode);
    if (!isOnlyRead(name)) closure.leaked.add(local);
  }
  for (const [node, { leaked }] of closures) {
    for (const local of leaked) {
      local.leaksFrom = Math.min(local.leaksFrom, ts.isExpression(node) ? node.pos : 0);
    }
  }
  const mentions = (text: string): boolean => namesWithin(scope, text).some(isVariableName);
  const hasWith = nodesWithin(scope, ts.SyntaxKind.WithStatement).length > 0;
  const lastUsedIn = lastUses(byName, closures);
  return { byName, closures, lastUsedIn, hasEval: hasWith || mentions("eval"), hasArguments: mentions("arguments") };
});

function lastUses(byName: Locals["byName"], closures: Locals["closures"]): Locals["lastUsedIn"] {
  // A closure may read a variable at any later point, and so may a test of a condition that is kept in a constant.
  const kept = new Set([...closures.values()].flatMap(({ captured }) => [...captured]));
  const lastNames = new Map<Local, ts.Node>();
  for (const [name, local] of byName) {
    if (isInKeptCondition(name)) kept.add(local);
    if (name.pos >= (lastNames.get(local)?.pos ?? 0)) lastNames.set(local, name);
  }
  const lastUsedIn = new Map<ts.Node, Local[]>();
  for (const [local, name] of lastNames) {
    if (local.isHoisted || kept.has(local)) continue;
    const block = ts.findAncestor(local.declaration, (node) => ts.isBlock(node) || ts.isSourceFile(node));
    const statement = block && ts.findAncestor(name, ({ parent }) => parent === block);
    if (statement) getOrCreate(lastUsedIn, statement, () => []).push(local);
  }
  return lastUsedIn;
}

/** `other` in `const wanted = other !== undefined`. */
function isInKeptCondition(name: ts.Node): boolean {
  let { parent } = name;
  while (isOperator(parent)) parent = parent.parent;
  return ts.isVariableDeclaration(parent) && parent.name !== name;
}

function isOperator(node: ts.Node): boolean {
  const isComparison = ts.isBinaryExpression(node) && isEquality(node.operatorToken.kind);
  return isComparison || isLogical(node) || isNegation(node) || ts.isTypeOfExpression(node) || isWrapper(node);
}

function newLocal(declaration: ts.Declaration): Local {
  const root = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  const isHoisted = ts.isVariableDeclarationList(root.parent) && !(root.parent.flags & ts.NodeFlags.BlockScoped);
  const isExported = !!(ts.getCombinedModifierFlags(root) & ts.ModifierFlags.Export);
  const scope = scopeOf(root);
  const isGlobal = ts.isSourceFile(scope) && !ts.isExternalModule(scope);
  const isAlwaysWritable =
    (isGlobal || (isExported && ts.isModuleDeclaration(scope))) &&
    !(ts.getCombinedNodeFlags(root) & ts.NodeFlags.Constant);
  return {
    declaration,
    isHoisted,
    isReassigned: isAlwaysWritable,
    isWrittenByClosure: isAlwaysWritable,
    isAlwaysWritable,
    leaksFrom: isExported || isGlobal ? 0 : Infinity,
  };
}

function namesDeclaredIn(scope: ts.Node): ts.Identifier[] {
  const { Parameter, VariableDeclaration, BindingElement, FunctionDeclaration } = ts.SyntaxKind;
  return [Parameter, VariableDeclaration, BindingElement, FunctionDeclaration]
    .flatMap((kind) => nodesWithin(scope, kind) as readonly ts.NamedDeclaration[])
    .filter(
      (node) =>
        scopeOf(node) === scope && node !== scope && !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient),
    )
    .flatMap(({ name }) => (name && ts.isIdentifier(name) && name.text !== "this" ? name : []))
    .sort((left, right) => left.pos - right.pos);
}

function outermostClosureAround(name: ts.Node, scope: ts.Node): ts.Node | undefined {
  let closure: ts.Node | undefined;
  for (let node = name.parent; node !== scope; node = node.parent) if (isClosure(node)) closure = node;
  return closure;
}

export function parametersOf(scope: ts.Node): readonly ts.ParameterDeclaration[] {
  return ts.isFunctionLike(scope) ? valueParameters(scope) : [];
}

/** What runs in a scope: a body, the statements of a file or namespace, or the initializers of a class. */
export function codeOf(scope: ts.Node): readonly (ts.Statement | ts.Expression)[] {
  if (ts.isSourceFile(scope)) return scope.statements;
  if (ts.isClassLike(scope)) {
    const blocks = scope.members.filter(ts.isClassStaticBlockDeclaration).map(({ body }) => body);
    return [...scope.members.filter(ts.isPropertyDeclaration).flatMap((each) => each.initializer ?? []), ...blocks];
  }
  const { body } = scope as { body?: ts.Node };
  if (body && ts.isModuleBlock(body)) return body.statements;
  return body && (ts.isBlock(body) || ts.isExpression(body)) ? [body] : [];
}

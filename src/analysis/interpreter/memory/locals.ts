import ts from "typescript";
import { getOrCreate, memoize } from "../../../program/memoize.js";
import { declarationAt, isVariable, isVariableName } from "../../../program/symbols/references.js";
import {
  hasModifier,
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
  const { declarations, uses, hasWith } = scan(scope);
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

  const declaredTexts = new Set(declarations.map(({ text }) => text));
  const closures = new Map<ts.Node, Captures>();
  for (const [name, closureNode] of uses) {
    const local = declaredTexts.has(name.text) ? byFirstDeclaration.get(declarationAt(program, name)) : undefined;
    if (!local) continue;
    byName.set(name, local);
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
  const mentions = (text: string): boolean => uses.some(([name]) => name.text === text);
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

interface Scan {
  readonly declarations: ts.Identifier[];
  /** Each use of a name, with the outermost closure around it. */
  readonly uses: [ts.Identifier, ts.Node | undefined][];
  hasWith: boolean;
}

function scan(scope: ts.Node): Scan {
  const found: Scan = { declarations: [], uses: [], hasWith: false };
  // A stack of its own, since a long chain of operators nests as deep as it is long.
  const pending: [ts.Node, ts.Node | undefined][] = [...parametersOf(scope), ...codeOf(scope)]
    .reverse()
    .map((node) => [node, undefined]);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, closure] = next;
    if (ts.isIdentifier(node)) {
      const declaresVariable = isVariable(node.parent) && node.parent.name === node;
      if (declaresVariable && !closure) found.declarations.push(node);
      else if (!declaresVariable && isVariableName(node)) found.uses.push([node, closure]);
    } else if (isRunTimeCode(node)) {
      if (!closure && ts.isFunctionDeclaration(node) && node.name) found.declarations.push(node.name);
      found.hasWith ||= ts.isWithStatement(node);
      const around = closure ?? (isClosure(node) ? node : undefined);
      const children: ts.Node[] = [];
      ts.forEachChild(node, (child) => void children.push(child));
      for (const child of children.reverse()) pending.push([child, around]);
    }
  }
  return found;
}

function isRunTimeCode(node: ts.Node): boolean {
  if (ts.isTypeNode(node)) return ts.isExpressionWithTypeArguments(node);
  return !ts.isImportDeclaration(node) && !hasModifier(node, ts.SyntaxKind.DeclareKeyword);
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

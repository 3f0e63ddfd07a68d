import ts from "typescript";
import type { Variable } from "../../../program/symbols/references.js";
import { isAssignment, isHole } from "../../../program/syntax/nodes.js";
import * as Kind from "../../../program/types/kinds.js";
import { GiveUp, type Steps, Thrown } from "../tryout.js";
import { force, isOfKind } from "../values/lazy.js";
import { orUnknownAt } from "../values/libraries.js";
import { entriesOf, itemsOf, readKey } from "../values/properties.js";
import { traitsOf } from "../values/traits.js";
import { assign, compute, holds } from "./expressions.js";
import { makeClass, nameOf } from "./functions.js";
import { areEqual } from "./operators.js";
import { Environment } from "./scopes.js";

/** A `return`, `break` or `continue` that is under way. */
export interface Jump {
  readonly node: ts.Node;
  readonly value?: unknown;
}

type Ending = Steps<Jump | undefined>;

export function* perform(scope: Environment, node: ts.Statement): Ending {
  scope.tryout.beginStatement();
  if (ts.isBlock(node)) return yield* performAll(scope.enter(node), node.statements);
  if (ts.isReturnStatement(node)) return { node, value: node.expression && (yield* compute(scope, node.expression)) };
  if (ts.isIfStatement(node)) {
    const branch = (yield* holds(scope, node.expression)) ? node.thenStatement : node.elseStatement;
    return branch && (yield* perform(scope, branch));
  }
  if (ts.isBreakOrContinueStatement(node)) return { node };
  if (ts.isThrowStatement(node)) throw new Thrown(yield* compute(scope, node.expression));
  if (ts.isTryStatement(node)) return yield* performTry(scope, node);
  if (ts.isIterationStatement(node, false) || ts.isSwitchStatement(node) || ts.isLabeledStatement(node)) {
    const jump = yield* ts.isSwitchStatement(node)
      ? performSwitch(scope, node)
      : ts.isLabeledStatement(node)
        ? perform(scope, node.statement)
        : performLoop(scope, node);
    return jump && ts.isBreakStatement(jump.node) && targetOf(jump.node) === node ? undefined : jump;
  }
  if (ts.isExpressionStatement(node)) {
    const { skips } = scope.tryout;
    yield* compute(scope, node.expression);
    if (scope.tryout.skips > skips && !isAssignment(node.expression))
      throw new GiveUp("A call that may be there to throw");
  } else if (ts.isVariableStatement(node)) yield* declareAll(scope, node.declarationList);
  else if (ts.isClassDeclaration(node)) scope.variables.set(node, yield* makeClass(scope, node));
  else if (!ts.isDeclarationStatement(node) && !ts.isEmptyStatement(node)) throw new GiveUp("An unknown statement");
  return undefined;
}

function* performAll(scope: Environment, statements: readonly ts.Statement[]): Ending {
  for (const statement of statements) {
    const jump = yield* perform(scope, statement);
    if (jump) return jump;
  }
  return undefined;
}

function targetOf(jump: ts.BreakOrContinueStatement): ts.Node | undefined {
  const { label } = jump;
  const labelled =
    label &&
    ts.findAncestor(
      jump,
      (node): node is ts.LabeledStatement => ts.isLabeledStatement(node) && node.label.text === label.text,
    );
  if (labelled) return ts.isBreakStatement(jump) ? labelled : labelled.statement;
  return ts.findAncestor(
    jump,
    (node) => ts.isIterationStatement(node, false) || (ts.isSwitchStatement(node) && ts.isBreakStatement(jump)),
  );
}

function* declareAll(scope: Environment, list: ts.VariableDeclarationList): Steps<void> {
  if (list.flags & ts.NodeFlags.Using) throw new GiveUp("A resource");
  for (const declaration of list.declarations)
    if (declaration.initializer ?? list.flags & ts.NodeFlags.BlockScoped)
      yield* bindTo(scope, declaration, declaration.initializer && (yield* compute(scope, declaration.initializer)));
}

/** Gives a variable, a parameter or an element of a pattern its value. */
export function* bindTo(scope: Environment, target: Variable, passed: unknown): Steps<void> {
  const { tryout } = scope;
  const { name } = target;
  const fallback = ts.isVariableDeclaration(target) ? undefined : target.initializer;
  const value = fallback && isOfKind(passed, Kind.UNDEFINED) ? yield* compute(scope, fallback) : passed;
  if (ts.isIdentifier(name)) {
    scope.declare(target, value);
    return;
  }
  const isList = ts.isArrayBindingPattern(name);
  const owner = isList
    ? orUnknownAt(tryout, name, () => (traitsOf(force(value))?.isForeign ? value : [...itemsOf(tryout, value, name)]))
    : value;
  const taken: PropertyKey[] = [];
  for (const [index, element] of name.elements.entries()) {
    if (isHole(element)) continue;
    const key = isList ? String(index) : yield* nameOf(scope, element.propertyName ?? (element.name as ts.Identifier));
    const rest = (): unknown =>
      isList
        ? [...itemsOf(tryout, owner, name)].slice(index)
        : Object.fromEntries(entriesOf(owner).filter(([each]) => !taken.includes(each)));
    yield* bindTo(
      scope,
      element,
      element.dotDotDotToken
        ? orUnknownAt(tryout, element.name, rest)
        : readKey(tryout, owner, () => key, element.name, true),
    );
    taken.push(key);
  }
}

function* performLoop(outer: Environment, loop: ts.IterationStatement): Ending {
  const { tryout } = outer;
  let scope = outer.enter(loop);
  const head = ts.isForStatement(loop) ? loop : undefined;
  const each = ts.isForOfStatement(loop) || ts.isForInStatement(loop) ? loop : undefined;
  const condition = ts.isWhileStatement(loop) || ts.isDoStatement(loop) ? loop.expression : head?.condition;
  if (head?.initializer)
    yield* ts.isVariableDeclarationList(head.initializer)
      ? declareAll(scope, head.initializer)
      : compute(scope, head.initializer);
  const list = each && (yield* compute(scope, each.expression));
  const items =
    each &&
    (ts.isForOfStatement(each)
      ? itemsOf(tryout, list, each.expression)
      : entriesOf(list)
          .flatMap(([key]) => (typeof key === "string" ? key : []))
          .values());

  for (let isFirst = true; ; isFirst = false) {
    if (each && items) {
      const next = items.next();
      if (tryout.noteOutcome(each, !!next.done)) return undefined;
      const item = ts.isForOfStatement(each) && each.awaitModifier ? yield next.value : next.value;
      const [variable] = ts.isVariableDeclarationList(each.initializer) ? each.initializer.declarations : [];
      yield* variable ? bindTo(scope, variable, item) : assign(scope, each.initializer as ts.Expression, item);
    } else if (condition && !(isFirst && ts.isDoStatement(loop)) && !(yield* holds(scope, condition))) return undefined;
    const jump = yield* perform(scope, loop.statement);
    if (jump && !(ts.isContinueStatement(jump.node) && targetOf(jump.node) === loop)) return jump;
    // A closure keeps the variables of its own pass.
    const { variables } = scope;
    scope = outer.enter(loop);
    for (const [variable, value] of variables) scope.variables.set(variable, value);
    if (head?.incrementor) yield* compute(scope, head.incrementor);
  }
}

function* performSwitch(outer: Environment, { expression, caseBlock }: ts.SwitchStatement): Ending {
  const value = yield* compute(outer, expression);
  const scope = outer.enter(caseBlock);
  const { clauses } = caseBlock;
  let start = clauses.findIndex(ts.isDefaultClause);
  for (const [index, clause] of clauses.entries()) {
    if (ts.isDefaultClause(clause)) continue;
    if (!scope.tryout.noteOutcome(clause, areEqual(value, yield* compute(scope, clause.expression), true))) continue;
    start = index;
    break;
  }
  return start < 0
    ? undefined
    : yield* performAll(
        scope,
        clauses.slice(start).flatMap(({ statements }) => statements),
      );
}

function* performTry(scope: Environment, { tryBlock, catchClause, finallyBlock }: ts.TryStatement): Ending {
  const { tryout } = scope;
  tryout.openTryBlocks += Number(!!catchClause);
  let outcome = yield* caught(perform(scope, tryBlock));
  tryout.openTryBlocks -= Number(!!catchClause);
  if (catchClause && tryout.noteOutcome(catchClause, outcome instanceof Thrown)) {
    const inner = scope.enter(catchClause);
    if (catchClause.variableDeclaration)
      yield* bindTo(inner, catchClause.variableDeclaration, (outcome as Thrown).value);
    outcome = yield* caught(perform(inner, catchClause.block));
  }
  const ending = (finallyBlock && (yield* perform(scope, finallyBlock))) ?? outcome;
  if (ending instanceof Thrown) throw ending;
  return ending;
}

function* caught(steps: Ending): Steps<Jump | Thrown | undefined> {
  try {
    return yield* steps;
  } catch (error) {
    if (error instanceof Thrown) return error;
    throw error;
  }
}

import ts from "typescript";
import { BOUNDS } from "../../program/bounds.js";
import { continuationOf, memoCallbackOf } from "../../program/functions/callbacks.js";
import { functionsCalledBy, likelyCalleeOf } from "../../program/functions/callees.js";
import { getOrCreate } from "../../program/memoize.js";
import { conditionsOver } from "../../program/symbols/dependencies.js";
import { namesWithin } from "../../program/symbols/names.js";
import { declarationAt, isVariable, reassignmentsOf, type Variable } from "../../program/symbols/references.js";
import {
  accessedName,
  boundName,
  enclosingFunction,
  type Implementation,
  isAccess,
  isAssignment,
  isFunctionValue,
  isLogical,
  outermostWrapper,
  propertyNameText,
  scopeOf,
  unwrap,
  valueParameters,
} from "../../program/syntax/nodes.js";
import { isWritten } from "../../program/syntax/reads-and-writes.js";
import { cannotReturnAnOutput, exitsOf } from "../../program/syntax/return-values.js";
import type { Input, Slice } from "./slices.js";

const { SyntaxKind } = ts;

/** Stands for all members of a value at once. */
export const EVERY_MEMBER = "*";

/** A member of some value, or the value itself. */
export type Member = string | undefined;

/** Works back from some expressions to where their values come from. */
export class Slicer implements Slice {
  isCutShort = false;
  spellsAbsence = false;
  readonly members = new Set<Member>();
  readonly passed: Input[] = [];
  readonly conditions = new Set<ts.Node>();
  readonly calls = new Map<Implementation, ts.CallExpression[]>();
  private readonly asked = new Map<ts.Node, Member[]>();
  private readonly pending: [ts.Node, Member][] = [];

  constructor(
    protected readonly program: ts.Program,
    readonly fn: Implementation,
    private readonly subject: Member,
  ) {}

  run(roots: Iterable<ts.Node>): Slice {
    for (const root of roots) this.follow(root, this.subject);
    for (const [node, member] of this.pending) {
      this.isCutShort ||= this.pending.length > BOUNDS.sliceSize;
      if (this.isCutShort) break;
      if (isVariable(node)) this.visitVariable(node, member);
      else if (ts.isBlock(node)) this.visitBody(node, member);
      else this.visitValue(unwrap(node as ts.Expression), member);
    }
    return this;
  }

  /** No node stands for an `undefined` that is left unsaid, as after `let rows;`. */
  protected follow(node: ts.Node | undefined, member: Member): void {
    if (!node) {
      this.spellsAbsence ||= member === undefined;
      return;
    }
    const members = getOrCreate(this.asked, node, () => []);
    if (members.includes(member)) return;
    members.push(member);
    this.pending.push([node, member]);
  }

  protected noteCondition(condition: ts.Node): void {
    this.conditions.add(condition);
  }

  private noteConditionsOver(node: ts.Node): void {
    for (const condition of conditionsOver(node)) this.noteCondition(condition);
    // A closure that is not made writes nothing.
    const closure = enclosingFunction(node);
    if (closure && isFunctionValue(closure) && closure !== this.fn && !this.calls.has(closure))
      this.noteConditionsOver(closure);
  }

  private visitBody(body: ts.Block, member: Member): void {
    const { jumps, mayEnd } = exitsOf(body);
    if (mayEnd) this.follow(undefined, member);
    for (const jump of jumps) {
      if (member !== EVERY_MEMBER) this.noteConditionsOver(jump);
      if (ts.isReturnStatement(jump)) this.follow(jump.expression, member);
    }
  }

  protected visitValue(node: ts.Expression, member: Member): void {
    if (ts.isOptionalChain(node)) {
      this.follow(undefined, member);
      this.noteCondition(node.expression);
    }
    if (ts.isIdentifier(node)) {
      const declaration = node.text === "undefined" ? undefined : declarationAt(this.program, node);
      if (node.text === "undefined" || (declaration && isVariable(declaration))) this.follow(declaration, member);
    } else if (ts.isCallExpression(node)) {
      this.visitCall(node, member);
    } else if (isAccess(node)) {
      this.visitRead(node, node.expression, accessedName(node), member);
    } else if (ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node)) {
      if (member !== undefined) this.visitLiteral(node, member);
    } else if (ts.isAwaitExpression(node) || ts.isSpreadElement(node)) {
      this.follow(node.expression, member);
    } else if (ts.isConditionalExpression(node)) {
      this.noteCondition(node.condition);
      this.follow(node.whenTrue, member);
      this.follow(node.whenFalse, member);
    } else if (ts.isBinaryExpression(node)) {
      this.visitOperands(node, member);
    } else if (ts.isVoidExpression(node) || node.kind === SyntaxKind.NullKeyword) {
      this.follow(undefined, member);
    }
  }

  private visitOperands(node: ts.BinaryExpression, member: Member): void {
    const { kind } = node.operatorToken;
    const mayKeepLeft = isLogical(node) || (isAssignment(node) && kind !== SyntaxKind.EqualsToken);
    if (mayKeepLeft || kind === SyntaxKind.EqualsToken || kind === SyntaxKind.CommaToken)
      this.follow(node.right, member);
    if (!mayKeepLeft) return;
    this.noteCondition(node.left);
    const keepsFalsy = kind === SyntaxKind.AmpersandAmpersandToken || kind === SyntaxKind.AmpersandAmpersandEqualsToken;
    // `rows ?? []` is not absent for its left side, and `wanted && row` has no members from it.
    if (keepsFalsy === (member === undefined)) this.follow(node.left, member);
  }

  private visitLiteral(literal: ts.ObjectLiteralExpression | ts.ArrayLiteralExpression, member: string): void {
    const parts: readonly (ts.ObjectLiteralElementLike | ts.Expression)[] = ts.isArrayLiteralExpression(literal)
      ? literal.elements
      : literal.properties;
    let isListed = false;
    for (const [index, part] of parts.entries()) {
      if (ts.isSpreadAssignment(part) || ts.isSpreadElement(part)) {
        this.follow(part.expression, member);
        continue;
      }
      const name = ts.isExpression(part) ? String(index) : propertyNameText(part.name);
      if (member === EVERY_MEMBER && !isInferredAsArray(literal)) this.members.add(name);
      if (name !== member) continue;
      isListed = true;
      if (ts.isPropertyAssignment(part)) this.follow(part.initializer, undefined);
      else if (ts.isShorthandPropertyAssignment(part)) this.follow(part.name, undefined);
      else if (ts.isExpression(part)) this.follow(ts.isOmittedExpression(part) ? undefined : part, undefined);
    }
    // After `[...rows]`, any element may be there.
    this.spellsAbsence ||= !isListed && !parts.some(ts.isSpreadElement);
  }

  /** The interpreter follows one level of properties, so it knows nothing of the members of `owner.name`. */
  private visitRead(read: ts.Node, owner: ts.Node, name: Member, member: Member): void {
    if (name === undefined || member !== undefined) this.noteCondition(owner);
    else this.follow(owner, name);
    if (name === undefined) this.visitEntryOf(owner);
    else this.visitWritesTo(name, scopeOf(read), member);
  }

  /** Any other use of a table may be what fills in the entry that is read. */
  private visitEntryOf(table: ts.Node): void {
    const name = ts.isPropertyAccessExpression(table) ? table.name : table;
    if (ts.isMemberName(name)) for (const use of namesWithin(scopeOf(table), name.text)) this.noteConditionsOver(use);
  }

  /** By name, since the object may have several. */
  private visitWritesTo(name: string, scope: ts.Node, member: Member): void {
    if (ts.isSourceFile(scope)) return;
    for (const { parent } of namesWithin(scope, name))
      if (isAccess(parent) && accessedName(parent) === name && isWritten(parent)) this.visitWrite(parent, member);
  }

  private visitWrite(target: ts.Node, member: Member): void {
    const { parent } = outermostWrapper(target);
    this.noteConditionsOver(target);
    if (isAssignment(parent)) {
      this.follow(parent.right, member);
      if (parent.operatorToken.kind !== SyntaxKind.EqualsToken) this.noteCondition(target);
    } else if (ts.isVariableDeclaration(parent)) {
      this.follow(parent.initializer, member);
    } else if (ts.isDeleteExpression(parent)) {
      this.spellsAbsence = true;
    } else if (!ts.isPrefixUnaryExpression(parent) && !ts.isPostfixUnaryExpression(parent)) {
      // A pattern may take its value from anywhere.
      this.isCutShort = true;
    }
  }

  private visitVariable(variable: Variable, member: Member): void {
    const { program } = this;
    for (const target of reassignmentsOf(program, variable)) this.visitWrite(target, member);
    if (member !== undefined) this.visitMemberWrites(variable, member);
    if (variable.initializer) this.follow(variable.initializer, member);
    if (ts.isVariableDeclaration(variable)) {
      const isUnset = !variable.initializer && ts.isVariableStatement(variable.parent.parent);
      if (isUnset && !(ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Constant)) this.follow(undefined, member);
      // A `var` outlives the branch that declares it.
      if (!(ts.getCombinedNodeFlags(variable) & ts.NodeFlags.BlockScoped)) this.visitWrite(variable, member);
      return;
    }
    if (variable.initializer) this.noteCondition(variable);
    if (ts.isParameter(variable)) this.visitParameter(variable, member);
    else if (!variable.dotDotDotToken) this.visitRead(variable, variable.parent.parent, boundName(variable), member);
    else if (member !== undefined) this.visitRest(variable, member);
  }

  private visitRest(rest: ts.BindingElement, member: string): void {
    this.spellsAbsence = true;
    this.follow(rest.parent.parent, member);
  }

  private visitMemberWrites({ name }: Variable, member: string): void {
    const scope = enclosingFunction(name);
    if (!scope || !ts.isIdentifier(name)) return;
    for (const use of namesWithin(scope, name.text)) {
      const { parent } = outermostWrapper(use);
      if (!isAccess(parent) || !isWritten(parent)) continue;
      if (member === EVERY_MEMBER) this.members.add(accessedName(parent));
      else if (accessedName(parent) === member) this.visitWrite(parent, undefined);
    }
    if (member !== EVERY_MEMBER) this.visitWritesTo(member, scope, undefined);
  }

  private visitParameter(parameter: ts.ParameterDeclaration, member: Member): void {
    if (parameter.parent === this.fn) this.passed.push({ parameter, property: member });
    for (const call of this.calls.get(parameter.parent as Implementation) ?? [])
      this.followArgument(call, parameter, member);
  }

  private followArgument(call: ts.CallExpression, parameter: ts.ParameterDeclaration, member: Member): void {
    const argument = argumentOf(call, parameter);
    if (argument || !parameter.initializer) this.follow(argument, member);
  }

  private visitCall(call: ts.CallExpression, member: Member): void {
    const callee = unwrap(call.expression);
    const method = isAccess(callee) ? accessedName(callee) : undefined;
    // `Object.freeze(result)` and `load().then((row) => result)` hand a result through.
    if (isAccess(callee) && ts.isIdentifier(callee.expression) && /^(?:Object|Promise)$/.test(callee.expression.text)) {
      if (call.arguments.length === 0) this.follow(undefined, member);
      for (const argument of call.arguments) this.follow(argument, member);
      return;
    }
    if (isAccess(callee) && method === "get") this.visitEntryOf(callee.expression);
    if (isAccess(callee) && method === "finally") this.follow(callee.expression, member);
    const callback = continuationOf(call) ?? memoCallbackOf(call);
    if (callback) this.enter(call, callback, member);
    for (const delegate of this.delegatesOf(call)) this.enter(call, delegate, member);
  }

  /** The type of a receiver is dear, so the name of a method decides unless it is shared and the values matter. */
  protected delegatesOf(call: ts.CallExpression): readonly Implementation[] {
    const { program } = this;
    const named = functionsCalledBy(program, call);
    const builders = named?.length === 1 ? named : named?.filter((fn) => !cannotReturnAnOutput(program, fn));
    if (builders && (builders.length === 0 || this.subject === EVERY_MEMBER)) return builders;
    const delegate = likelyCalleeOf(program, call);
    return delegate ? [delegate] : [];
  }

  private enter(call: ts.CallExpression, callee: Implementation, member: Member): void {
    getOrCreate(this.calls, callee, () => []).push(call);
    for (const parameter of valueParameters(callee))
      for (const asked of [...(this.asked.get(parameter) ?? [])]) this.followArgument(call, parameter, asked);
    this.follow(callee.body, member);
  }
}

/** What a parameter gets at a call. For the callback of `promise.then`, that is the promise. */
function argumentOf(call: ts.CallExpression, parameter: ts.ParameterDeclaration): ts.Expression | undefined {
  const isCallback = outermostWrapper(parameter.parent).parent === call && isAccess(call.expression);
  return isCallback ? call.expression.expression : call.arguments[valueParameters(parameter.parent).indexOf(parameter)];
}

/** Without an annotation or `as const`, `return [head, body]` is no tuple, and so has no elements to speak of. */
function isInferredAsArray(literal: ts.Expression): boolean {
  const { parent } = literal;
  const isBare =
    ts.isReturnStatement(parent) || ts.isArrowFunction(parent) || (ts.isVariableDeclaration(parent) && !parent.type);
  const fn = enclosingFunction(literal);
  return ts.isArrayLiteralExpression(literal) && isBare && !!fn && !fn.type && !ts.isCallExpression(fn.parent);
}

import ts from "typescript";
import { functionsNamed, implementationNamedBy } from "./callees.js";
import { getOrCreate, memoize } from "./memoize.js";
import { isTested, isWritten } from "./positions.js";
import { declarationAt, isVariable, isVariableName, usesInFile } from "./references.js";
import { mayTellItsCaller, returnedExpressions } from "./returns.js";
import {
  contains,
  findAll,
  isAccess,
  isAssignment,
  isEquality,
  isFunctionValue,
  isLogical,
  isNegation,
  outermostWrapper,
  unwrap,
  valueParameters,
  type Implementation,
} from "./syntax.js";

const MAX_CALL_DEPTH = 3;
const MAX_NAMESAKES = 8;

/** The built-ins that the analysis looks into. */
const FOLLOWED_CALLS = new Set(["Boolean", "all", "assign", "freeze", "resolve", "then"]);

/**
 * The parameters that may decide whether a function's result, or a member of it, is there. This is a backward slice
 * over syntax alone. It errs toward yes, and its purpose is to keep most functions away from the checker.
 */
export function influentialParameters(
  program: ts.Program,
  fn: Implementation,
  depth = MAX_CALL_DEPTH,
): ReadonlySet<ts.Node> {
  return getOrCreate(slicesOf(program, fn), depth, () => new Slice(program, fn, depth).run());
}

/** The arguments that may decide the same for a call. A method is known by its name alone. */
export function influentialArguments(
  program: ts.Program,
  call: ts.CallExpression,
  depth = MAX_CALL_DEPTH + 1,
): readonly ts.Expression[] {
  const callee = unwrap(call.expression);
  const candidates = ts.isPropertyAccessExpression(callee)
    ? functionsNamed(program, callee.name.text)
    : [implementationNamedBy(program, call) ?? []].flat();
  if (!candidates || candidates.length > (depth === 0 ? 0 : MAX_NAMESAKES)) return call.arguments;
  const decides = (candidate: Implementation, index: number): boolean => {
    const parameter = valueParameters(candidate)[index];
    return (
      !!parameter &&
      mayTellItsCaller(program, candidate) &&
      influentialParameters(program, candidate, depth - 1).has(parameter)
    );
  };
  return call.arguments.filter((_, index) => candidates.some((candidate) => decides(candidate, index)));
}

const slicesOf = memoize<Implementation, Map<number, ReadonlySet<ts.Node>>>(() => new Map());

class Slice {
  /** The expressions and declarations whose presence or truthiness the result may depend on. */
  private readonly needed = new Set<ts.Node>();
  private needsAllFlow = false;

  constructor(
    private readonly program: ts.Program,
    private readonly fn: Implementation,
    private readonly depth: number,
  ) {}

  run(): ReadonlySet<ts.Node> {
    const returned = returnedExpressions(this.fn);
    this.need(...returned);
    if (returned.length > 1) this.needAllFlow();
    for (const node of this.needed) {
      if (isVariable(node)) this.visitVariable(node);
      else this.visit(unwrap(node as ts.Expression));
    }
    return new Set(this.fn.parameters.filter((parameter) => this.needed.has(parameter)));
  }

  private need(...nodes: (ts.Node | undefined)[]): void {
    for (const node of nodes) if (node) this.needed.add(node);
  }

  /** Once order matters, any condition or assignment may. */
  private needAllFlow(): void {
    if (this.needsAllFlow) return;
    this.needsAllFlow = true;
    const pending: ts.Node[] = [this.fn.body];
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (ts.isFunctionLike(node)) continue;
      if (isAssignment(node) || isLogical(node)) this.need(node.left, node.right);
      else if (ts.isConditionalExpression(node) || ts.isForStatement(node)) this.need(node.condition);
      else if (ts.isIfStatement(node) || ts.isSwitchStatement(node) || ts.isCaseClause(node))
        this.need(node.expression);
      else if (ts.isWhileStatement(node) || ts.isDoStatement(node) || ts.isForOfStatement(node))
        this.need(node.expression);
      else if (ts.isCallExpression(node) && (ts.isOptionalChain(node) || mayNarrowOrAssign(node)))
        this.need(node.expression, ...node.arguments);
      ts.forEachChild(node, (child) => void pending.push(child));
    }
  }

  private visit(node: ts.Expression): void {
    if (ts.isIdentifier(node)) this.visitName(node);
    else if (ts.isCallExpression(node)) this.visitCall(node);
    else if (isAccess(node) || ts.isAwaitExpression(node) || ts.isTypeOfExpression(node) || ts.isSpreadElement(node))
      this.need(node.expression);
    else if (isNegation(node)) this.need(node.operand);
    else if (ts.isConditionalExpression(node)) this.need(node.condition, node.whenTrue, node.whenFalse);
    else if (ts.isBinaryExpression(node) && !isArithmetic(node)) this.need(node.left, node.right);
    else if (ts.isArrayLiteralExpression(node)) this.need(...node.elements);
    else if (ts.isObjectLiteralExpression(node)) this.need(...node.properties.map(valueOfProperty));
    else if (node.kind === ts.SyntaxKind.ThisKeyword) this.needAllFlow();
  }

  private visitName(name: ts.Identifier): void {
    const declaration = name.text === "undefined" ? undefined : declarationAt(this.program, name);
    if (!declaration) return;
    if (!contains(this.fn, declaration)) {
      if (isVariable(declaration)) this.needAllFlow();
    } else if (isVariable(declaration)) {
      this.need(declaration);
    }
  }

  private visitVariable(variable: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement): void {
    this.need(variable.initializer, ts.isBindingElement(variable) ? variable.parent.parent : undefined);
    const mayChange = (use: ts.Node): boolean => {
      const { parent } = outermostWrapper(use);
      if (isAccess(parent)) return isWritten(parent) || isTested(parent);
      return (
        isWritten(use) ||
        isTested(use) ||
        isLogical(parent) ||
        ts.isVariableDeclaration(parent) ||
        (ts.isCallExpression(parent) && mayNarrowOrAssign(parent))
      );
    };
    const isHoisted =
      ts.isVariableDeclaration(variable) && !(ts.getCombinedNodeFlags(variable) & ts.NodeFlags.BlockScoped);
    if (!this.needsAllFlow && (isHoisted || usesInFile(this.program, variable).some(mayChange))) this.needAllFlow();
  }

  private visitCall(call: ts.CallExpression): void {
    const callee = unwrap(call.expression);
    const name = ts.isPropertyAccessExpression(callee) ? callee.name.text : ts.isIdentifier(callee) ? callee.text : "";
    if (ts.isOptionalChain(call)) this.need(callee);
    if (FOLLOWED_CALLS.has(name) || isFunctionValue(callee)) {
      this.need(...findAll(call, isVariableName));
      return;
    }
    const local = ts.isIdentifier(callee) ? implementationNamedBy(this.program, call) : undefined;
    if (local && local !== this.fn && contains(this.fn, local)) this.needCaptured(local);
    this.need(...(isTested(call) ? call.arguments : influentialArguments(this.program, call, this.depth)));
  }

  /** A local function may call others, so everything that any of them mentions counts. */
  private needCaptured(closure: Implementation): void {
    const closures = findAll(this.fn.body, ts.isFunctionLike);
    if (!this.needed.has(closure.body))
      this.need(closure.body, ...closures.flatMap((each) => findAll(each, isVariableName)));
  }
}

function valueOfProperty(property: ts.ObjectLiteralElementLike): ts.Expression | undefined {
  if (ts.isSpreadAssignment(property)) return property.expression;
  if (ts.isShorthandPropertyAssignment(property)) return property.name;
  return ts.isPropertyAssignment(property) ? property.initializer : undefined;
}

function isArithmetic(node: ts.BinaryExpression): boolean {
  const { kind } = node.operatorToken;
  const isTest = isEquality(kind) || kind === ts.SyntaxKind.InKeyword || kind === ts.SyntaxKind.InstanceOfKeyword;
  return !isTest && !isLogical(node) && !isAssignment(node) && kind !== ts.SyntaxKind.CommaToken;
}

function mayNarrowOrAssign(call: ts.CallExpression): boolean {
  if (!ts.isExpressionStatement(call.parent)) return false;
  return (
    !ts.isPropertyAccessExpression(call.expression) ||
    /assert|assign|invariant|check|ensure|expect|valid/i.test(call.expression.getText())
  );
}

import ts from "typescript";
import { linksOf } from "../../analysis/guarantees.js";
import { outputsOf } from "../../analysis/outputs.js";
import { holderOf, implementationCalledBy } from "../../analysis/program/callees.js";
import { substituteFor } from "../../analysis/program/members.js";
import { getOrCreate, memoize } from "../../analysis/program/memoize.js";
import { isTested, isWritten } from "../../analysis/program/positions.js";
import {
  builtInCalled,
  declarationAt,
  isReassigned,
  isVariable,
  type Variable,
} from "../../analysis/program/references.js";
import {
  accessedName,
  boundName,
  callOf,
  enclosingFunction,
  findAll,
  isAccess,
  isAssignment,
  isFunctionValue,
  isImplementation,
  isLogical,
  outermostWrapper,
  propertyNameText,
  unwrap,
} from "../../analysis/program/syntax.js";
import { isThenable, nonNullishMembers, typeAt } from "../../analysis/program/types.js";
import { usagesOf } from "../../analysis/program/usages.js";
import { isAssertion } from "../../calls/trace.js";
import { verdictsIn } from "../../calls/verdicts.js";
import { genericUseOf, takesSettledTypeArgument } from "./generics.js";
import type { Obstacle } from "./obstacles.js";

/** Any element of an array. */
const ELEMENT = "*";
/** The result of calling a function. */
const RESULT = "()";
/** Somewhere inside a generic type whose shape is not followed. */
const INSIDE = "?";
const MAX_PATH = 6;

const PASSING_BUILT_INS = ["Array.from", "Object.freeze", "Promise.all", "Promise.resolve"];
const WRITING_METHODS = new Set([
  "concat",
  "fill",
  "includes",
  "indexOf",
  "lastIndexOf",
  "push",
  "splice",
  "toSpliced",
  "unshift",
  "with",
]);
const KEEPING_METHODS = new Set(["catch", "filter", "finally", "reverse", "slice", "sort", "toReversed", "toSorted"]);
const PICKING_METHODS = new Set(["at", "find", "findLast", "pop", "shift"]);

/** An expression whose type the fix would change. Promises are looked through. */
export interface Narrowed {
  readonly node: ts.Node;
  /** The way from the value to the output inside it. */
  readonly path: readonly string[];
  readonly is: "present" | "absent";
  /** The output's type today. */
  readonly type: ts.Type;
}

const reportedUsesIn = memoize((program, file: ts.SourceFile): ReadonlySet<ts.Node> => {
  const unrequested = verdictsIn(program, file).filter(({ is }) => is === "absent");
  return new Set(unrequested.map(({ use }) => unwrap(use.value)));
});

/** Follows narrowed results through the program, to find code that relies on the wider type. */
export class NarrowedResults {
  private readonly pending: Narrowed[] = [];
  private readonly seen = new Map<ts.Node, Set<string>>();
  private readonly wrappers = new Set<ts.NamedDeclaration>();
  private obstacle: Obstacle | undefined;

  constructor(private readonly program: ts.Program) {}

  add(narrowed: Narrowed): void {
    const seen = getOrCreate(this.seen, narrowed.node, () => new Set<string>());
    const path = narrowed.path.length > MAX_PATH ? [INSIDE] : narrowed.path;
    const id = `${narrowed.is} ${path.join()}`;
    if (!seen.has(id)) this.pending.push({ ...narrowed, path });
    seen.add(id);
  }

  findObstacle(): Obstacle | undefined {
    for (const narrowed of this.pending) {
      if (!this.obstacle) this.follow(narrowed);
    }
    for (const wrapper of this.wrappers) {
      const substitute = this.obstacle ? undefined : substituteFor(this.program, wrapper);
      if (substitute) this.stop("needsWiderType", substitute.node);
    }
    return this.obstacle;
  }

  private stop(why: Obstacle["why"], node: ts.Node): void {
    this.obstacle ??= { why, node };
  }

  private follow(from: Narrowed): void {
    const { node, path } = from;
    const { parent } = node;
    const passOn = (next: ts.Node, nextPath = path): void => {
      this.add({ ...from, node: next, path: nextPath });
    };

    if (ts.isBindingElement(node)) this.bind(from, node);
    else if (isWritten(node) && path.length > 0) this.stop("writtenLater", node);
    else if (path.length === 0 && this.breaksHere(from)) this.stop("needsWiderType", node);
    else if (isAssertion(parent) && (path.length === 0 || !ts.isNonNullExpression(parent))) return;
    else if (ts.isParenthesizedExpression(parent) || ts.isAwaitExpression(parent) || outermostWrapper(node) !== node)
      passOn(parent);
    else if (ts.isConditionalExpression(parent) && parent.condition !== node) passOn(parent);
    else if (isLogical(parent) && !this.isAbsorbed(from, parent)) passOn(parent);
    else if (isAccess(parent) && parent.expression === node) this.readFrom(from, parent);
    else if (ts.isCallExpression(parent) && parent.expression === node) this.call(from, parent);
    else if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) this.pass(from, parent);
    else if (isVariable(parent) || ts.isPropertyDeclaration(parent)) this.bind(from, parent);
    else if (isAssignment(parent) && parent.right === node) this.assign(from, parent.left);
    else if (ts.isForOfStatement(parent)) this.iterate(from, parent);
    else if (ts.isArrayLiteralExpression(parent)) passOn(parent, [ELEMENT, ...path]);
    else if (ts.isSpreadAssignment(parent) || ts.isSpreadElement(parent))
      passOn(parent.parent, ts.isSpreadElement(parent) && path.length > 0 ? [ELEMENT, ...path.slice(1)] : path);
    else if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
      passOn(parent.parent, [propertyNameText(parent.name) ?? ELEMENT, ...path]);
    else if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) this.return(from);
    else if (ts.isTypeQueryNode(parent) || (path[0] === INSIDE && ts.isJsxExpression(parent)))
      this.stop("needsWiderType", parent);
  }

  /** Whether the output itself stands where its narrower type would not compile. */
  private breaksHere({ node, is, type }: Narrowed): boolean {
    const { parent } = node;
    if (expectsError(node)) return true;
    if (is === "present") {
      // The compiler rejects a truthiness test of a function or promise that is always there.
      const isAlwaysTrue = nonNullishMembers(type).some(
        (member) => member.getCallSignatures().length > 0 || isThenable(this.program, member),
      );
      return isAlwaysTrue && isTested(node) && (!ts.isBinaryExpression(parent) || isLogical(parent));
    }
    if (ts.isExpression(node) && reportedUsesIn(this.program, node.getSourceFile()).has(unwrap(node))) return false;
    if (isAccess(parent) || ts.isCallExpression(parent) || ts.isNewExpression(parent))
      return parent.expression === node;
    if (ts.isVariableDeclaration(parent)) return !ts.isIdentifier(parent.name);
    if (ts.isBinaryExpression(parent))
      return (
        parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword ||
        parent.operatorToken.kind === ts.SyntaxKind.InKeyword
      );
    return (
      isAssertion(parent) ||
      ts.isSpreadAssignment(parent) ||
      ts.isSpreadElement(parent) ||
      ts.isForOfStatement(parent) ||
      ts.isSwitchStatement(parent)
    );
  }

  /** `output ?? fallback` keeps its type if the output is there, or if the fallback stands for it anyway. */
  private isAbsorbed({ node, path, is, type }: Narrowed, { left, operatorToken, right }: ts.BinaryExpression): boolean {
    if (node !== left || path.length > 0 || operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken) return false;
    const checker = this.program.getTypeChecker();
    const fallback = checker.getBaseTypeOfLiteralType(typeAt(this.program, right));
    return is === "present" || checker.isTypeAssignableTo(type.getNonNullableType(), fallback);
  }

  private readFrom(from: Narrowed, access: ts.AccessExpression): void {
    const [step, ...rest] = from.path;
    const name = accessedName(access);
    const call = callOf(access);
    if (step === undefined && ts.isOptionalChain(access) && from.is === "present")
      this.add({ ...from, node: outermostChain(access) });
    else if (step === INSIDE) this.readInside(from, access);
    else if (call && name !== undefined && name !== step) this.callMethod(from, call, name);
    else if (step === undefined || (name !== undefined && name !== step && (step !== ELEMENT || !/^\d+$/.test(name))))
      return;
    else if (isWritten(access)) this.stop("writtenLater", access);
    else this.add({ ...from, node: access, path: rest });
  }

  private readInside(from: Narrowed, access: ts.AccessExpression): void {
    if (isWritten(access)) this.stop("writtenLater", access);
    else if (from.is === "absent" && (access.questionDotToken ?? isTested(access))) this.stop("needsWiderType", access);
    else this.add({ ...from, node: access });
  }

  private callMethod(from: Narrowed, call: ts.CallExpression, name: string): void {
    const isArray = from.path[0] === ELEMENT;
    const item = isArray && name !== "then" ? from.path.slice(1) : from.path;
    if (isArray && WRITING_METHODS.has(name)) this.stop("writtenLater", call);
    if (KEEPING_METHODS.has(name)) this.add({ ...from, node: call });
    if (isArray && PICKING_METHODS.has(name)) this.add({ ...from, node: call, path: item });
    const callback = call.arguments[0] && unwrap(call.arguments[0]);
    const parameter =
      callback && isFunctionValue(callback) && (isArray || name === "then") ? callback.parameters[0] : undefined;
    if (parameter) this.bind({ ...from, path: item }, parameter);
  }

  private call(from: Narrowed, call: ts.CallExpression): void {
    const [step, ...rest] = from.path;
    if (step === RESULT) this.add({ ...from, node: call, path: rest });
    else if (step === INSIDE && takesSettledTypeArgument(this.program, call)) this.stop("writtenLater", call);
    else if (step === INSIDE) this.add({ ...from, node: call });
  }

  private pass(from: Narrowed, call: ts.CallExpression | ts.NewExpression): void {
    const { program } = this;
    if (ts.isCallExpression(call) && from.path.length === 0) this.passAsKey(from, call);
    const generic = genericUseOf(program, call, from.node);
    if (!generic) {
      if (from.path[0] === INSIDE) this.stop("needsWiderType", call);
      return;
    }
    const method = isAccess(call.expression) ? accessedName(call.expression) : undefined;
    const isPassedThrough =
      generic.isReturned || (ts.isCallExpression(call) && builtInCalled(program, call, PASSING_BUILT_INS));
    const returned = from.path[0] === RESULT ? from.path.slice(1) : undefined;
    if (generic.reachesOthers) this.stop("needsWiderType", call);
    else if (isPassedThrough) this.add({ ...from, node: call });
    else if (returned && (method === "then" || method === "map"))
      this.add({ ...from, node: call, path: method === "map" ? [ELEMENT, ...returned] : returned });
    else if (generic.reachesResult) this.add({ ...from, node: call, path: [INSIDE] });
  }

  /** A narrower argument can select a narrower overload, one that exists or one that the same run of the fixer adds. */
  private passAsKey(from: Narrowed, call: ts.CallExpression): void {
    const callee = implementationCalledBy(this.program, call);
    for (const output of callee ? outputsOf(this.program, callee) : []) {
      const links = callee ? linksOf(this.program, callee, output) : [];
      const cases = links.filter(({ key }) => call.arguments[key.index] === from.node).flatMap((link) => link.cases);
      for (const { state, guarantee } of cases) {
        if (!guarantee || (!state.isOn && from.is === "present") || (state.isOn && from.is === "absent")) continue;
        this.add({
          node: call,
          path: output.member === undefined ? [] : [output.member],
          is: guarantee.is,
          type: output.type,
        });
      }
    }
  }

  private bind(from: Narrowed, place: Variable | ts.PropertyDeclaration): void {
    const isAnnotated = "type" in place && !!place.type;
    // An annotated variable still takes the narrower type until its next assignment.
    if (isAnnotated && (from.path.length > 0 || !ts.isVariableDeclaration(place))) return;
    if (ts.isObjectBindingPattern(place.name) || ts.isArrayBindingPattern(place.name)) {
      this.destructure(from, place.name);
      return;
    }
    const usages = usagesOf(this.program, place);
    const isDefault = ts.isParameter(place) && place.initializer === from.node;
    const write = ts.isPropertyDeclaration(place)
      ? usages.find(isWritten)
      : isReassigned(this.program, place) || isDefault
        ? place
        : undefined;
    if (write && !isAnnotated) this.stop("writtenLater", write);
    for (const usage of usages) if (!isWritten(usage)) this.add({ ...from, node: usage });
  }

  private destructure(from: Narrowed, pattern: ts.BindingPattern): void {
    const [step, ...rest] = from.path;
    for (const element of pattern.elements) {
      if (ts.isOmittedExpression(element)) continue;
      if (step === INSIDE || element.dotDotDotToken)
        this.bind(
          { ...from, path: ts.isArrayBindingPattern(pattern) && step !== INSIDE ? [ELEMENT, ...rest] : from.path },
          element,
        );
      else if (step !== ELEMENT && boundName(element) !== step) continue;
      else if (!element.initializer || rest.length > 0 || from.is === "absent")
        this.bind({ ...from, path: rest }, element);
    }
  }

  private assign(from: Narrowed, target: ts.Expression): void {
    const declaration = ts.isIdentifier(target) ? declarationAt(this.program, target) : undefined;
    if (ts.isArrayLiteralExpression(target) || ts.isObjectLiteralExpression(target)) {
      if (from.is === "absent") this.stop("needsWiderType", target);
      return;
    }
    // An assignment narrows its target for the code after it.
    const isEvolving =
      declaration && ts.isVariableDeclaration(declaration) && !declaration.type && !declaration.initializer;
    if (from.path.length > 0 && !isEvolving) return;
    const scope = enclosingFunction(target) ?? target.getSourceFile();
    const text = target.getText();
    for (const later of findAll(
      scope,
      (node): node is ts.Node => node.kind === target.kind && node.pos >= target.end && node.getText() === text,
    )) {
      if (!isWritten(later)) this.add({ ...from, node: later });
    }
  }

  private iterate(from: Narrowed, { initializer }: ts.ForOfStatement): void {
    const [variable] = ts.isVariableDeclarationList(initializer) ? initializer.declarations : [];
    if (variable && from.path.length > 0)
      this.bind({ ...from, path: from.path[0] === INSIDE ? from.path : from.path.slice(1) }, variable);
  }

  /** An unannotated function passes the narrower type on to its own callers. */
  private return(from: Narrowed): void {
    const fn = enclosingFunction(from.node);
    if (!fn || fn.type) return;
    const holder = isImplementation(fn) ? holderOf(fn) : fn;
    const path = ts.isGetAccessor(fn) ? from.path : [RESULT, ...from.path];
    if (isFunctionValue(fn)) this.add({ ...from, node: fn, path });
    if (!holder || (isFunctionValue(fn) && !ts.isExportAssignment(holder) && !ts.isPropertyAssignment(holder))) return;
    if (!ts.isExportAssignment(holder)) this.wrappers.add(holder);
    for (const usage of usagesOf(this.program, holder)) this.add({ ...from, node: usage, path });
  }
}

function outermostChain(link: ts.Node): ts.Node {
  while (ts.isOptionalChain(link.parent) && link.parent.expression === link) link = link.parent;
  return link;
}

/** An error that the narrower type removes would leave its `@ts-expect-error` unused. */
function expectsError(node: ts.Node): boolean {
  const file = node.getSourceFile();
  const lineStart = file.text.lastIndexOf("\n", node.getStart());
  return (
    lineStart > 0 &&
    file.text.slice(file.text.lastIndexOf("\n", lineStart - 1) + 1, lineStart).includes("@ts-expect-error")
  );
}

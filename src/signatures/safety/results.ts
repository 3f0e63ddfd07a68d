import ts from "typescript";
import { holderOf } from "../../analysis/program/callees.js";
import { substituteFor } from "../../analysis/program/members.js";
import { getOrCreate } from "../../analysis/program/memoize.js";
import { isTested, isWritten } from "../../analysis/program/positions.js";
import { declarationAt, isReassigned, isVariable, type Variable } from "../../analysis/program/references.js";
import {
  accessedName,
  boundName,
  callOf,
  enclosingFunction,
  findAll,
  isAccess,
  isAssignment,
  isFunctionValue,
  isHole,
  isImplementation,
  isLogical,
  outermostWrapper,
  propertyNameText,
} from "../../analysis/program/syntax.js";
import { typeAt } from "../../analysis/program/types.js";
import { usagesOf } from "../../analysis/program/usages.js";
import { breaksHere, isReported, withFallback } from "./breakage.js";
import { followArgument, followCallee, followMethodCall } from "./invocations.js";
import { ELEMENT, INSIDE, RESULT, type Flow, type Narrowed } from "./narrowed.js";
import type { Obstacle } from "./obstacles.js";

const MAX_PATH = 6;

/** Follows narrowed results through the program, to find code that relies on the wider type. */
export class NarrowedResults implements Flow {
  private readonly pending: Narrowed[] = [];
  private readonly seen = new Map<ts.Node, Set<string>>();
  private readonly wrappers = new Set<ts.NamedDeclaration>();
  private obstacle: Obstacle | undefined;

  constructor(readonly program: ts.Program) {}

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

  stop(why: Obstacle["why"], node: ts.Node): void {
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
    else if (breaksHere(this.program, from)) this.stop("needsWiderType", node);
    else if (this.endsAtAssertion(from)) return;
    else if (ts.isParenthesizedExpression(parent) || ts.isAwaitExpression(parent) || outermostWrapper(node) !== node)
      passOn(parent);
    else if (ts.isConditionalExpression(parent) && parent.condition !== node) this.mix(from, parent);
    else if (isLogical(parent)) this.combine(from, parent);
    else if (isAccess(parent) && parent.expression === node) this.readFrom(from, parent);
    else if (ts.isCallExpression(parent) && parent.expression === node) followCallee(this, from, parent);
    else if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) followArgument(this, from, parent);
    else if (isVariable(parent) || ts.isPropertyDeclaration(parent)) this.bind(from, parent);
    else if (isAssignment(parent) && parent.right === node) this.assign(from, parent.left);
    else if (ts.isForOfStatement(parent)) this.iterate(from, parent);
    else if (ts.isArrayLiteralExpression(parent)) passOn(parent, [ELEMENT, ...path]);
    else if (ts.isSpreadAssignment(parent) || ts.isSpreadElement(parent))
      passOn(parent.parent, ts.isSpreadElement(parent) && path.length > 0 ? [ELEMENT, ...path.slice(1)] : path);
    else if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
      passOn(parent.parent, [propertyNameText(parent.name) ?? ELEMENT, ...path]);
    else if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) this.return(from);
    else if (ts.isYieldExpression(parent)) this.return({ ...from, path: [INSIDE] });
    else if (ts.isTypeQueryNode(parent) || (path[0] === INSIDE && ts.isJsxExpression(parent)))
      this.stop("needsWiderType", parent);
  }

  /** A cast sets the type anew. An absent output with `!` becomes `never`, which may break only if it is reported. */
  private endsAtAssertion(from: Narrowed): boolean {
    const { parent } = from.node;
    if (ts.isAssertionExpression(parent)) return !ts.isConstTypeReference(parent.type);
    return (
      ts.isNonNullExpression(parent) &&
      from.path.length === 0 &&
      (from.is === "present" || isReported(this.program, from))
    );
  }

  private mix(from: Narrowed, node: ts.Node): void {
    this.add({ ...from, node });
    if (from.is === "absent" && from.path.length === 0) this.add({ ...from, node, is: "mixed" });
  }

  private combine(from: Narrowed, node: ts.BinaryExpression): void {
    const hasFallback =
      from.node === node.left &&
      from.path.length === 0 &&
      node.operatorToken.kind !== ts.SyntaxKind.AmpersandAmpersandToken;
    if (!hasFallback) this.mix(from, node);
    else for (const is of withFallback(this.program, from, node.right)) this.add({ ...from, node, is });
  }

  private readFrom(from: Narrowed, access: ts.AccessExpression): void {
    const [step, ...rest] = from.path;
    const name = accessedName(access);
    const call = callOf(access);
    if (step === undefined && ts.isOptionalChain(access) && from.is === "present")
      this.add({ ...from, node: outermostChain(access), type: typeAt(this.program, outermostChain(access)) });
    else if (step === INSIDE) this.readInside(from, access);
    else if (call && name !== undefined && name !== step) followMethodCall(this, from, call, name);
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

  bind(from: Narrowed, place: Variable | ts.PropertyDeclaration): void {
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
      ? (usages.find(isWritten) ?? substituteFor(this.program, place)?.node)
      : isReassigned(this.program, place) || isDefault
        ? place
        : undefined;
    if (write && !isAnnotated) this.stop("writtenLater", write);
    for (const usage of usages) if (!isWritten(usage)) this.add({ ...from, node: usage });
  }

  private destructure(from: Narrowed, pattern: ts.BindingPattern): void {
    const [step, ...rest] = from.path;
    for (const element of pattern.elements) {
      if (isHole(element)) continue;
      if (step === INSIDE || element.dotDotDotToken)
        this.bind(
          { ...from, path: ts.isArrayBindingPattern(pattern) && step !== INSIDE ? [ELEMENT, ...rest] : from.path },
          element,
        );
      else if (step !== ELEMENT && boundName(element) !== step) continue;
      else if (!element.initializer || rest.length > 0) this.bind({ ...from, path: rest }, element);
      else if (from.is !== "present")
        for (const is of withFallback(this.program, from, element.initializer))
          this.bind({ ...from, path: rest, is }, element);
    }
  }

  private assign(from: Narrowed, target: ts.Expression): void {
    const declaration = declarationAt(this.program, ts.isPropertyAccessExpression(target) ? target.name : target);
    // A property with neither type nor initializer takes its type from the constructor.
    if (declaration && ts.isPropertyDeclaration(declaration) && !declaration.type && !declaration.initializer) {
      const other = usagesOf(this.program, declaration).find((usage) => usage !== target && isWritten(usage));
      if (other) this.stop("writtenLater", other);
    }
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

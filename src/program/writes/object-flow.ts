import ts from "typescript";
import { exceeds } from "../bounds.js";
import { implementationCalledBy } from "../functions/callees.js";
import { getOrCreate, memoize } from "../memoize.js";
import { namesWithin } from "../symbols/names.js";
import {
  builtInCalled,
  declarationAt,
  isFromDefaultLibrary,
  isVariable,
  symbolAt,
  usesInFile,
  type Variable,
} from "../symbols/references.js";
import {
  accessedName,
  callOf,
  enclosingFunction,
  findAll,
  type Implementation,
  isAccess,
  isAmbient,
  isAssignment,
  isFunctionValue,
  outermostWrapper,
  scopeOf,
  unwrap,
  valueParameters,
} from "../syntax/nodes.js";
import { isOnlyRead, isWritten } from "../syntax/reads-and-writes.js";
import { awaitedType, typeAt } from "../types/types.js";
import { isWrittenInProgram, mayBeWritten, objectWrittenBy } from "./writes.js";

/** Where an object can get to from the expression or parameter that first holds it. */
interface Flow {
  /** The writes to its properties on the way. */
  readonly writes: ts.AccessExpression[];
  /** It is kept where any code of the program may find it: in a property, a collection or an export. */
  isStored: boolean;
  /** Code without a body in the program gets it. */
  isGivenAway: boolean;
  /** It is returned, with its inferred type, to the callers of the function that got it. */
  isPassedUp: boolean;
}

/** Whether a property of the object from `origin` may change, other than by the named writes directly in `except`. */
export function mayChange(program: ts.Program, origin: ts.Node, name: string, except?: ts.Node): boolean {
  const flow = flowOf(program, origin);
  if (flow.isGivenAway || writesOn(flow, name, except)) return true;
  // An element is written by `push`, `sort` and others that do not name it.
  return flow.isStored && (/^\d/.test(name) || mayBeWritten(program, objectTypeOf(program, origin), name));
}

/** Whether the program shows a write that the object from `origin` may reach. */
export function reachesAWrite(program: ts.Program, origin: ts.Node, name: string): boolean {
  const flow = flowOf(program, origin);
  const isOutOfSight = flow.isStored || flow.isGivenAway || flow.isPassedUp;
  return writesOn(flow, name) || (isOutOfSight && isWrittenInProgram(program, objectTypeOf(program, origin), name));
}

/** Whether such a write is on a way that the object is seen to take, and not just to some object of its type. */
export function isSeenToBeWritten(program: ts.Program, origin: ts.Node, name: string): boolean {
  return writesOn(flowOf(program, origin), name);
}

function writesOn({ writes }: Flow, name: string, except?: ts.Node): boolean {
  return writes.some((write) => {
    const written = accessedName(write);
    return written === undefined || written === "length" || (written === name && scopeOf(write) !== except);
  });
}

function objectTypeOf(program: ts.Program, origin: ts.Node): ts.Type {
  const type = typeAt(program, origin);
  return awaitedType(program, type) ?? type;
}

const READERS = [
  ...["Array.isArray", "Boolean", "JSON.stringify", "String", "structuredClone", "Object.assign"],
  ...["Object.entries", "Object.keys", "Object.values", "Object.hasOwn"],
  ...["console.debug", "console.error", "console.info", "console.log", "console.warn"],
];
const PASSERS = ["Object.freeze", "Promise.resolve"];
const COLLECTORS = new Set(["add", "delete", "get", "has", "includes", "indexOf", "push", "set", "unshift"]);

const flowOf = memoize((program, origin: ts.Node): Flow => new FlowSearch(program, origin).run());

class FlowSearch {
  private readonly flow: Flow = { writes: [], isStored: false, isGivenAway: false, isPassedUp: false };
  private readonly holders = new Set<ts.Node>();
  /** The calls that led into each function, which get the object back if it is returned. */
  private readonly callers = new Map<ts.Node, ts.Node[]>();
  private readonly returning = new Set<ts.Node>();

  constructor(
    private readonly program: ts.Program,
    private readonly origin: ts.Node,
  ) {}

  run(): Flow {
    if (isVariable(this.origin)) this.intoVariable(this.origin);
    else this.hold(this.origin);
    for (const node of this.holders) {
      if (exceeds("objectUses", this.holders.size, this.origin)) return { ...this.flow, isGivenAway: true };
      this.follow(outermostWrapper(node));
    }
    return this.flow;
  }

  private hold(node: ts.Node): void {
    if (!isOnlyRead(node) && !isWritten(node)) this.holders.add(node);
  }

  private follow(value: ts.Node): void {
    const { parent } = value;
    if (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent) || ts.isTemplateSpan(parent)) return;
    if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return;
    if (isVariable(parent)) this.intoVariable(parent);
    else if (isAssignment(parent)) this.intoTarget(parent);
    else if (ts.isAwaitExpression(parent) || ts.isConditionalExpression(parent) || ts.isBinaryExpression(parent))
      this.hold(parent);
    else if (isAccess(parent)) this.asReceiver(parent);
    else if (ts.isCallExpression(parent) && parent.expression !== value) this.asArgument(parent, value);
    else if (ts.isNewExpression(parent)) this.intoUnknownCallee(parent);
    else if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) this.outOf(scopeOf(value));
    else if (ts.isArrayLiteralExpression(parent)) this.intoContainer(parent);
    else if (ts.isObjectLiteralElement(parent) && !ts.isJsxAttribute(parent)) this.intoContainer(parent.parent);
    else if (ts.isPropertyDeclaration(parent) || ts.isExportAssignment(parent) || ts.isExportSpecifier(parent))
      this.flow.isStored = true;
    else this.flow.isGivenAway = true;
  }

  private intoVariable(variable: Variable): void {
    const isVisibleElsewhere =
      !!(ts.getCombinedModifierFlags(variable) & ts.ModifierFlags.Export) ||
      ts.isParameterPropertyDeclaration(variable, variable.parent) ||
      (!enclosingFunction(variable) && !ts.isExternalModule(variable.getSourceFile()));
    this.flow.isStored ||= isVisibleElsewhere;
    for (const use of usesInFile(this.program, variable)) this.hold(use);
  }

  private intoTarget(assignment: ts.BinaryExpression): void {
    const target = unwrap(assignment.left);
    const variable = ts.isIdentifier(target) ? declarationAt(this.program, target) : undefined;
    if (variable && isVariable(variable)) this.intoVariable(variable);
    else this.flow.isStored = true;
    this.hold(assignment);
  }

  private intoContainer(container: ts.Node): void {
    this.flow.isStored = true;
    this.hold(container);
  }

  private asReceiver(access: ts.AccessExpression): void {
    const call = callOf(access);
    if (!call) {
      if (isWritten(access)) this.flow.writes.push(access);
      else this.flow.isGivenAway = true;
    } else if (/^(?:then|catch|finally)$/.test(accessedName(access) ?? "")) {
      const callback = accessedName(access) === "then" && call.arguments[0] ? unwrap(call.arguments[0]) : undefined;
      if (!callback) this.hold(call);
      else if (isFunctionValue(callback)) this.intoParameter(call, callback, 0);
      else this.flow.isGivenAway = true;
    } else {
      const method = implementationCalledBy(this.program, call);
      if (!method) this.intoUnknownCallee(call);
      else for (const use of findAll(this.enter(call, method), isThis)) this.hold(use);
    }
  }

  private asArgument(call: ts.CallExpression, argument: ts.Node): void {
    const { program } = this;
    const isWrittenTo = objectWrittenBy(program, call) === unwrap(argument as ts.Expression);
    if (isWrittenTo || call.arguments.some(ts.isSpreadElement)) {
      this.flow.isGivenAway = true;
    } else if (builtInCalled(program, call, [...PASSERS, ...READERS])) {
      if (builtInCalled(program, call, [...PASSERS, "Object.assign"]) && call.arguments[0] === argument)
        this.hold(call);
    } else {
      const callee = implementationCalledBy(program, call);
      if (callee) this.intoParameter(call, callee, call.arguments.indexOf(argument as ts.Expression));
      else if (this.isCollecting(call)) this.flow.isStored = true;
      else this.intoUnknownCallee(call);
    }
  }

  private isCollecting({ expression }: ts.CallExpression): boolean {
    if (!ts.isPropertyAccessExpression(expression) || !COLLECTORS.has(expression.name.text)) return false;
    return isFromDefaultLibrary(this.program, symbolAt(this.program, expression.name));
  }

  private intoParameter(call: ts.CallExpression, callee: Implementation, index: number): void {
    const parameters = valueParameters(this.enter(call, callee));
    const parameter = parameters[index];
    if ((parameter ?? parameters.at(-1))?.dotDotDotToken || namesWithin(callee, "arguments").length > 0)
      this.flow.isGivenAway = true;
    else if (parameter) this.intoVariable(parameter);
  }

  /** `context.push()` or `onDone(result)`, where the program declares the type, runs some function of the program. */
  private intoUnknownCallee(call: ts.CallExpression | ts.NewExpression): void {
    const type = typeAt(this.program, call.expression).getNonNullableType();
    const declarations = ts.isNewExpression(call)
      ? (type.getSymbol()?.declarations ?? [])
      : type.getCallSignatures().map(({ declaration }) => declaration);
    if (declarations.length > 0 && declarations.every((each) => each && !isAmbient(each))) this.intoContainer(call);
    else this.flow.isGivenAway = true;
  }

  private enter(call: ts.Node, callee: Implementation): Implementation {
    getOrCreate(this.callers, callee, () => []).push(call);
    if (this.returning.has(callee)) this.hold(call);
    // A function that calls itself makes writes that are no longer those of the run that holds the object.
    if (callee === scopeOf(this.origin)) this.flow.isStored = true;
    return callee;
  }

  private outOf(fn: ts.Node): void {
    this.returning.add(fn);
    this.flow.isPassedUp ||= fn === scopeOf(this.origin) && ts.isFunctionLike(fn) && !fn.type;
    const callers = this.callers.get(fn) ?? [];
    for (const call of callers) this.hold(call);
    if (callers.length === 0 && fn !== scopeOf(this.origin)) this.flow.isStored = true;
  }
}

function isThis(node: ts.Node): node is ts.Node {
  return node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword;
}

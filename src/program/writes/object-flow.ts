import ts from "typescript";
import { BOUNDS, exceeds } from "../bounds.js";
import { mayRunGetter } from "../functions/accessors.js";
import { type Handling, handlingBy, promiseResolvedBy, visitorCallOf } from "../functions/callbacks.js";
import {
  argumentsOf,
  bodyRunBy,
  hasUnknownBase,
  implementationCalledBy,
  implementationOfValue,
} from "../functions/callees.js";
import { getOrCreate, memoize } from "../memoize.js";
import { namesWithin } from "../symbols/names.js";
import {
  builtInCalled,
  builtInNamed,
  constantValueOf,
  declarationAt,
  isFromDefaultLibrary,
  isVariable,
  objectWrittenBy,
  symbolAt,
  usesInFile,
  type Variable,
} from "../symbols/references.js";
import {
  accessedName,
  boundName,
  type Callee,
  callOf,
  enclosingFunction,
  findAll,
  type Invocation,
  isAccess,
  isAmbient,
  isAssignment,
  isHole,
  isPush,
  outermostWrapper,
  propertyNameText,
  scopeOf,
  unwrap,
  valueParameters,
} from "../syntax/nodes.js";
import { isTested, isWritten } from "../syntax/reads-and-writes.js";
import { isIndex, ITEM, type Place, placeId, type Step, withoutAwait } from "../types/places.js";
import { typeAt } from "../types/types.js";
import { usesOfPrivateField } from "./fields.js";
import { namesWrittenBy } from "./writes.js";

/** An object, by the expression, parameter or constructor that first holds it, and its place in that value. */
export interface Held {
  readonly origin: ts.Node;
  readonly place: Place;
}

/** Code that changes an object. Without a name, it may change any property. */
export interface Write {
  readonly node?: ts.Node;
  readonly name: Step | undefined;
}

/** Where an object can get to. */
export interface Flow {
  readonly writes: Write[];
  /** It is kept where any code of the program may find it: in a property, a collection or an export. */
  isStored: boolean;
  /** Code without a body in the program gets it. */
  isGivenAway: boolean;
  /** It is returned to the callers of the function that got it. */
  isReturned: boolean;
}

/** Stands for the name in a write that moves the elements of a list, as `sort` does. */
export const EVERY_INDEX: Step = "\0order";

const READERS = [
  ...["Array.isArray", "Boolean", "JSON.stringify", "String", "structuredClone", "Object.keys", "Object.hasOwn"],
  ...["console.debug", "console.error", "console.info", "console.log", "console.table", "console.warn"],
];
/** The result of these is their first argument, or a promise of it. */
const PASSERS = ["Object.assign", "Object.freeze", "Promise.resolve"];
/** The result of these has the same contents as an argument. */
const COPIERS = ["Object.assign", "Promise.all", "Array.from", "Set", "Map"];
const REPACKERS = ["Object.entries", "Object.values", "Promise.race", "Promise.any"];
const COLLECTORS = new Set(["add", "delete", "get", "has", "includes", "indexOf", "set", "unshift"]);

const flowsByPlace = memoize<ts.Node, Map<string, Flow>>(() => new Map());

export function flowOf(program: ts.Program, { origin, place }: Held): Flow {
  // A list may have one object at several indexes.
  const start = withoutAwait(place).map((step) => (isIndex(step) ? ITEM : step));
  return getOrCreate(flowsByPlace(program, origin), placeId(start), () => new FlowSearch(program, origin).run(start));
}

/** Follows an object forwards, whatever the order in which code runs. A promise stands for its value. */
class FlowSearch {
  private readonly flow: Flow = { writes: [], isStored: false, isGivenAway: false, isReturned: false };
  /** The expressions that have the object at some place of their value. */
  private readonly holders: [ts.Node, Place][] = [];
  private readonly placesIn = new Map<ts.Node, Set<string>>();
  /** The calls that led into each function, with the place in their result that gets what it returns. */
  private readonly callers = new Map<ts.Node, Map<ts.Node, Place | undefined>>();
  private readonly returned = new Map<ts.Node, Place[]>();
  private readonly home: ts.Node;

  constructor(
    private readonly program: ts.Program,
    private readonly origin: ts.Node,
  ) {
    this.home = ts.isConstructorDeclaration(origin) ? origin : scopeOf(origin);
  }

  run(place: Place): Flow {
    if (isVariable(this.origin)) this.intoVariable(this.origin, place);
    else if (ts.isConstructorDeclaration(this.origin)) this.intoInstance(this.origin, place);
    else this.hold(this.origin, place);
    for (const [node, at] of this.holders) {
      if (exceeds("objectUses", this.holders.length, this.origin)) return { ...this.flow, isGivenAway: true };
      this.follow(outermostWrapper(node), at);
    }
    return this.flow;
  }

  private hold(node: ts.Node, place: Place): void {
    const known = getOrCreate(this.placesIn, node, () => new Set());
    if (known.has(placeId(place)) || isTested(node) || (isWritten(node) && !isLogicalAssignment(node.parent))) return;
    known.add(placeId(place));
    if (place.length > BOUNDS.placeDepth) this.flow.isStored = true;
    else this.holders.push([node, place]);
  }

  private follow(value: ts.Node, place: Place): void {
    const { parent } = value;
    if (isDiscarded(value)) return;
    if (isVariable(parent)) this.intoVariable(parent, place);
    else if (isAssignment(parent)) this.intoTarget(parent, place);
    else if (ts.isAwaitExpression(parent) || ts.isConditionalExpression(parent) || ts.isBinaryExpression(parent))
      this.hold(parent, place);
    else if (isAccess(parent)) this.asOwner(parent, place);
    else if (ts.isCallOrNewExpression(parent)) this.asArgument(parent, value, place);
    else if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) this.outOf(scopeOf(value), place);
    else if (ts.isForOfStatement(parent)) this.intoLoop(parent, partAt(place, undefined));
    else if (ts.isSpreadElement(parent)) this.asItems(parent, partAt(place, undefined));
    else if (ts.isArrayLiteralExpression(parent)) this.hold(parent, [positionIn(parent, value), ...place]);
    else if (ts.isObjectLiteralExpression(parent.parent)) this.asProperty(parent as ts.ObjectLiteralElement, place);
    else if (ts.isPropertyDeclaration(parent)) this.intoField(parent, place);
    else if (ts.isExportAssignment(parent) || ts.isExportSpecifier(parent) || ts.isYieldExpression(parent))
      this.flow.isStored = true;
    else this.flow.isGivenAway = true;
  }

  private intoVariable(variable: Variable, place: Place): void {
    if (ts.isParameterPropertyDeclaration(variable, variable.parent)) this.intoField(variable, place);
    const { name } = variable;
    if (ts.isIdentifier(name)) {
      this.flow.isStored ||= isVisibleInOtherFiles(variable);
      for (const use of usesInFile(this.program, variable)) this.hold(use, place);
      return;
    }
    for (const element of name.elements) {
      const part = isHole(element) ? undefined : partAt(place, boundName(element));
      if (isHole(element) || !part) continue;
      const inRest = ts.isArrayBindingPattern(name) ? [ITEM, ...part] : place;
      this.intoVariable(element, element.dotDotDotToken ? inRest : part);
    }
  }

  /** Only its own class can read a private field. */
  private intoField(field: ts.Declaration, place: Place): void {
    const uses = usesOfPrivateField(this.program, field);
    this.flow.isStored ||= !uses;
    for (const use of uses ?? []) this.hold(use, place);
  }

  private intoInstance(constructor: ts.ConstructorDeclaration, place: Place): void {
    const { members } = constructor.parent;
    this.flow.isStored ||= hasUnknownBase(this.program, constructor.parent);
    for (const code of [constructor, ...members.filter(ts.isPropertyDeclaration)]) this.intoThis(code, place);
  }

  private intoThis(code: ts.Node, place: Place): void {
    const isThis = (node: ts.Node): node is ts.Node =>
      node.kind === ts.SyntaxKind.ThisKeyword || (node.kind === ts.SyntaxKind.SuperKeyword && isAccess(node.parent));
    for (const use of findAll(code, isThis)) this.hold(use, place);
  }

  private intoTarget(assignment: ts.BinaryExpression, place: Place): void {
    const target = unwrap(assignment.left);
    const name = ts.isPropertyAccessExpression(target) ? target.name : target;
    const declaration = ts.isMemberName(name) ? declarationAt(this.program, name) : undefined;
    if (declaration && ts.isIdentifier(target) && isVariable(declaration)) this.intoVariable(declaration, place);
    else if (declaration && usesOfPrivateField(this.program, declaration)) this.intoField(declaration, place);
    else if (isAccess(target)) this.intoOwner(target.expression, [accessedName(target) ?? ITEM, ...place]);
    else this.flow.isStored = true;
    this.hold(assignment, place);
  }

  /** After `const found = []`, every name that the list gets goes back to `found`. Any other owner may have many. */
  private intoOwner(owner: ts.Expression, place: Place): void {
    const name = unwrap(owner);
    const value = ts.isIdentifier(name) ? constantValueOf(this.program, name) : undefined;
    const literal = value && unwrap(value);
    if (literal && (ts.isArrayLiteralExpression(literal) || ts.isObjectLiteralExpression(literal)))
      this.hold(literal, place);
    else this.flow.isStored = true;
  }

  private intoLoop({ initializer }: ts.ForOfStatement, item: Place | undefined): void {
    if (!item) return;
    if (!ts.isVariableDeclarationList(initializer)) this.flow.isStored = true;
    else for (const variable of initializer.declarations) this.intoVariable(variable, item);
  }

  private asItems(spread: ts.SpreadElement, item: Place | undefined): void {
    if (item) this.follow(spread, item);
  }

  private asProperty(property: ts.ObjectLiteralElement, place: Place): void {
    if (property.name) this.hold(property.parent, [propertyNameText(property.name) ?? ITEM, ...place]);
    else if (place.length > 0) this.hold(property.parent, place);
  }

  private asOwner(access: ts.AccessExpression, place: Place): void {
    const name = accessedName(access);
    const call = callOf(access);
    const part = name === "length" ? undefined : partAt(place, name);
    if (call) this.asReceiver(call, place);
    else if (ts.isTaggedTemplateExpression(outermostWrapper(access).parent)) this.flow.isGivenAway = true;
    else if (part) this.hold(access, part);
    else if (place.length === 0 && isWritten(access)) this.flow.writes.push({ node: access, name });
    // An accessor gets the object as `this`.
    this.flow.isStored ||= mayRunGetter(this.program, name);
  }

  private asReceiver(call: ts.CallExpression, place: Place): void {
    const handling = handlingBy(this.program, call);
    const method = handling ? undefined : implementationCalledBy(this.program, call);
    if (handling) this.asContents(call, handling, place);
    else if (method) this.intoThis(this.enter(call, method, []), place);
    else this.intoUnknownCallee(call, place);
  }

  private asContents(call: ts.CallExpression, { contents, visits, yields, changes }: Handling, place: Place): void {
    const isList = contents.length > 0;
    if (changes && place.length === 0)
      this.flow.writes.push({ node: call, name: changes === "order" ? EVERY_INDEX : ITEM });
    const content = contents.reduce<Place | undefined>((holder) => holder && partAt(holder, undefined), place);
    // A list that is sorted or pushed to may have the object at another index.
    if (changes && content && place[0] !== ITEM) this.flow.isStored = true;
    if (yields === "same" || (yields === "mapped" && call.arguments.length === 0)) this.hold(call, place);
    if (content && yields === "some") this.hold(call, [ITEM, ...content]);
    if (content && yields === "one") this.hold(call, content);

    const [argument] = call.arguments;
    if (!argument || !visits) return;
    const callback = implementationOfValue(this.program, argument);
    if (!callback) {
      this.flow.isGivenAway ||= !!content && !builtInNamed(this.program, argument, READERS);
      return;
    }
    const isKeptSomewhere = yields === "anything" || yields === "flattened";
    this.enter(call, callback, yields === "mapped" ? contents : isKeptSomewhere ? undefined : "nowhere");
    if (content) for (const index of visits) this.intoParameter(callback, index, content);
    // After the item and its index comes the list itself.
    if (isList) this.intoParameter(callback, Math.min(...visits) + 2, place);
  }

  private asArgument(call: Invocation, argument: ts.Node, place: Place): void {
    const { program } = this;
    const passed: readonly ts.Node[] = argumentsOf(program, call);
    const builtIn = builtInCalled(program, call, [...READERS, ...PASSERS, ...COPIERS, ...REPACKERS]);
    const receiver = ts.isCallExpression(call) && isAccess(call.expression) ? call.expression.expression : undefined;
    const promise = promiseResolvedBy(program, call);
    if (call.expression === argument) return;
    if (objectWrittenBy(program, call) === unwrap(argument as ts.Expression)) this.asTargetOf(call, place);
    else if (builtIn) this.throughBuiltIn(call, builtIn, argument, place);
    else if (receiver && isPush(call) && handlingBy(program, call as ts.CallExpression))
      this.intoOwner(receiver, [ITEM, ...place]);
    else if (promise) this.hold(promise, place);
    else {
      const callee = bodyRunBy(program, call);
      const index = passed.indexOf(argument);
      // The first argument of `fill.call(result)` is its `this`.
      if (callee && index < 0) this.intoThis(this.enter(call, callee, []), place);
      else if (callee && isHook(callee)) this.flow.isGivenAway = true;
      else if (callee) this.intoParameters(this.enter(call, callee, []), passed.slice(0, index + 1), place);
      else if (this.isCollecting(call)) this.flow.isStored = true;
      else this.intoUnknownCallee(call, place);
    }
  }

  /** The interpreter does not follow what `Object.assign` writes, so no asker has seen it. */
  private asTargetOf(call: Invocation, place: Place): void {
    if (place.length === 0) for (const name of namesWrittenBy(call) ?? [undefined]) this.flow.writes.push({ name });
    this.hold(call, place);
  }

  private throughBuiltIn(call: Invocation, name: string, argument: ts.Node, place: Place): void {
    const [first = argument, second] = call.arguments ?? [];
    const isCopied = COPIERS.includes(name) && place.length > 0;
    if (isCopied || (PASSERS.includes(name) && argument === first)) this.hold(call, place);
    // `Object.assign(target, { meta })` and `Array.from(list, callback)` hand the contents to their other argument.
    const hasOtherTaker = isCopied && !!second && !ts.isObjectLiteralExpression(first);
    // A map also hands out its keys.
    this.flow.isStored ||= hasOtherTaker || ([...REPACKERS, "Map"].includes(name) && place.length > 0);
  }

  private isCollecting({ expression }: Invocation): boolean {
    if (!ts.isPropertyAccessExpression(expression) || !COLLECTORS.has(expression.name.text)) return false;
    return isFromDefaultLibrary(this.program, symbolAt(this.program, expression.name));
  }

  /** The object is the last of `passed`, which after a spread may go to any later parameter. */
  private intoParameters(callee: Callee, passed: readonly ts.Node[], place: Place): void {
    const fixed = passed.filter((argument) => !ts.isSpreadElement(argument));
    const first = Math.max(0, fixed.length - 1);
    const last = fixed.length < passed.length ? Math.max(first, callee.parameters.length) : first;
    for (let index = first; index <= last; index++) this.intoParameter(callee, index, place);
  }

  private intoParameter(callee: Callee, index: number, place: Place): void {
    const parameters = valueParameters(callee);
    const parameter = parameters[index] ?? parameters.find(({ dotDotDotToken }) => dotDotDotToken);
    if (namesWithin(callee, "arguments").length > 0) this.flow.isGivenAway = true;
    else if (parameter) this.intoVariable(parameter, parameter.dotDotDotToken ? [ITEM, ...place] : place);
  }

  /** `context.push()` or `onDone(result)`, where the program declares the type, runs some function of the program. */
  private intoUnknownCallee(call: Invocation, place: Place): void {
    const type = typeAt(this.program, call.expression).getNonNullableType();
    const declarations = ts.isNewExpression(call)
      ? (type.getSymbol()?.declarations ?? [])
      : type.getCallSignatures().map(({ declaration }) => declaration);
    this.flow.isStored = true;
    if (declarations.length > 0 && declarations.every((each) => each && !isAmbient(each))) this.hold(call, place);
    else this.flow.isGivenAway = true;
  }

  /** What `callee` returns gets to the place `result` in the value of the call, or somewhere unknown. */
  private enter(call: ts.Node, callee: Callee, result: Place | "nowhere" | undefined): Callee {
    const callers = getOrCreate(this.callers, callee, () => new Map());
    if (result !== "nowhere") callers.set(call, result);
    for (const place of this.returned.get(callee) ?? []) this.backTo(callers, place);
    // A function that calls itself makes writes that are no longer those of the run that holds the object.
    if (callee === this.home) this.flow.isStored = true;
    return callee;
  }

  private outOf(fn: ts.Node, place: Place): void {
    const places = getOrCreate(this.returned, fn, () => []);
    places.push(place);
    const visitor = fn === this.home || this.callers.has(fn) ? undefined : visitorCallOf(this.program, fn);
    const { yields, contents } = visitor?.handling ?? {};
    if (visitor && yields === "mapped") this.enter(visitor.call, fn as Callee, contents);
    const callers = this.callers.get(fn);
    if (callers) this.backTo(callers, place);
    this.flow.isReturned ||= fn === this.home;
    // The caller takes the two places in `{ first: row, last: row }` for two objects.
    this.flow.isStored ||= fn === this.home ? places.some((other) => placeId(other) !== placeId(place)) : !callers;
  }

  private backTo(callers: ReadonlyMap<ts.Node, Place | undefined>, place: Place): void {
    for (const [call, result] of callers) {
      if (result) this.hold(call, [...result, ...place]);
      else this.flow.isStored = true;
    }
  }
}

/** Where the object is in the member `name` of its holder, if it can be there. Without a name, any member is meant. */
function partAt([step, ...rest]: Place, name: string | undefined): Place | undefined {
  return step !== undefined && (name === undefined || step === name || step === ITEM) ? rest : undefined;
}

function positionIn({ elements }: ts.ArrayLiteralExpression, element: ts.Node): Step {
  return elements.some(ts.isSpreadElement) ? ITEM : String(elements.indexOf(element as ts.Expression));
}

function isDiscarded(value: ts.Node): boolean {
  const { parent } = value;
  return (
    (isAccess(parent) && parent.expression !== value) ||
    ts.isExpressionStatement(parent) ||
    ts.isVoidExpression(parent) ||
    (ts.isTemplateSpan(parent) && !ts.isTaggedTemplateExpression(parent.parent.parent)) ||
    ts.isForInStatement(parent) ||
    ts.isTypeQueryNode(parent) ||
    ts.isQualifiedName(parent)
  );
}

function isLogicalAssignment(node: ts.Node): boolean {
  return isAssignment(node) && node.operatorToken.kind !== ts.SyntaxKind.EqualsToken;
}

function isVisibleInOtherFiles(variable: Variable): boolean {
  return (
    !!(ts.getCombinedModifierFlags(variable) & ts.ModifierFlags.Export) ||
    (!enclosingFunction(variable) && !ts.isExternalModule(variable.getSourceFile()))
  );
}

/** An empty method is there to be overridden, if only outside the program. */
function isHook(callee: Callee): boolean {
  return ts.isMethodDeclaration(callee) && callee.body.statements.length === 0;
}

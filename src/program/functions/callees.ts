import ts from "typescript";
import { memoize } from "../memoize.js";
import { namesInProgram } from "../symbols/names.js";
import { builtInNamed, declarationAt, isFromDefaultLibrary, isReassigned, symbolAt } from "../symbols/references.js";
import {
  baseClassOf,
  boundName,
  type Callee,
  enclosingFunction,
  type Implementation,
  type Invocation,
  isAccess,
  isFunctionValue,
  isImplementation,
  isSuperCall,
  outermostWrapper,
  unwrap,
} from "../syntax/nodes.js";
import { propertyOf, typeAt } from "../types/types.js";
import { getterRunBy } from "./accessors.js";
import { substitutesFor } from "./members.js";

/** The declaration that gives a function its name: the function itself, or the variable or property that holds it. */
export type Holder =
  | ts.FunctionDeclaration
  | ts.MethodDeclaration
  | ts.VariableDeclaration
  | ts.PropertyDeclaration
  | ts.PropertyAssignment
  | ts.ExportAssignment;

export function holderOf(fn: Implementation): Holder | undefined {
  if (!isFunctionValue(fn)) return fn;
  const { parent } = outermostWrapper(fn);
  const isHolder =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isExportAssignment(parent);
  return isHolder ? parent : undefined;
}

/** Whether the body is what the function's name runs: it is no generator, and nothing overrides or reassigns it. */
export function isNeverReplaced(program: ts.Program, fn: Implementation): boolean {
  const holder = holderOf(fn);
  if (fn.asteriskToken) return false;
  if (!holder || ts.isExportAssignment(holder)) return true;
  if (ts.isVariableDeclaration(holder) || ts.isFunctionDeclaration(holder)) return !isReassigned(program, holder);
  return substitutesFor(program, holder).every(({ how }) => how === "implemented");
}

const bodyNamedBy = memoize((program, call: ts.CallExpression): Implementation | undefined =>
  isSuperCall(call) ? undefined : implementationOf(program, calleeOf(program, call), new Set()),
);

/** The body that a call runs, unless other code has taken its place. Finding that out searches the program. */
export function implementationNamedBy(program: ts.Program, call: ts.CallExpression): Implementation | undefined {
  const fn = bodyNamedBy(program, call);
  return fn?.asteriskToken ? undefined : fn;
}

/** The generator that a call is certain to start. */
export function generatorCalledBy(program: ts.Program, call: ts.CallExpression): Implementation | undefined {
  const fn = bodyNamedBy(program, call);
  return fn?.asteriskToken && isCertainToRun(program, fn) ? fn : undefined;
}

/** `load` in `load(id)` and in `load.call(self, id)`, and the base class in `super(id)`. */
export function calleeOf(program: ts.Program, call: Invocation): ts.Expression {
  if (ts.isPropertyAccessExpression(call)) return call;
  const callee = unwrap(call.expression);
  const heir = isSuperCall(call) ? ts.findAncestor(call, ts.isClassLike) : undefined;
  if (heir) return baseClassOf(heir) ?? callee;
  const isIndirect =
    ts.isPropertyAccessExpression(callee) &&
    callee.name.text === "call" &&
    isFromDefaultLibrary(program, symbolAt(program, callee.name));
  return isIndirect ? unwrap(callee.expression) : callee;
}

/** The arguments that go to the parameters of the callee. */
export function argumentsOf(program: ts.Program, call: Invocation): readonly ts.Expression[] {
  const passed = call.arguments ?? [];
  const passesThis =
    !isSuperCall(call) &&
    calleeOf(program, call) !== unwrap(call.expression) &&
    !passed.slice(0, 1).some(ts.isSpreadElement);
  return passesThis ? passed.slice(1) : passed;
}

/** The body that a function is certain to run, where it is handed over as in `ids.map(load)`. */
export function implementationOfValue(program: ts.Program, value: ts.Expression): Implementation | undefined {
  const fn = implementationOf(program, unwrap(value), new Set());
  return fn && !fn.asteriskToken && isCertainToRun(program, fn) ? fn : undefined;
}

/** The body that an invocation is certain to run. */
export function bodyRunBy(program: ts.Program, call: Invocation): Callee | undefined {
  if (ts.isPropertyAccessExpression(call)) return getterRunBy(program, call);
  if (ts.isCallExpression(call) && !isSuperCall(call)) return implementationCalledBy(program, call);
  return constructorOf(program, calleeOf(program, call));
}

/** The constructor of a class, or of its base if the class adds nothing but methods. */
function constructorOf(program: ts.Program, className: ts.Expression): Callee | undefined {
  const names = new Set<ts.Expression>([className]);
  for (const each of names) {
    const name = ts.isPropertyAccessExpression(each) ? each.name : each;
    const owner = ts.isIdentifier(name) ? declarationAt(program, name) : undefined;
    if (!owner || !ts.isClassDeclaration(owner)) return undefined;
    const own = owner.members.find(
      (member): member is Callee & ts.ClassElement => ts.isConstructorDeclaration(member) && !!member.body,
    );
    const base = baseClassOf(owner);
    if (own || !base || !owner.members.every(ts.isMethodDeclaration)) return own;
    names.add(base);
  }
  return undefined;
}

/** Whether a class has a base whose constructor may do anything with the instance, as that of `Error` does not. */
export function hasUnknownBase(program: ts.Program, heir: ts.ClassLikeDeclaration): boolean {
  const base = baseClassOf(heir);
  return !!base && !builtInNamed(program, base, ["Error", "RangeError", "SyntaxError", "TypeError"]);
}

/** The body that a call is certain to run. */
export function implementationCalledBy(program: ts.Program, call: ts.CallExpression): Implementation | undefined {
  const fn = implementationNamedBy(program, call);
  return fn && (isOnSuper(call) || isCertainToRun(program, fn)) ? fn : undefined;
}

function isCertainToRun(program: ts.Program, fn: Implementation): boolean {
  const holder = holderOf(fn);
  if (!holder || ts.isExportAssignment(holder)) return true;
  const isVariable = ts.isVariableDeclaration(holder) || ts.isFunctionDeclaration(holder);
  return isVariable ? !isReassigned(program, holder) : substitutesFor(program, holder).length === 0;
}

function isOnSuper(call: ts.CallExpression): boolean {
  const callee = unwrap(call.expression);
  return isAccess(callee) && callee.expression.kind === ts.SyntaxKind.SuperKeyword;
}

function implementationOf(
  program: ts.Program,
  expression: ts.Expression,
  seen: Set<ts.Symbol>,
): Implementation | undefined {
  if (isFunctionValue(expression)) return expression;
  const name = ts.isPropertyAccessExpression(expression)
    ? expression.name
    : ts.isElementAccessExpression(expression)
      ? expression.argumentExpression
      : expression;
  if (ts.isElementAccessExpression(expression) ? !ts.isStringLiteral(name) : !ts.isMemberName(name)) return undefined;
  // This spares the checker the type of the receiver when only a library declares the name.
  if (isAccess(expression) && functionsNamed(program, (name as ts.MemberName).text)?.length === 0) return undefined;
  const symbol = symbolAt(program, name);
  if (isAccess(expression) && symbol && !isReachedDirectly(program, expression.expression, symbol)) return undefined;
  return implementationOfSymbol(program, symbol, seen);
}

/** After `const codec: Codec = { encode() {} }`, a call of `codec.encode` leads to `Codec` and not to the body. */
export function isHiddenByAnnotation(fn: Implementation): boolean {
  const object = holderOf(fn)?.parent;
  if (!object || !ts.isObjectLiteralExpression(object)) return false;
  const { parent } = outermostWrapper(object);
  // In `new Proxy(target, { get: (_, name) => … })`, the callee declares the type.
  if (ts.isCallOrNewExpression(parent))
    return fn.parameters.every(({ type, initializer, questionToken }) => !(type ?? initializer ?? questionToken));
  const declaration = ts.isReturnStatement(parent) ? enclosingFunction(parent) : parent;
  return (
    !!declaration && "type" in declaration && !!declaration.type && !ts.isTypeQueryNode(declaration.type as ts.Node)
  );
}

/** The functions that `receiver.name` may be, going by the name alone, or `undefined` if it may be any. */
export const functionsNamed = memoize((program, text: string): readonly Implementation[] | undefined => {
  const functions: Implementation[] = [];
  const texts = new Set([text]);
  for (const each of texts) {
    if (each === "default") return undefined;
    for (const name of namesInProgram(program, each)) {
      const { parent } = name;
      if ((parent as ts.NamedDeclaration).name !== name) continue;
      const holdsAValue =
        ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isPropertyAssignment(parent);
      const value = holdsAValue && parent.initializer ? unwrap(parent.initializer) : parent;
      if (isImplementation(value)) functions.push(value);
      else if (ts.isIdentifier(value)) texts.add(value.text);
      else if (holdsAValue && ts.isPropertyAccessExpression(value)) texts.add(value.name.text);
      else if (ts.isImportOrExportSpecifier(value) && value.propertyName) texts.add(value.propertyName.text);
      else if (ts.isImportClause(value)) return undefined;
    }
  }
  return functions;
});

/** A parameter typed `typeof module` or `typeof object` merely has the type of the original. */
function isReachedDirectly(program: ts.Program, receiver: ts.Expression, member: ts.Symbol): boolean {
  if (member.valueDeclaration && ts.isClassElement(member.valueDeclaration)) return true;
  const inner = unwrap(receiver);
  if (!ts.isIdentifier(inner)) return true;
  const declaration = declarationAt(program, inner);
  if (declaration && ts.isParameter(declaration)) return false;
  return (
    !declaration || !ts.isVariableDeclaration(declaration) || (!declaration.type && !isReassigned(program, declaration))
  );
}

export function implementationOfSymbol(
  program: ts.Program,
  symbol: ts.Symbol | undefined,
  seen: Set<ts.Symbol>,
): Implementation | undefined {
  if (!symbol || seen.has(symbol)) return undefined;
  seen.add(symbol);
  const declarations = symbol.declarations ?? [];
  const declaration = symbol.valueDeclaration;
  // A property of a union has a declaration in each member.
  if (
    !declaration ||
    declarations.some((other) => other.kind === declaration.kind && other.parent !== declaration.parent)
  )
    return undefined;
  if (declarations.some((other) => ts.isTypeElement(other))) return undefined;
  const implementation = declarations.find(isImplementation);
  if (implementation) return implementation;

  const follow = (value: ts.Expression | undefined): Implementation | undefined =>
    value && implementationOf(program, unwrap(value), seen);
  if (ts.isExportAssignment(declaration)) return follow(declaration.expression);
  if (ts.isVariableDeclaration(declaration))
    return isReassigned(program, declaration) ? undefined : follow(declaration.initializer);
  if (
    ts.isPropertyDeclaration(declaration) ||
    ts.isPropertyAssignment(declaration) ||
    ts.isShorthandPropertyAssignment(declaration)
  ) {
    if (substitutesFor(program, declaration).length > 0) return undefined;
    return follow(ts.isShorthandPropertyAssignment(declaration) ? declaration.name : declaration.initializer);
  }
  return ts.isBindingElement(declaration)
    ? implementationOfSymbol(program, destructuredMember(program, declaration), seen)
    : undefined;
}

function destructuredMember(program: ts.Program, element: ts.BindingElement): ts.Symbol | undefined {
  const name = boundName(element);
  const source = ts.isVariableDeclaration(element.parent.parent) ? element.parent.parent.initializer : undefined;
  if (name === undefined || !source || element.initializer || isReassigned(program, element)) return undefined;
  const member = propertyOf(program, typeAt(program, source), name);
  if (!member || !isReachedDirectly(program, source, member)) return undefined;
  return member.flags & ts.SymbolFlags.Alias ? program.getTypeChecker().getAliasedSymbol(member) : member;
}

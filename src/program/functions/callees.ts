import ts from "typescript";
import { memoize } from "../memoize.js";
import { mayUse } from "../symbols/imports.js";
import { namesInProgram } from "../symbols/names.js";
import { declarationAt, isReassigned, symbolAt } from "../symbols/references.js";
import {
  boundName,
  enclosingFunction,
  type Implementation,
  isAccess,
  isFunctionValue,
  isImplementation,
  outermostWrapper,
  unwrap,
  valueParameters,
} from "../syntax/nodes.js";
import { assertedTypeOf } from "../types/signatures.js";
import { propertyOf, typeAt } from "../types/types.js";
import { isPlainlyOverridden, substituteFor } from "./members.js";
import { isBuiltInMethod, ownMethodAt } from "./receivers.js";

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
  const how = substituteFor(program, holder)?.how;
  return how === undefined || how === "implemented";
}

/** The body that a call runs, unless other code has taken its place. Finding that out searches the program. */
export const implementationNamedBy = memoize((program, call: ts.CallExpression): Implementation | undefined => {
  const fn = implementationOf(program, unwrap(call.expression), new Set());
  return fn?.asteriskToken ? undefined : fn;
});

/** The body that a call is certain to run. */
export function implementationCalledBy(program: ts.Program, call: ts.CallExpression): Implementation | undefined {
  const fn = implementationNamedBy(program, call);
  if (!fn || isOnSuper(call)) return fn;
  const holder = holderOf(fn);
  const isMember = holder && (ts.isClassElement(holder) || ts.isPropertyAssignment(holder));
  return (isMember ? !substituteFor(program, holder) : isNeverReplaced(program, fn)) ? fn : undefined;
}

/** Whether a subclass may run another body than `fn` for a call. */
export function mayRunAnOverride(program: ts.Program, call: ts.CallExpression, fn: Implementation): boolean {
  return ts.isMethodDeclaration(fn) && !isOnSuper(call) && isPlainlyOverridden(program, fn);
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

/** The bodies that a call may be followed to, or `undefined` if it may be any. This infers no type of a receiver. */
export const functionsCalledBy = memoize((program, call: ts.CallExpression): readonly Implementation[] | undefined => {
  const callee = unwrap(call.expression);
  if (ts.isPropertyAccessExpression(callee)) {
    const named = functionsNamed(program, callee.name.text);
    if (named?.length === 0 || isBuiltInMethod(program, callee)) return [];
    const method = ownMethodAt(program, callee);
    if (method) return [method];
    if (!isNamespace(program, callee.expression))
      return named?.filter(
        (fn) => takesTheArguments(fn, call) && !isHiddenByAnnotation(fn) && mayUse(program, call.getSourceFile(), fn),
      );
  }
  const fn = implementationNamedBy(program, call);
  return fn ? [fn] : [];
});

function takesTheArguments(fn: Implementation, call: ts.CallExpression): boolean {
  const parameters = valueParameters(fn);
  const count = call.arguments.length;
  const next = parameters[count];
  const lacksOne = !!next?.type && !(next.questionToken ?? next.initializer ?? next.dotDotDotToken);
  const hasTooMany = count > parameters.length && !parameters.at(-1)?.dotDotDotToken;
  return !(lacksOne || hasTooMany) || call.arguments.some(ts.isSpreadElement) || !!assertedTypeOf(fn);
}

/** The body that a call runs if it runs any, for questions that a wrong yes does no harm to. A name that is not shared decides. */
export function likelyCalleeOf(program: ts.Program, call: ts.CallExpression): Implementation | undefined {
  const named = functionsCalledBy(program, call);
  return named && named.length <= 1 ? named[0] : implementationNamedBy(program, call);
}

/** A module, or a global such as `Object`, whose members are known without inference. */
function isNamespace(program: ts.Program, receiver: ts.Expression): boolean {
  const symbol = ts.isIdentifier(receiver) ? symbolAt(program, receiver) : undefined;
  return !!symbol && !!(symbol.flags & (ts.SymbolFlags.ValueModule | ts.SymbolFlags.Interface));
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
    if (substituteFor(program, declaration)) return undefined;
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

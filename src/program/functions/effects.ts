import ts from "typescript";
import { memoize } from "../memoize.js";
import { namesInProgram } from "../symbols/names.js";
import { declarationAt, isVariable, symbolAt } from "../symbols/references.js";
import {
  findAll,
  type Implementation,
  isAccess,
  isClosure,
  isLogical,
  outermostWrapper,
  someNode,
  unwrap,
} from "../syntax/nodes.js";
import * as Kind from "../types/kinds.js";
import type { Kinds } from "../types/kinds.js";
import { kindsOfType, typeAt } from "../types/types.js";
import { functionsNamed, implementationNamedBy } from "./callees.js";

/** What a call establishes about one of its arguments. */
export interface Check {
  readonly argument: ts.Expression;
  readonly kinds: Kinds;
  readonly type: ts.Type | undefined;
}

/** The check of a type guard, which holds where the call returns `true`. */
export const guardOf = memoize((program, call: ts.CallExpression): Check | undefined =>
  checkOf(program, call, ts.TypePredicateKind.Identifier),
);

/** The check of an assertion function, which holds once the call returns. */
export const assertionOf = memoize((program, call: ts.CallExpression): Check | undefined =>
  checkOf(program, call, ts.TypePredicateKind.AssertsIdentifier),
);

export const neverReturns = memoize((program, call: ts.CallExpression): boolean => {
  const isNever = (signature: ts.Signature | undefined): boolean =>
    signature?.declaration?.type?.kind === ts.SyntaxKind.NeverKeyword;
  const signatures = effectSignaturesOf(program, call);
  if (!signatures.some(isNever)) return false;
  return signatures.every(isNever) || isNever(program.getTypeChecker().getResolvedSignature(call));
});

function checkOf(program: ts.Program, call: ts.CallExpression, kind: ts.TypePredicateKind): Check | undefined {
  const checker = program.getTypeChecker();
  const declaresCheck = ({ declaration }: ts.Signature): boolean =>
    declaration?.type?.kind === ts.SyntaxKind.TypePredicate;
  const signatures = effectSignaturesOf(program, call);
  if (!signatures.some(declaresCheck) || call.arguments.some(ts.isSpreadElement)) return undefined;
  // Resolving a call checks all its arguments.
  const [only, other] = signatures;
  const signature = other || only?.typeParameters ? checker.getResolvedSignature(call) : only;
  const predicate = signature && checker.getTypePredicateOfSignature(signature);
  const argument = predicate?.kind === kind ? call.arguments[predicate.parameterIndex ?? -1] : undefined;
  const type = predicate?.type;
  return argument && { argument, type, kinds: type ? kindsOfType(program, type) : Kind.TRUTHY };
}

/** Like the compiler, this looks only at a dotted name, and not through a variable whose type would have to be inferred. */
function effectSignaturesOf(program: ts.Program, call: ts.CallExpression): readonly ts.Signature[] {
  const callee = unwrap(call.expression);
  let root = callee;
  while (ts.isPropertyAccessExpression(root)) root = root.expression;
  if (ts.isOptionalChain(call) || !(ts.isIdentifier(root) || root.kind === ts.SyntaxKind.ThisKeyword)) return [];
  if (root !== callee) {
    const declaration = ts.isIdentifier(root) ? declarationAt(program, root) : undefined;
    const isInferred = declaration && isVariable(declaration) && !("type" in declaration && declaration.type);
    const isOwnValue = !ts.isIdentifier(root) || (!!declaration && !declaration.getSourceFile().isDeclarationFile);
    const isPlainMethod =
      isOwnValue && ts.isPropertyAccessExpression(callee) && !mayNameAnEffect(program, callee.name.text);
    return isInferred || isPlainMethod ? [] : typeAt(program, callee).getCallSignatures();
  }
  const symbol = symbolAt(program, root);
  return symbol ? program.getTypeChecker().getTypeOfSymbol(symbol).getCallSignatures() : [];
}

/** Whether anything of this name in the program may be a guard or an assertion, or never return. */
const mayNameAnEffect = memoize((program, text: string): boolean =>
  namesInProgram(program, text).some(({ parent }) => {
    const { type } = parent as { type?: ts.Node };
    return (
      ts.isExportSpecifier(parent) ||
      (!!type &&
        someNode(type, ({ kind }) => kind === ts.SyntaxKind.NeverKeyword || kind === ts.SyntaxKind.TypePredicate))
    );
  }),
);

/** Whether the function that a call names has a `throw` of its own. For a method, any with its name will do. */
export function mayCallAThrower(program: ts.Program, call: ts.CallExpression): boolean {
  const callee = unwrap(call.expression);
  const functions = ts.isPropertyAccessExpression(callee)
    ? functionsNamed(program, callee.name.text)
    : [implementationNamedBy(program, call) ?? []].flat();
  return !!functions?.some((fn) => hasThrow(program, fn));
}

/** Whether a call is known to throw on some condition, as `fail()`, `assert(found)` and a validator do. */
export function mayReject(program: ts.Program, call: ts.CallExpression): boolean {
  return neverReturns(program, call) || !!assertionOf(program, call) || mayCallAThrower(program, call);
}

/** Where a body throws on purpose, itself or through such a call. */
export const refusalsIn = memoize((program, fn: Implementation): readonly ts.Node[] =>
  findAll(
    fn.body,
    (node): node is ts.Node =>
      ts.isThrowStatement(node) || (ts.isCallExpression(node) && isCalledForEffect(node) && mayReject(program, node)),
  ),
);

const hasThrow = memoize((program, fn: Implementation): boolean => {
  const visit = (node: ts.Node): boolean =>
    ts.isThrowStatement(node) || (!ts.isExpression(node) && !isClosure(node) && !!ts.forEachChild(node, visit));
  // `function refuse() { fail("no"); }` throws if `fail` does.
  const chain = new Set([fn]);
  for (const { body } of chain) {
    if (visit(body)) return true;
    const last = ts.isBlock(body) ? body.statements.at(-1) : body;
    const call = last && (ts.isExpressionStatement(last) || ts.isReturnStatement(last) ? last.expression : last);
    if (!call || !ts.isCallExpression(call) || !ts.isIdentifier(call.expression)) continue;
    const next = implementationNamedBy(program, call);
    if (next) chain.add(next);
    else if (neverReturns(program, call)) return true;
  }
  return false;
});

/** `validate(input);`, `await ready(input);` or `expect(input).toBeDefined();` */
export function isCalledForEffect(call: ts.Node): boolean {
  let node = outermostWrapper(call);
  const continues = (parent: ts.Node): boolean =>
    (isAccess(parent) || ts.isCallExpression(parent) || ts.isAwaitExpression(parent)) && parent.expression === node;
  while (continues(node.parent)) node = outermostWrapper(node.parent);
  return (
    ts.isExpressionStatement(node.parent) ||
    (isLogical(node.parent) && node.parent.right === node && ts.isExpressionStatement(node.parent.parent))
  );
}

/** `if (required) panic();`, `required && panic();` and `throwIf("none", required);` may well throw, though typed as `void`. */
export function mayBeThereToThrow(program: ts.Program, call: ts.CallExpression): boolean {
  const { parent } = call;
  const block = parent.parent;
  const statement = ts.isBlock(block) && block.statements.at(-1) === parent ? block : parent;
  const isCondition = (value: ts.Node): boolean =>
    Kind.isSubset(kindsOfType(program, typeAt(program, value)), Kind.BOOLEAN);
  return ts.isExpressionStatement(parent)
    ? ts.isIfStatement(statement.parent) || call.arguments.slice(1).some(isCondition)
    : isLogical(parent) && isCalledForEffect(call);
}

/** With `static [Symbol.hasInstance]`, `instanceof` calls code that may accept anything. */
export function hasOwnInstanceTest(program: ts.Program, constructor: ts.Expression): boolean {
  return namesInProgram(program, "hasInstance").length > 0 && declaresInstanceTest(typeAt(program, constructor));
}

export function declaresInstanceTest(maker: ts.Type): boolean {
  return maker.getProperties().some(({ name }) => name.startsWith("__@hasInstance"));
}

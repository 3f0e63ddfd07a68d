import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { holderOf } from "../../program/functions/callees.js";
import { type Slot, slotOf } from "../../program/functions/inputs.js";
import { isPlainObjectType } from "../../program/functions/options.js";
import { memoize } from "../../program/memoize.js";
import { isFromDefaultLibrary, symbolAt } from "../../program/symbols/references.js";
import { type Implementation, isFunctionValue, someNode, valueParameters } from "../../program/syntax/nodes.js";
import { concreteMembers, isTiedToOthers } from "../../program/types/exclusion.js";
import type { Kinds } from "../../program/types/kinds.js";
import { hasConditionalReturn, outerSignaturesOf } from "../../program/types/signatures.js";
import {
  isGeneric,
  isOptional,
  nonNullishMembers,
  spelledNullishKinds,
  typeAt,
  typeOfParameter,
  typeOfProperty,
} from "../../program/types/types.js";

/** A signature that callers go by, and that the compiler does not check against the body. */
export interface Written {
  readonly node: ts.SignatureDeclaration | ts.JSDocSignature;
  readonly result: ts.TypeNode;
  /** One list, or one for each tuple that a rest parameter may be. */
  readonly parameterLists: readonly ParameterList[];
  readonly typeParameters: readonly ts.Type[];
  /** The overloads before it, which get a call first. */
  readonly earlier: readonly Written[];
}

export interface ParameterList {
  readonly fixed: readonly { readonly type: ts.Type; readonly isOptional: boolean }[];
  readonly hasRest: boolean;
  /** The type of each further argument, if they all have one. */
  readonly rest?: ts.Type | undefined;
}

/** The argument that a type parameter is inferred from. */
export interface Subject {
  readonly slot: Slot;
  readonly isOptional: boolean;
  /** The `undefined` of `value: T | undefined`, which inference keeps out of `T`. */
  readonly beside: Kinds;
  /** Set for `...args: Args`, whose first element is at `slot`. */
  readonly isRest?: boolean;
}

const SAY_NOTHING = [ts.SyntaxKind.VoidKeyword, ts.SyntaxKind.AnyKeyword, ts.SyntaxKind.UnknownKeyword];

/** The overloads of a function, wherever they are written, or else its own conditional or indexed return type. */
export const writtenSignaturesOf = memoize((program, fn: Implementation): readonly Written[] => {
  const overloads = overloadsOf(program, fn);
  const nodes = overloads.length > 0 || !dependsOnArguments(program, fn) ? overloads : [fn];
  const written: Written[] = [];
  for (const node of nodes) {
    const checker = program.getTypeChecker();
    const signature = checker.getSignatureFromDeclaration(node as ts.SignatureDeclaration);
    const result = ts.isJSDocSignature(node) ? node.type?.typeExpression?.type : node.type;
    if (!signature || !result) break;
    const typeParameters = signature.typeParameters ?? [];
    written.push({ node, result, typeParameters, parameterLists: listsOf(program, signature), earlier: [...written] });
  }
  return written;
});

function overloadsOf(program: ts.Program, fn: Implementation): readonly Written["node"][] {
  const documented = ts.getAllJSDocTags(fn, ts.isJSDocOverloadTag);
  const outer = outerSignaturesOf(program, fn);
  const holder = isFunctionValue(fn) ? holderOf(fn) : undefined;
  const annotation = holder && "type" in holder ? holder.type : undefined;
  if (outer.length > 0) return outer;
  const expected = annotation ? typeAt(program, annotation) : expectedTypeOf(program, fn);
  if (!expected) return documented.map(({ typeExpression }) => typeExpression);
  const signatures = expected.getCallSignatures();
  const nodes = signatures.flatMap(({ declaration }) => declaration ?? []);
  // The compiler does check a function against a single plain signature.
  return nodes.length > 1
    ? nodes
    : nodes.filter((node) => !ts.isJSDocSignature(node) && dependsOnArguments(program, node));
}

/** With `any` for its result, a function passes for the overloads of an interface's method, or of an enclosing return type. */
function expectedTypeOf(program: ts.Program, fn: Implementation): ts.Type | undefined {
  const checker = program.getTypeChecker();
  if (fn.type?.kind !== ts.SyntaxKind.AnyKeyword) return undefined;
  if (isFunctionValue(fn)) return ts.isCallOrNewExpression(fn.parent) ? undefined : checker.getContextualType(fn);
  const owner = ts.isObjectLiteralExpression(fn.parent) ? checker.getContextualType(fn.parent) : undefined;
  return owner && fn.name && typeOfProperty(program, owner, fn.name.getText());
}

export function dependsOnArguments(program: ts.Program, signature: ts.SignatureDeclaration): boolean {
  const { typeParameters, type } = signature;
  return (
    !!typeParameters &&
    !!type &&
    (someNode(type, (node) => ts.isIndexedAccessTypeNode(node) && !ts.isLiteralTypeNode(node.indexType)) ||
      someNode(type, (node) => !!patternOf(program, node)) ||
      hasConditionalReturn(program, signature))
  );
}

function listsOf(program: ts.Program, { parameters }: ts.Signature): ParameterList[] {
  const checker = program.getTypeChecker();
  const fixed: ParameterList["fixed"][number][] = [];
  for (const parameter of parameters) {
    const declaration = parameter.valueDeclaration as ts.ParameterDeclaration;
    const type = declaration.type ? typeOfParameter(program, declaration) : checker.getTypeOfSymbol(parameter);
    if (ts.isRestParameter(declaration))
      return isTiedToOthers(type)
        ? [{ fixed, hasRest: true }]
        : concreteMembers(program, type).map((tuple) => listOfTuple(program, tuple, fixed));
    const isBracketed = (declaration as unknown as Partial<ts.JSDocParameterTag>).isBracketed;
    fixed.push({ type, isOptional: !!isBracketed || checker.isOptionalParameter(declaration) });
  }
  return [{ fixed, hasRest: false }];
}

export function listOfTuple(program: ts.Program, tuple: ts.Type, before: ParameterList["fixed"]): ParameterList {
  if (!tsutils.isTupleTypeReference(tuple))
    return {
      fixed: before,
      hasRest: true,
      rest: program.getTypeChecker().isArrayType(tuple) ? tuple.getNumberIndexType() : undefined,
    };
  const { fixedLength, minLength } = tuple.target;
  const elements = program.getTypeChecker().getTypeArguments(tuple);
  const own = elements.slice(0, fixedLength).map((type, index) => ({ type, isOptional: index >= minLength }));
  return { fixed: [...before, ...own], hasRest: elements.length > fixedLength };
}

/** The calls that pass none, one or two arguments to a rest parameter. */
export function shortListsOf({ fixed, rest: type }: ParameterList): ParameterList[] {
  const given = fixed.map((each) => ({ ...each, isOptional: false }));
  const further = type && { type, isOptional: false };
  return (further ? [fixed, [...given, further], [...given, further, further]] : []).map((all) => ({
    fixed: all,
    hasRest: false,
  }));
}

/** The `{ kind: K }` of `Extract<Shape, { kind: K }>`. */
export function patternOf(program: ts.Program, node: ts.Node): ts.TypeLiteralNode | undefined {
  const pattern =
    ts.isTypeReferenceNode(node) && node.typeName.getText() === "Extract" ? node.typeArguments?.[1] : undefined;
  return pattern &&
    ts.isTypeLiteralNode(pattern) &&
    isFromDefaultLibrary(program, symbolAt(program, (node as ts.TypeReferenceNode).typeName))
    ? pattern
    : undefined;
}

/** Finds `T` in `value: T`, `options: { mode: T }` and `...args: T`. */
export const subjectsIn = memoize((program, written: Written): ReadonlyMap<ts.Type, Subject> => {
  const checker = program.getTypeChecker();
  const subjects = new Map<ts.Type, Subject>();
  const note = (type: ts.Type, subject: Omit<Subject, "beside">): void => {
    for (const member of tsutils.unionConstituents(type))
      if (written.typeParameters.includes(member) && !subjects.has(member))
        subjects.set(member, { ...subject, beside: spelledNullishKinds(type) });
  };
  const parameters = ts.isJSDocSignature(written.node) ? [] : valueParameters(written.node);
  const rest = parameters.findIndex(({ dotDotDotToken }) => dotDotDotToken);
  const fixed = written.typeParameters.length > 0 ? (written.parameterLists[0]?.fixed ?? []) : [];
  for (const [index, { type, isOptional }] of fixed.entries()) note(type, { slot: slotOf(index), isOptional });
  if (parameters[rest])
    note(typeOfParameter(program, parameters[rest]), { slot: slotOf(rest), isOptional: false, isRest: true });
  for (const [index, { type }] of fixed.entries()) {
    const [options, other] = nonNullishMembers(type);
    if (!options || other || isGeneric(options) || subjects.size === written.typeParameters.length) continue;
    for (const option of isPlainObjectType(program, options) ? options.getProperties() : [])
      note(checker.getTypeOfSymbol(option), { slot: slotOf(index, option.name), isOptional: isOptional(option) });
  }
  return subjects;
});

/** Whether a signature says no more than the body's own annotation, or nothing that an argument decides. */
export function addsNothing(program: ts.Program, fn: Implementation, written: Written): boolean {
  const { node, result } = written;
  if (SAY_NOTHING.includes(result.kind) || (ts.isTypePredicateNode(result) && result.assertsModifier)) return true;
  if (!ts.isJSDocSignature(node) && dependsOnArguments(program, node))
    return node === fn && subjectsIn(program, written).size === 0;
  // The type arguments of a class are not compared, so `Table<Row>` is as good as `Table<any>`.
  const outline = (type: ts.TypeNode): unknown =>
    (ts.isTypeReferenceNode(type)
      ? symbolAt(program, type.typeName)?.declarations?.find(ts.isClassDeclaration)
      : undefined) ?? (ts.isTypePredicateNode(type) ? "boolean" : type.getText());
  const own = outline(result);
  if (fn.type) return own === outline(fn.type);
  const all = writtenSignaturesOf(program, fn);
  return (
    all.length > 1 &&
    (own === "boolean" || typeof own !== "string") &&
    all.every((other) => outline(other.result) === own)
  );
}

import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { anyOf, assumptionOfType, isMode, keysOf, LEFT_OUT, overlap, slotOf } from "../../analysis/index.js";
import { exceeds } from "../../program/bounds.js";
import { type Implementation, propertyNameText, someNode, valueParameters } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import { AWAITED, memberOf, type Place } from "../../program/types/places.js";
import { aliasOf } from "../../program/types/signatures.js";
import { nonNullishMembers } from "../../program/types/types.js";
import { skipTypeParentheses, unionMembers } from "../writing/type-text.js";
import { assumeType, exactIf, inexact, isAssumedInFull, narrow, type Premise } from "./premises.js";

/** One outcome of the conditional types in a return type. */
export interface Branch {
  readonly at: Place;
  readonly type: ts.Type;
  readonly premise: Premise;
  /** The other members of a union that the conditional type is part of. */
  readonly beside: readonly ts.Type[];
}

/** The argument that a conditional type tests. */
interface Subject {
  readonly index: number;
  readonly property?: string | undefined;
  /** Set when the type is a type parameter of the signature. */
  readonly typeParameter?: ts.TypeParameterDeclaration | undefined;
  /** Set for an option that has the type parameter as its type. */
  readonly isOptional?: boolean;
}

interface Walk {
  readonly at: Place;
  readonly premise: Premise;
  readonly isInBranch: boolean;
  readonly beside: readonly ts.Type[];
  /** What the type parameters of the enclosing aliases, and names bound by `infer`, stand for. */
  readonly bindings: ReadonlyMap<string, Binding>;
  readonly depth: number;
}

interface Binding {
  readonly node: ts.TypeNode;
  readonly bindings: Walk["bindings"];
}

/** Reads a conditional return type as written, since the checker has no public way to instantiate one. */
export function branchesOf(
  program: ts.Program,
  fn: Implementation,
  signature: ts.SignatureDeclaration,
  premise: Premise,
): Branch[] {
  const typeOf = (node: ts.TypeNode): ts.Type => program.getTypeChecker().getTypeFromTypeNode(node);
  const visit = (written: ts.TypeNode, outer: Walk): Branch[] => {
    const { node, bindings } = bound(written, outer.bindings);
    const walk = { ...outer, bindings };
    if (ts.isConditionalTypeNode(node)) return visitConditional(node, walk);
    const members = unionMembers(node);
    const [conditional, ...more] = members.filter(ts.isConditionalTypeNode);
    if (conditional && more.length === 0) {
      const others = members
        .filter((member) => member !== conditional)
        .map((member) => typeOf(bound(member, bindings).node));
      return visitConditional(conditional, { ...walk, beside: [...walk.beside, ...others] });
    }
    const alias =
      ts.isTypeReferenceNode(node) && node.typeArguments && !exceeds("typeDepth", walk.depth + 1, node)
        ? aliasOf(program, node)
        : undefined;
    if (alias && ts.isTypeReferenceNode(node) && someNode(alias.type, ts.isConditionalTypeNode)) {
      const passed = (alias.typeParameters ?? []).flatMap(({ name }, index) => {
        const argument = node.typeArguments?.[index];
        return argument ? [[name.text, { node: argument, bindings }] as const] : [];
      });
      return visit(alias.type, { ...walk, bindings: new Map(passed), depth: walk.depth + 1 });
    }
    const own = walk.isInBranch
      ? [{ at: walk.at, premise: walk.premise, type: typeOf(node), beside: walk.beside }]
      : [];
    const parts = walk.beside.length > 0 ? [] : partsOf(node, walk.at);
    return [...own, ...parts.flatMap(([part, at]) => visit(part, { ...walk, at, isInBranch: false }))];
  };

  const visitConditional = (node: ts.ConditionalTypeNode, walk: Walk): Branch[] => {
    if (ts.isInferTypeNode(node.extendsType)) {
      const bindings = new Map(walk.bindings).set(node.extendsType.typeParameter.name.text, {
        node: node.checkType,
        bindings: walk.bindings,
      });
      return visit(node.trueType, { ...walk, bindings });
    }
    // A test that is about no argument, as in `T extends Task<infer Kind>`, promises nothing for any.
    const premises = split(program, fn, signature, node, walk);
    return [node.trueType, node.falseType].flatMap((type, side) =>
      visit(type, {
        ...walk,
        premise: premises?.[side] ?? inexact(walk.premise),
        isInBranch: walk.isInBranch || !!premises,
      }),
    );
  };
  return signature.type
    ? visit(signature.type, {
        at: [],
        premise,
        isInBranch: false,
        beside: [],
        bindings: new Map(),
        depth: 0,
      })
    : [];
}

function bound(written: ts.TypeNode, bindings: Walk["bindings"]): Binding {
  const node = skipTypeParentheses(written);
  const binding = ts.isTypeReferenceNode(node) ? bindings.get(node.getText()) : undefined;
  return binding ? bound(binding.node, binding.bindings) : { node, bindings };
}

/** The types inside `node` that may be conditional, with the place that each describes. */
function partsOf(node: ts.TypeNode, at: Place): [ts.TypeNode, Place][] {
  if (memberOf(at) !== undefined) return [];
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) return [[node.type, at]];
  if (ts.isIntersectionTypeNode(node)) return node.types.map((part) => [part, at]);
  if (ts.isTypeReferenceNode(node) && /^Promise(?:Like)?$/.test(node.typeName.getText()))
    return (node.typeArguments ?? []).map((part) => [part, [AWAITED]]);
  if (ts.isTupleTypeNode(node)) {
    const rest = node.elements.findIndex(
      (element) =>
        ts.isRestTypeNode(element) ||
        (ts.isNamedTupleMember(element) && (element.dotDotDotToken ?? element.questionToken)),
    );
    return node.elements
      .slice(0, rest < 0 ? undefined : rest)
      .map((element, index) => [ts.isNamedTupleMember(element) ? element.type : element, [String(index)]]);
  }
  return (ts.isTypeLiteralNode(node) ? node.members.filter(ts.isPropertySignature) : []).flatMap(
    ({ name, type, questionToken }): [ts.TypeNode, Place][] => {
      const member = propertyNameText(name);
      return type && !questionToken && member !== undefined ? [[type, [member]]] : [];
    },
  );
}

function split(
  program: ts.Program,
  fn: Implementation,
  signature: ts.SignatureDeclaration,
  node: ts.ConditionalTypeNode,
  { premise, bindings }: Walk,
): [Premise, Premise] | undefined {
  const rest = valueParameters(signature).findIndex(
    ({ dotDotDotToken, type }) => dotDotDotToken && type?.getText() === bound(node.checkType, bindings).node.getText(),
  );
  if (rest >= 0) return [assumeTrailing(program, fn, premise, rest, node.extendsType), inexact(premise)];

  const unwrapped = (type: ts.TypeNode): ts.TypeNode | undefined =>
    ts.isTupleTypeNode(type) && type.elements.length === 1 ? type.elements[0] : undefined;
  const [check, target] = [
    unwrapped(node.checkType) ?? node.checkType,
    (unwrapped(node.checkType) && unwrapped(node.extendsType)) ?? node.extendsType,
  ];
  const subject = subjectOf(signature, bound(check, bindings));
  if (!subject) return undefined;

  const type = program.getTypeChecker().getTypeFromTypeNode(bound(target, bindings).node);
  const slot = slotOf(subject.index, subject.property);
  const { kinds, literals } = assumptionOfType(program, type);
  const key = keysOf(program, fn).find((each) => each.slot === slot);
  const isLossy =
    key &&
    subject.typeParameter &&
    (subject.property ? subject.isOptional && !key.isFlag : acceptsUndefinedBeside(signature, subject));
  // Inference strips `undefined`, so each branch is read for the arguments that its author had in mind.
  const given = isLossy ? { ...premise, loophole: { key, typeParameter: subject.typeParameter } } : premise;
  const whenTrue =
    subject.property === undefined
      ? assumeType(program, fn, given, subject.index, type, false)
      : exactIf(narrow(given, slot, { kinds, literals }), () => !!key && isAssumedInFull(program, type, key.type, 0));
  const isDistributive = ts.isTypeReferenceNode(skipTypeParentheses(node.checkType));
  const testsOptions = [...whenTrue.inputs].some(
    ([name, allowed]) =>
      name !== slot && JSON.stringify(allowed) !== JSON.stringify(premise.inputs.get(name) ?? allowed),
  );
  if (literals) {
    const others =
      key && isMode(key) && isDistributive && key.states.filter((state) => !overlap(state, { kinds, literals }));
    return [whenTrue, others ? { ...narrow(given, slot, anyOf(others)), isExact: whenTrue.isExact } : inexact(given)];
  }
  const isWhole =
    whenTrue.isExact() ||
    nonNullishMembers(type).every((member) => tsutils.isTypeFlagSet(member, ts.TypeFlags.BooleanLiteral));
  const removed = isDistributive ? (isWhole && !testsOptions ? kinds : kinds & Kind.NULLISH) : Kind.NONE;
  return [whenTrue, { ...narrow(given, slot, { kinds: Kind.ANY & ~removed }), isExact: whenTrue.isExact }];
}

/** Adds that the arguments from `start` on match a tuple, as `Args extends [Moment]` says. */
function assumeTrailing(
  program: ts.Program,
  fn: Implementation,
  premise: Premise,
  start: number,
  tuple: ts.TypeNode,
): Premise {
  const checker = program.getTypeChecker();
  const type = checker.getTypeFromTypeNode(tuple);
  if (!tsutils.isTupleTypeReference(type) || type.target.combinedFlags & ts.ElementFlags.Variable)
    return inexact(premise);
  const elements = checker.getTypeArguments(type);
  return valueParameters(fn)
    .slice(start)
    .reduce((given, _, at) => {
      const element = elements[at];
      return element
        ? assumeType(program, fn, given, start + at, element, at >= type.target.minLength)
        : narrow(given, slotOf(start + at), LEFT_OUT);
    }, premise);
}

/** Whether the parameter is `b?: B` or `b: B | undefined`. */
function acceptsUndefinedBeside(signature: ts.SignatureDeclaration, { index }: Subject): boolean {
  const parameter = valueParameters(signature)[index];
  return (
    !!parameter?.type &&
    (!!(parameter.questionToken ?? parameter.initializer) ||
      unionMembers(parameter.type).some(({ kind }) => kind === ts.SyntaxKind.UndefinedKeyword))
  );
}

/** Matches `B` for a parameter `b: B`, `Args[0]` for `...args: Args`, and `O["name"]` for `options: O`. */
function subjectOf(signature: ts.SignatureDeclaration, { node, bindings }: Binding): Subject | undefined {
  const parameters = valueParameters(signature);
  const indexed = ts.isIndexedAccessTypeNode(node) ? node : undefined;
  const name = (indexed ? bound(indexed.objectType, bindings).node : node).getText();
  const typeParameter = signature.typeParameters?.find((each) => each.name.text === name);
  const index = parameters.findIndex(
    ({ type }) => type && unionMembers(type).some((member) => member.getText() === name),
  );
  if (!typeParameter) return undefined;
  if (index < 0) return indexed ? undefined : optionTypedAs(signature, typeParameter);
  const isRest = !!parameters[index]?.dotDotDotToken;
  if (!indexed) return isRest ? undefined : { index, typeParameter };
  const literal = ts.isLiteralTypeNode(indexed.indexType) ? indexed.indexType.literal : undefined;
  if (isRest) return literal && ts.isNumericLiteral(literal) ? { index: index + Number(literal.text) } : undefined;
  return literal && ts.isStringLiteral(literal) ? { index, property: literal.text } : undefined;
}

/** Matches `F` for a parameter `options: { name: F }`. */
function optionTypedAs(
  signature: ts.SignatureDeclaration,
  typeParameter: ts.TypeParameterDeclaration,
): Subject | undefined {
  for (const [index, { type }] of valueParameters(signature).entries()) {
    const options = type && ts.isTypeLiteralNode(type) ? type.members.filter(ts.isPropertySignature) : [];
    const option = options.find((each) => each.type?.getText() === typeParameter.name.text);
    const property = option && propertyNameText(option.name);
    if (property !== undefined) return { index, property, typeParameter, isOptional: !!option?.questionToken };
  }
  return undefined;
}

import * as tsutils from "ts-api-utils";
import ts from "typescript";
import type { Guarantee } from "../../analysis/index.js";
import { isSpelledPromise, type Output } from "../../program/functions/outputs.js";
import { getOrCreate } from "../../program/memoize.js";
import { propertyNameText } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import { ITEM, type Step, typeAtPlace } from "../../program/types/places.js";
import {
  awaitedType,
  isOptional,
  nonNullishMembers,
  propertyOf,
  returnTypeOf,
  spelledNullishKinds,
} from "../../program/types/types.js";
import type { Scope } from "./scope.js";
import { narrowingMember, typeLiteral, type TypeMember } from "./type-literals.js";
import {
  type Edit,
  intersection,
  keywordKinds,
  operand,
  parseType,
  replacing,
  skipTypeParentheses,
  textOf,
  union,
  unionMembers,
  unitNames,
  Unwritable,
} from "./type-text.js";

/** A guarantee, and the `A extends B` under which it holds. A branch without a test is the last. */
export interface ConditionalArm {
  readonly test?: string | undefined;
  readonly guarantee: Guarantee;
}

export type Narrowings = ReadonlyMap<Output, readonly ConditionalArm[]>;

/** The function's return type, with the given outputs narrowed. */
export function writeResult(scope: Scope, narrowings: Narrowings): string {
  const type = returnTypeOf(scope.program, scope.fn);
  if (!type) throw new Unwritable();
  const node = scope.fn.type ?? scope.print(type);
  return narrowings.size > 0 ? narrowResult(scope, node, type, narrowings) : textOf(node);
}

/** Looks through a promise, as the place of an output does. */
function narrowResult(scope: Scope, node: ts.TypeNode, type: ts.Type, narrowings: Narrowings): string {
  const isAwaited = ({ place }: Output): boolean => place.length > 0;
  if (!isSpelledPromise(scope.program, type) || ![...narrowings.keys()].some(isAwaited))
    return narrowUnion(scope, node, type, narrowings);

  const promise = promisedNode(node) ? node : scope.expand(node, type);
  const [inner, awaited] = [promise && promisedNode(promise), awaitedType(scope.program, type)];
  if (!promise || !inner || !awaited) throw new Unwritable();
  return textOf(promise, [replacing(inner, narrowUnion(scope, inner, awaited, narrowings))]);
}

export function promisedNode(node: ts.TypeNode): ts.TypeNode | undefined {
  const reference = skipTypeParentheses(node);
  return ts.isTypeReferenceNode(reference) && /^Promise(?:Like)?$/.test(reference.typeName.getText())
    ? reference.typeArguments?.[0]
    : undefined;
}

/** Chains the branches into one type. `otherwise` ends the chain unless the last branch does. */
function choose(
  branches: readonly ConditionalArm[],
  spell: (guarantee: Guarantee, at: number) => string,
  otherwise: string,
): string {
  return branches.reduceRight(
    (rest, { test, guarantee }, at) => (test ? `${test} ? ${spell(guarantee, at)} : ${rest}` : spell(guarantee, at)),
    otherwise,
  );
}

/** Chooses among the members of a union result, and then narrows the other outputs within them. */
function narrowUnion(scope: Scope, node: ts.TypeNode, type: ts.Type, narrowings: Narrowings): string {
  const others = new Map([...narrowings].filter(([output]) => output.form !== "union"));
  const branches = [...narrowings].find(([output]) => output.form === "union")?.[1] ?? [];
  const within = (guarantee: Guarantee): ts.TypeNode =>
    guarantee.is === "narrowed" ? parseType(scope.narrowUnion(node, guarantee.members)) : node;
  return choose(
    branches,
    (guarantee) => narrowWhole(scope, within(guarantee), type, others),
    narrowWhole(scope, node, type, others),
  );
}

function narrowWhole(scope: Scope, node: ts.TypeNode, type: ts.Type, narrowings: Narrowings): string {
  const members = new Map([...narrowings].filter(([output]) => output.form !== "whole"));
  const branches = [...narrowings].find(([output]) => output.form === "whole")?.[1] ?? [];
  const nullish = scope.nullishKindsOf(node);
  const present = (): string => {
    const isSpelledOut = unionMembers(node).every((member) => keywordKinds(member) || !scope.nullishKindsOf(member));
    const containers = isSpelledOut
      ? unionMembers(node).filter((member) => !keywordKinds(member))
      : scope.presentMembers(node, type).map(parseType);
    return members.size > 0
      ? narrowMembers(scope, containers, type, members)
      : union(containers.map((container) => textOf(container)));
  };
  const loose = members.size > 0 ? union([present(), ...unitNames(nullish)]) : textOf(node);
  const isVoid = unionMembers(node).some(({ kind }) => kind === ts.SyntaxKind.VoidKeyword);
  const absent = (kinds: Kinds): string => (isVoid && kinds === Kind.UNDEFINED ? "void" : union(unitNames(kinds)));
  return choose(branches, (guarantee) => (guarantee.is === "absent" ? absent(guarantee.kinds) : present()), loose);
}

/** Edits tuples and type literals in place, and narrows any other type by an intersection. */
function narrowMembers(scope: Scope, containers: readonly ts.TypeNode[], type: ts.Type, members: Narrowings): string {
  const step = [...members.keys()].find(({ place }) => place.length > 1)?.place[0];
  if (step !== undefined) return narrowNested(scope, containers, type, members, step);
  const [onlyType, ...otherTypes] = nonNullishMembers(type);
  const isNamedTuple = onlyType && otherTypes.length === 0 && scope.checker.isTupleType(onlyType);
  const literals = containers.map((node) =>
    isNamedTuple && !tupleIn(node) ? (scope.expand(node, onlyType) ?? node) : node,
  );
  const isConditional = [...members.values()].flat().some(({ test }) => test);

  const canEdit = ([output, branches]: readonly [Output, readonly ConditionalArm[]]): boolean =>
    (literals.length === 1 || !isConditional) &&
    literals.every((literal) => {
      const slot = slotIn(literal, output);
      return slot && !(slot.isOptional && branches.some(({ test }) => test));
    });
  const edited = [...members].filter(canEdit);
  const added = [...members].filter((member) => !edited.some(([output]) => output === member[0]));
  const base =
    edited.length > 0
      ? union(literals.flatMap((literal) => editLiteral(scope, literal, edited) ?? []))
      : union(containers.map((node) => textOf(node)));
  const owner = union(containers.map((node) => textOf(node)));
  const spell = (output: Output, guarantee: Guarantee): TypeMember =>
    spellProperty(scope, type, owner, output, guarantee);

  const certain = added.flatMap(([output, [first]]) => (first && !first.test ? spell(output, first.guarantee) : []));
  // Properties that follow the same tests share one conditional type.
  const byTests = new Map<string, typeof added>();
  for (const member of added.filter(([, [first]]) => first?.test))
    getOrCreate(byTests, member[1].map(({ test }) => test).join(), () => []).push(member);
  const conditional = [...byTests.values()].map((group) => {
    const spellAll = (at: number): TypeMember[] =>
      group.flatMap(([output, branches]) => (branches[at] ? spell(output, branches[at].guarantee) : []));
    return choose(group[0]?.[1] ?? [], (_, at) => typeLiteral(scope.layout, spellAll(at)), "unknown");
  });
  return intersection([base, ...(certain.length > 0 ? [typeLiteral(scope.layout, certain)] : []), ...conditional]);
}

/** Narrows the outputs that lie within one member, or within the items of a list, and then the others. */
function narrowNested(
  scope: Scope,
  [owner, other]: readonly ts.TypeNode[],
  type: ts.Type,
  members: Narrowings,
  step: Step,
): string {
  const isWithin = ([{ place }]: readonly [Output, unknown]): boolean => place.length > 1 && place[0] === step;
  const inner = new Map(
    [...members].filter(isWithin).map(([output, arms]) => [{ ...output, place: output.place.slice(1) }, arms]),
  );
  const others = new Map([...members].filter((member) => !isWithin(member)));
  const innerType = typeAtPlace(scope.program, type, [step]);
  if (!owner || other || !innerType) throw new Unwritable();
  const narrow = (node: ts.TypeNode): string => narrowResult(scope, node, innerType, inner);
  const literal = step === ITEM && !itemsIn(owner) ? (scope.expand(owner, type) ?? owner) : owner;
  const written = step === ITEM ? itemsIn(literal) : slotIn(literal, { place: [step] })?.type;
  if (written) {
    const text = ts.isArrayTypeNode(written.parent) ? operand(narrow(written), "[]") : narrow(written);
    const edited = textOf(literal, [replacing(written, text)]);
    return others.size > 0 ? narrowMembers(scope, [parseType(edited)], type, others) : edited;
  }
  const property = propertyOf(scope.program, type, step);
  if (!property) throw new Unwritable();
  const base = others.size > 0 ? narrowMembers(scope, [owner], type, others) : textOf(owner);
  const declared = union([
    ...scope.presentMembersOf(property, textOf(owner)),
    ...unitNames(spelledNullishKinds(innerType) & Kind.NULL),
  ]);
  const member = `${nameOf(scope, type, property)}${isOptional(property) ? "?" : ""}: ${narrow(parseType(declared))}`;
  // A method of `Row[] & Narrow[]` goes by the first of the two, so the narrow one leads.
  return intersection([typeLiteral(scope.layout, [narrowingMember(property, member)]), base]);
}

function itemsIn(node: ts.TypeNode): ts.TypeNode | undefined {
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) return itemsIn(node.type);
  if (ts.isArrayTypeNode(node)) return node.elementType;
  return ts.isTypeReferenceNode(node) && /^(?:Readonly)?Array$/.test(node.typeName.getText())
    ? node.typeArguments?.[0]
    : undefined;
}

function nameOf(scope: Scope, owner: ts.Type, property: ts.Symbol): string {
  const isReadonly = tsutils.isPropertyReadonlyInType(owner.getNonNullableType(), property.escapedName, scope.checker);
  return `${isReadonly ? "readonly " : ""}${scope.layout.propertyName(property.name)}`;
}

function spellProperty(
  scope: Scope,
  type: ts.Type,
  owner: string,
  { place: [member = ""] }: Output,
  guarantee: Guarantee,
): TypeMember {
  const property = propertyOf(scope.program, type, member);
  if (!property) throw new Unwritable();
  const name = nameOf(scope, type, property);
  if (guarantee.is !== "absent")
    return narrowingMember(property, `${name}: ${union(scope.presentMembersOf(property, owner))}`);
  return narrowingMember(
    property,
    `${name}${isOptional(property) && Kind.overlaps(guarantee.kinds, Kind.UNDEFINED) ? "?" : ""}: ${union(unitNames(guarantee.kinds))}`,
  );
}

/** Where a tuple or type literal spells an output. */
interface WrittenOutput {
  readonly type: ts.TypeNode;
  readonly isOptional: boolean;
  write(type: string, isOptional: boolean): Edit;
}

function tupleIn(node: ts.TypeNode): ts.TupleTypeNode | undefined {
  const inner = ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword ? node.type : node;
  return ts.isTupleTypeNode(inner) ? inner : undefined;
}

function slotIn(literal: ts.TypeNode, { place: [member] }: Pick<Output, "place">): WrittenOutput | undefined {
  const elements = tupleIn(literal)?.elements.slice(0, Number(member) + 1);
  const isVariable = (element: ts.TypeNode): boolean =>
    ts.isNamedTupleMember(element)
      ? !!(element.dotDotDotToken ?? element.questionToken)
      : ts.isRestTypeNode(element) || ts.isOptionalTypeNode(element);
  if (elements?.slice(0, -1).some(isVariable)) return undefined;
  const node = ts.isTypeLiteralNode(literal)
    ? literal.members.find(({ name }) => name && propertyNameText(name) === member)
    : elements?.[Number(member)];
  if (!node || ts.isRestTypeNode(node) || (ts.isNamedTupleMember(node) && node.dotDotDotToken)) return undefined;

  if (ts.isNamedTupleMember(node) || ts.isPropertySignature(node)) {
    const { name, type } = node;
    return (
      type && {
        type,
        isOptional: !!node.questionToken,
        write: (text, optional) => ({ start: name.end, end: type.end, text: `${optional ? "?" : ""}: ${text}` }),
      }
    );
  }
  if (!ts.isTypeNode(node)) return undefined;
  return {
    type: ts.isOptionalTypeNode(node) ? node.type : node,
    isOptional: ts.isOptionalTypeNode(node),
    write: (text, optional) => replacing(node, optional ? `${operand(text, "[]")}?` : text),
  };
}

/** `undefined` for a member of a union that the guarantees rule out. */
function editLiteral(
  scope: Scope,
  literal: ts.TypeNode,
  members: readonly (readonly [Output, readonly ConditionalArm[]])[],
): string | undefined {
  const edits: Edit[] = [];
  for (const [output, branches] of members) {
    const slot = slotIn(literal, output);
    if (!slot) throw new Unwritable();
    const written = scope.nullishKindsOf(slot.type);
    const allowed = written | (slot.isOptional ? Kind.UNDEFINED : Kind.NONE);
    // Under `exactOptionalPropertyTypes`, `?: undefined` does not fit a property that is merely optional.
    const spellable = scope.program.getCompilerOptions().exactOptionalPropertyTypes ? written : allowed;
    const spell = (guarantee: Guarantee): string =>
      union(
        guarantee.is !== "absent"
          ? scope.presentMembers(slot.type, output.type)
          : unitNames(guarantee.kinds & spellable),
      );

    const certain = branches[0]?.test ? undefined : branches[0]?.guarantee;
    if (certain?.is === "absent" ? !Kind.overlaps(certain.kinds, allowed) : certain && spell(certain) === "never")
      return undefined;
    const staysOptional = slot.isOptional && certain?.is === "absent" && Kind.overlaps(certain.kinds, Kind.UNDEFINED);
    edits.push(slot.write(choose(branches, spell, textOf(slot.type)), staysOptional));
  }
  return textOf(literal, edits);
}

import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { exceeds } from "../../program/bounds.js";
import { type Slot, slotOf, slotWithin } from "../../program/functions/inputs.js";
import { findAll, propertyNameText, someNode } from "../../program/syntax/nodes.js";
import { concreteMembers } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { ITEM, memberOf, type Place, typeAtPlace } from "../../program/types/places.js";
import { aliasOf } from "../../program/types/signatures.js";
import {
  awaitedType,
  constraintOf,
  isGeneric,
  kindsOfType,
  literalOfType,
  nonNullishMembers,
  propertyOf,
  typeOfProperty,
} from "../../program/types/types.js";
import { promisedNode } from "../writing/return-types.js";
import { keywordKinds, skipTypeParentheses } from "../writing/type-text.js";
import { matchArguments, matchType } from "./matching.js";
import { fitsPattern } from "./patterns.js";
import { assumptionFor, divided, type Premise, withInput } from "./premises.js";
import { listOfTuple, patternOf, type Subject, subjectsIn } from "./written.js";

/** What a signature says that a place of the result holds, for the calls of a premise. */
export interface Claim {
  readonly premise: Premise;
  readonly place: Place;
  /** The place has one of these types. */
  readonly types: readonly ts.Type[];
  /** The type parameters that chose a branch of a conditional type. */
  readonly deciders: readonly ts.Type[];
}

const KEEP_THE_SHAPE = /^(?:NonNullable|Readonly)$/;

/** A type as written, with what the type parameters of the aliases around it, and names bound by `infer`, stand for. */
interface Term {
  readonly node: ts.TypeNode;
  readonly bindings: ReadonlyMap<string, Term>;
}

/** One claim for each class of calls that the return type tells apart. */
export function claimsOf(premise: Premise, place: Place, budget = { calls: 0 }): Claim[] {
  const reading = new Reading(premise);
  const types = reading.typesAt({ node: premise.written.result, bindings: new Map() }, place, 0);
  const claim = {
    premise,
    place,
    types: types.filter(({ flags }) => !(flags & ts.TypeFlags.Never)),
    deciders: reading.deciders,
  };
  const parts = reading.doubts.map((slot) => divided(premise, slot)).find(({ length }) => length > 0) ?? [];
  const singledOut =
    parts.length > 0 || exceeds("trialCalls", (budget.calls += reading.cases.length), premise.fn) ? [] : reading.cases;
  const isWhole = parts.length === 0 || exceeds("trialCalls", (budget.calls += parts.length), premise.fn);
  const narrower = (isWhole ? singledOut : parts).flatMap((part) => claimsOf(part, place, budget));
  return (isWhole || reading.isForMixedCalls) && claim.types.length > 0 ? [...narrower, claim] : narrower;
}

/** Reads a return type as written, since the checker has no public way to instantiate one. */
class Reading {
  /** Where the calls differ in a way that the type looks at. Until they are divided there, every branch counts. */
  readonly doubts: Slot[] = [];
  /** The calls that a branch names among those of a wider type, as `K extends "id"` does for a `string`. */
  readonly cases: Premise[] = [];
  readonly deciders: ts.Type[] = [];
  /** Set when an argument that may go either way gets one branch of its own. */
  isForMixedCalls = false;
  private readonly checker: ts.TypeChecker;
  private readonly subjects: ReadonlyMap<ts.Type, Subject>;

  constructor(private readonly premise: Premise) {
    this.checker = premise.program.getTypeChecker();
    this.subjects = subjectsIn(premise.program, premise.written);
  }

  typesAt(term: Term, place: Place, depth: number): ts.Type[] {
    const { program } = this.premise;
    const { node, bindings } = bound(term);
    const read = (part: ts.TypeNode, at = place): ts.Type[] => this.typesAt({ node: part, bindings }, at, depth);
    if (this.subjects.size === 0) return this.leaves(this.typeOf(term), place);
    if (ts.isUnionTypeNode(node)) return node.types.flatMap((member) => read(member));
    if (ts.isConditionalTypeNode(node))
      return this.branchesOf(node, bindings).flatMap((branch) => this.typesAt(branch, place, depth));
    const [inner] =
      ts.isTypeReferenceNode(node) && KEEP_THE_SHAPE.test(node.typeName.getText()) ? (node.typeArguments ?? []) : [];
    if (inner && someNode(inner, isComputedType))
      return read(inner).flatMap((type) =>
        node.getText().startsWith("NonNullable") && place.length === 0 ? nonNullishMembers(type) : type,
      );
    const extracted = this.extractedBy(node, bindings);
    if (extracted) return extracted.flatMap((type) => this.leaves(type, place));
    const entry = ts.isIndexedAccessTypeNode(node) ? this.entryOf(node, bindings) : undefined;
    const alias = ts.isTypeReferenceNode(node) && node.typeArguments ? aliasOf(program, node) : undefined;
    if (
      alias &&
      ts.isTypeReferenceNode(node) &&
      someNode(alias.type, isComputedType) &&
      !exceeds("typeDepth", depth + 1, node)
    ) {
      const passed = (alias.typeParameters ?? []).flatMap(({ name }, index) => {
        const argument = node.typeArguments?.[index];
        return argument ? [[name.text, { node: argument, bindings }] as const] : [];
      });
      return this.typesAt({ node: alias.type, bindings: new Map(passed) }, place, depth + 1);
    }
    const part = partOf(node, place);
    return part ? read(...part) : this.leaves(entry ?? this.typeOf(term), place);
  }

  /** A `T` is nullish only if its argument is. The type parameter of an alias may stand for anything. */
  private leaves(whole: ts.Type, place: Place): ts.Type[] {
    const { checker, premise } = this;
    const type = promisedAt(premise.program, whole, place);
    return (type ? tsutils.unionConstituents(type) : [checker.getAnyType()]).flatMap((member) => {
      const declaration = member.isTypeParameter() ? member.getSymbol()?.declarations?.[0] : undefined;
      if (
        declaration &&
        !ts.isFunctionLike(declaration.parent) &&
        !ts.isClassLike(declaration.parent) &&
        !ts.isClassLike(declaration)
      )
        return checker.getAnyType();
      const subject = this.subjects.get(member);
      if (!subject) return member;
      const passed =
        (premise.inputs.get(subject.slot)?.kinds ?? Kind.ANY) & ~(subject.isOptional ? Kind.NONE : subject.beside);
      if (!Kind.overlaps(passed & kindsOfType(premise.program, member), Kind.NULLISH)) return member;
      this.doubts.push(subject.slot);
      return [member, checker.getUndefinedType(), checker.getNullType()];
    });
  }

  private branchesOf(node: ts.ConditionalTypeNode, bindings: Term["bindings"]): Term[] {
    // In the first branch, an `infer T` hides the `T` of the alias.
    const inferred = findAll(node.extendsType, ts.isInferTypeNode).map(({ typeParameter }) => typeParameter.name.text);
    const inner = new Map([...bindings].filter(([name]) => !inferred.includes(name)));
    const term = (part: ts.TypeNode): Term => ({ node: part, bindings: part === node.trueType ? inner : bindings });
    if (ts.isInferTypeNode(node.extendsType)) {
      const named = new Map(bindings).set(node.extendsType.typeParameter.name.text, term(node.checkType));
      return [{ node: node.trueType, bindings: named }];
    }
    // For an argument of just one kind, `null extends T` asks the same as `T extends null`.
    const subject = this.subjects.get(this.typeOf(term(node.extendsType)));
    const isTurned =
      !!subject &&
      !subject.isOptional &&
      !subject.beside &&
      Kind.isSubset(keywordKinds(node.checkType) || Kind.ANY, Kind.NULLISH);
    const sides = isTurned ? [node.extendsType, node.checkType] : [node.checkType, node.extendsType];
    const [check, target] = sides.map((part, _, both) =>
      term(both.every((each) => onlyElementOf(each)) ? (onlyElementOf(part) ?? part) : part),
    ) as [Term, Term];
    const argument = this.argumentOf(check);
    const wanted = bound(target).node;
    const isOpen = (part: ts.Node): boolean =>
      ts.isTypeReferenceNode(part) && this.checker.getTypeFromTypeNode(part).isTypeParameter();
    if (!argument) return [term(node.trueType), term(node.falseType)];

    const { premise, slot, isRest } = argument;
    const [type, infers] = [this.typeOf(target), someNode(wanted, ts.isInferTypeNode)];
    const doubts = isRest
      ? tsutils.isTupleTypeReference(type) && type.target.elementFlags.length <= type.target.fixedLength + 1
        ? matchArguments(premise, listOfTuple(premise.program, type, []), infers, Number(slot))
        : [slot]
      : matchType(premise, slot, type, infers);
    // Whatever `Other` is, no `null` is a `Row<Other>`. Whether a row is one depends on it.
    const fits = (own: ts.Type): boolean => fitsPattern(premise.program, own, wanted);
    const isKnown = doubts
      ? !someNode(wanted, isOpen) && (!infers || !!isRest || !!premise.inputs.get(slot)?.types?.every(fits))
      : !someNode(wanted, isOpen) || !isGeneric(type);
    if (!doubts?.length)
      return isKnown ? [term(doubts ? node.trueType : node.falseType)] : [term(node.trueType), term(node.falseType)];
    this.doubts.push(...doubts);
    if (!isRest && !infers && !someNode(wanted, isOpen) && !(type.flags & ts.TypeFlags.Void))
      this.singleOut(slot, type);
    // `Args[0] extends Row` does not distribute, so it says "absent" of a `Row | undefined` too.
    const isMixed =
      ts.isIndexedAccessTypeNode(node.checkType) &&
      Kind.overlaps(keywordKinds(node.falseType), Kind.NULLISH) &&
      divided(premise, slot).some((part) => !matchType(part, slot, type, infers));
    this.isForMixedCalls ||= isMixed;
    return isMixed ? [term(node.falseType)] : [term(node.trueType), term(node.falseType)];
  }

  private singleOut(slot: Slot, target: ts.Type): void {
    const { premise, checker } = this;
    const { kinds = Kind.NONE, types = [] } = premise.inputs.get(slot) ?? {};
    const own = assumptionFor(premise, slot, target, false);
    const isNarrower = (type: ts.Type): boolean =>
      types.some(
        (wide) =>
          wide.isTypeParameter() || (checker.isTypeAssignableTo(type, wide) && !checker.isTypeAssignableTo(wide, type)),
      );
    if (own.types?.length && own.types.every(isNarrower) && Kind.overlaps(own.kinds, kinds & Kind.NON_NULLISH))
      this.cases.push(withInput(premise, slot, { ...own, kinds: own.kinds & kinds }));
  }

  /** `Formats[As]` or `Routes[Path]["reply"]`, once each index is one literal. */
  private entryOf(node: ts.IndexedAccessTypeNode, bindings: Term["bindings"]): ts.Type | undefined {
    const [index, object] = [node.indexType, node.objectType].map((part) => bound({ node: part, bindings })) as [
      Term,
      Term,
    ];
    if (!ts.isIndexedAccessTypeNode(object.node)) return this.propertyOf(this.typeOf(object), this.literalOf(index));
    const owner = this.entryOf(object.node, object.bindings) ?? this.typeOf(object);
    return this.propertyOf(owner, literalOfType(this.typeOf(index)) ?? this.literalOf(index));
  }

  private propertyOf(owner: ts.Type, key: Kind.Literal | undefined): ts.Type | undefined {
    const isOpen = tsutils.isIndexedAccessType(owner);
    return key === undefined || isOpen ? undefined : typeOfProperty(this.premise.program, owner, String(key));
  }

  /** `Extract<Shape, { kind: K }>`, once `K` is one literal. */
  private extractedBy(node: ts.TypeNode, bindings: Term["bindings"]): ts.Type[] | undefined {
    const { program } = this.premise;
    const [tag, other] = patternOf(program, node)?.members ?? [];
    const [union] = ts.isTypeReferenceNode(node) ? (node.typeArguments ?? []) : [];
    if (!union || !tag || other || !ts.isPropertySignature(tag) || !tag.type) return undefined;
    const key = this.literalOf({ node: tag.type, bindings });
    const members = tsutils.unionConstituents(this.typeOf({ node: union, bindings })).filter((member) => {
      const own = typeOfProperty(program, member, tag.name.getText());
      return own && literalOfType(own) === key;
    });
    return key !== undefined && members.length > 0 ? members : undefined;
  }

  private literalOf(term: Term): Kind.Literal | undefined {
    const argument = this.argumentOf(term);
    const { kinds = Kind.ANY, literals: [key, other] = [] } = argument?.premise.inputs.get(argument.slot) ?? {};
    if (argument && other !== undefined) this.doubts.push(argument.slot);
    return other === undefined && Kind.isSubset(kinds, Kind.LITERAL) ? key : undefined;
  }

  /** The argument that `T`, `Args[0]` or `Options["name"]` stands for. One that is left out has the default of `T`. */
  private argumentOf(term: Term): { premise: Premise; slot: Slot; isRest?: boolean } | undefined {
    const { node, bindings } = bound(term);
    const indexed = ts.isIndexedAccessTypeNode(node) ? node : undefined;
    const named = this.typeOf({ node: indexed?.objectType ?? node, bindings });
    // In the branch for `K extends keyof Rows`, the compiler has another type for `K`.
    const parameter = tsutils.isSubstitutionType(named) ? named.baseType : named;
    const subject = this.subjects.get(parameter);
    const key = indexed && literalOfType(this.typeOf({ node: indexed.indexType, bindings }));
    if (!subject || (indexed && key === undefined)) return undefined;
    let { premise } = this;
    const { program } = premise;
    const { slot, isOptional, isRest } = subject;
    if (isRest && key !== undefined)
      return typeof key === "number"
        ? this.decidedBy(parameter, { premise, slot: slotOf(Number(slot) + key) })
        : undefined;

    const given = premise.inputs.get(slot) ?? { kinds: Kind.ANY };
    const kinds = Kind.missingAsUndefined(given.kinds);
    const constraint = constraintOf(program, parameter);
    if (isOptional && kinds === Kind.UNDEFINED) {
      const fallback = parameter.getDefault() ?? constraint;
      if (key !== undefined && !propertyOf(program, fallback, String(key))) return undefined;
      premise = withInput(premise, slot, assumptionFor(premise, slot, fallback, false));
    } else if (
      !isRest &&
      ((isOptional && Kind.overlaps(kinds, Kind.UNDEFINED)) || matchType(premise, slot, constraint, true)?.length !== 0)
    ) {
      // It may be left out, or be the `string` of `value: T | string`.
      this.doubts.push(slot);
      return undefined;
    }
    return this.decidedBy(parameter, {
      ...subject,
      premise,
      slot: key === undefined ? slot : slotWithin(slot, [String(key)]),
    });
  }

  private decidedBy<Argument>(parameter: ts.Type, argument: Argument): Argument {
    this.deciders.push(parameter);
    return argument;
  }

  private typeOf(term: Term): ts.Type {
    return this.checker.getTypeFromTypeNode(bound(term).node);
  }
}

/** An `object` may be a promise of anything, and `void` may stand for an object with any properties. */
function promisedAt(program: ts.Program, whole: ts.Type, place: Place): ts.Type | undefined {
  const hasNoShape = (type: ts.Type): boolean =>
    Kind.overlaps(kindsOfType(program, type), Kind.OBJECT) && type.getProperties().length === 0;
  if (place.length > 0 && concreteMembers(program, whole).some(hasNoShape)) return undefined;
  const owner = memberOf(place) === undefined ? undefined : awaitedType(program, whole);
  if (place.includes(ITEM))
    return owner && program.getTypeChecker().isArrayType(owner) ? owner.getNumberIndexType() : undefined;
  if (owner && Kind.isSubset(kindsOfType(program, owner), Kind.NULLISH)) return program.getTypeChecker().getNeverType();
  return owner && kindsOfType(program, owner) === Kind.ANY ? undefined : typeAtPlace(program, whole, place);
}

function isComputedType(node: ts.Node): boolean {
  return ts.isConditionalTypeNode(node) || ts.isIndexedAccessTypeNode(node);
}

function bound({ node: written, bindings }: Term): Term {
  const node = skipTypeParentheses(written);
  const binding = ts.isTypeReferenceNode(node) ? bindings.get(node.getText()) : undefined;
  return binding ? bound(binding) : { node, bindings };
}

function onlyElementOf(node: ts.TypeNode): ts.TypeNode | undefined {
  return ts.isTupleTypeNode(node) && node.elements.length === 1 ? node.elements[0] : undefined;
}

/** The part of a written type that a place lies in, and the place within that part. */
function partOf(node: ts.TypeNode, place: Place): [ts.TypeNode, Place] | undefined {
  const member = memberOf(place);
  const promised = place.length > 0 ? promisedNode(node) : undefined;
  if (promised) return [promised, place];
  if (member === undefined) return undefined;
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) return [node.type, place];
  if (ts.isArrayTypeNode(node)) return member === ITEM ? [node.elementType, []] : undefined;
  if (ts.isIntersectionTypeNode(node)) return node.types.map((part) => partOf(part, place)).findLast(Boolean);
  const part = ts.isTupleTypeNode(node)
    ? !node.elements.some((each) => each.getText().startsWith("...")) && node.elements[Number(member)]
    : ts.isTypeLiteralNode(node) &&
      node.members.filter(ts.isPropertySignature).find(({ name }) => propertyNameText(name) === member);
  if (!part || ts.isOptionalTypeNode(part) || ("questionToken" in part && part.questionToken)) return undefined;
  const type = ts.isPropertySignature(part) || ts.isNamedTupleMember(part) ? part.type : part;
  return type && [type, []];
}

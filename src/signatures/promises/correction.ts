import ts from "typescript";
import { wrongReturns } from "../../analysis/index.js";
import { assumptionOfType } from "../../program/functions/inputs.js";
import { symbolAt } from "../../program/symbols/references.js";
import { contains, someNode } from "../../program/syntax/nodes.js";
import type { Described } from "../../program/types/exclusion.js";
import * as Kind from "../../program/types/kinds.js";
import { memberOf } from "../../program/types/places.js";
import { isUntyped } from "../../program/types/types.js";
import { promisedNode } from "../writing/return-types.js";
import { type Edit, replacing, textOf, union, unionMembers } from "../writing/type-text.js";
import type { Lie } from "./lies.js";
import { premiseOf } from "./premises.js";
import { writtenSignaturesOf } from "./written.js";

/** The return type that an overload should have, made of those that the function's signatures already spell. */
export function correctionOf({ claim }: Lie): Edit | undefined {
  const { program, fn, written } = claim.premise;
  const [parameters, other] = written.parameterLists;
  // A type that is written elsewhere may be shared, and a conditional one needs its author's judgement.
  const isOwn = written.node.kind === fn.kind && written.node !== fn;
  if (!parameters || other || !isOwn || claim.deciders.length > 0 || memberOf(claim.place) !== undefined)
    return undefined;
  const inner = (node: ts.TypeNode | undefined): ts.TypeNode | undefined =>
    node && claim.place.length > 0 ? promisedNode(node) : node;
  const target = inner(written.result);
  if (!target) return undefined;

  const checker = program.getTypeChecker();
  const isInScope = (node: ts.TypeNode): boolean =>
    contains(target, node) ||
    !someNode(node, (part) => {
      const declaration = ts.isIdentifier(part) ? symbolAt(program, part)?.declarations?.[0] : undefined;
      return !!declaration && ts.isFunctionLike(declaration.parent) && declaration.parent.parent === fn.parent;
    });
  const spelled = [written.result, ...writtenSignaturesOf(program, fn).map(({ result }) => result), fn.type]
    .flatMap((node) => inner(node) ?? [])
    .flatMap(unionMembers)
    .filter(isInScope);
  const spell = ({ kinds, literals, types = [] }: Described): string[] | undefined => {
    if (Kind.isSubset(kinds, Kind.NULLISH)) return Kind.keywordsOf(kinds);
    const fitting = spelled.find((node) => {
      const type = checker.getTypeFromTypeNode(node);
      const own = assumptionOfType(program, type);
      if (isUntyped(type) || !Kind.isSubset(kinds, own.kinds) || own.kinds === Kind.ANY) return false;
      if (own.literals) return literals?.every((each) => own.literals?.includes(each));
      const isPrimitive = !Kind.overlaps(kinds, Kind.REFERENCE) && !type.isIntersection();
      return (
        isPrimitive ||
        (types.length > 0 && types.every((each) => !isUntyped(each) && checker.isTypeAssignableTo(each, type)))
      );
    });
    return fitting && [textOf(fitting)];
  };
  const { inputs } = premiseOf(program, fn, written, parameters);
  const all = wrongReturns(program, fn, { inputs, unsure: new Set() }, claim.place, () => true);
  const members = all.map(({ value }) => spell(value));
  if (members.length === 0 || members.includes(undefined)) return undefined;
  const texts = members.flatMap((each) => each ?? []);
  const isAbsent = (text: string): number => Number(text === "undefined" || text === "null");
  return replacing(target, union(texts.sort((left, right) => isAbsent(left) - isAbsent(right))));
}

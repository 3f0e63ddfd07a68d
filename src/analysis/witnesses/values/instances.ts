import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { substitutesFor } from "../../../program/functions/members.js";
import { hasModifier } from "../../../program/syntax/nodes.js";
import { construct, instanceTypeOf } from "../code/functions.js";
import { staticValue } from "../code/modules.js";
import { isInternal } from "../code/set-up.js";
import { GiveUp, Refusal, Thrown, type Tryout } from "../tryout.js";
import { force } from "./lazy.js";
import { filledAt, foreignObject, unseenValue } from "./libraries.js";
import { inside, membersOf, sampleArguments, type Spot } from "./samples.js";
import { type Constructor, HANDED_TO_SKIPPED, traitsOf, withTraits } from "./traits.js";

/** An instance comes from its constructor, so that its fields agree with each other. */
export function sampleInstance(spot: Spot, declaration: ts.ClassLikeDeclaration, type: ts.Type): object {
  const { tryout, label } = spot;
  const { program, skips, experience } = tryout;
  const [signature] = program.getTypeChecker().getTypeOfSymbol(type.symbol).getConstructSignatures();
  if ([declaration, signature?.declaration].some((each) => each && isInternal(program, each)))
    return closedInstance(tryout, declaration);
  const maker = force(staticValue(tryout, declaration)) as Constructor;
  const isAbstract = hasModifier(declaration, ts.SyntaxKind.AbstractKeyword);
  const call = { ...inside(spot, "new"), typeArguments: typeArgumentsOf(spot, type) };
  try {
    if (experience.unbuildable.has(declaration) && !tryout.isPlannedWithin(call.label))
      throw new GiveUp("A constructor that cannot be followed");
    const instance = construct(maker, sampleArguments(call, signature), maker);
    if (traitsOf(instance)?.skipsAtBirth === HANDED_TO_SKIPPED)
      throw new GiveUp("A constructor that was followed in part");
    if (isAbstract) leaveToSubclass(tryout, instance, type, label);
    return instance;
  } catch (error) {
    if (error instanceof Refusal || (error instanceof Thrown && !isAbstract)) throw new Refusal("No such instance");
    if (!(error instanceof GiveUp || error instanceof Thrown)) throw error;
    // Its fields are then as good as a library's: a test may guess at one.
    experience.unbuildable.add(declaration);
    const { lookUp } = traitsOf(foreignObject(tryout, type, { owner: label, label })) ?? {};
    return withTraits(Object.create(maker.prototype as object) as object, { lookUp, skipsAtBirth: skips });
  } finally {
    tryout.skips = skips;
  }
}

/** An instance with its methods, whose fields hold whatever the code around the class has put there. */
export function closedInstance(tryout: Tryout, declaration: ts.ClassLikeDeclaration): object {
  const { prototype } = force(staticValue(tryout, declaration)) as Constructor;
  const type = instanceTypeOf(tryout.program, declaration);
  const lookUp = (_: PropertyKey, node: ts.Node): unknown => filledAt(tryout, node);
  const instance = Object.create(prototype as object) as object;
  leaveToSubclass(tryout, instance, type);
  return withTraits(instance, { type: () => type, lookUp, skipsAtBirth: tryout.skips });
}

function typeArgumentsOf(spot: Spot, type: ts.Type): Spot["typeArguments"] {
  if (!tsutils.isTypeReference(type)) return undefined;
  const passed = spot.tryout.program.getTypeChecker().getTypeArguments(type);
  return new Map(type.target.typeParameters?.map((each, index) => [each, membersOf(spot, passed[index] ?? each)]));
}

/** An abstract or overridden member is up to a subclass. If a caller can write that, as `owner`, a test may guess at it. */
function leaveToSubclass(tryout: Tryout, instance: object, type: ts.Type, owner?: string): void {
  const { program } = tryout;
  const isOpen = (member: ts.Declaration): boolean =>
    hasModifier(member, ts.SyntaxKind.AbstractKeyword) || substitutesFor(program, member).length > 0;
  for (const member of type.getProperties().filter(({ declarations }) => declarations?.some(isOpen))) {
    const typeOf = (): ts.Type => program.getTypeChecker().getTypeOfSymbol(member);
    const value = unseenValue(
      tryout,
      typeOf,
      owner === undefined ? undefined : { owner, label: `${owner}.${member.name}` },
    );
    Reflect.defineProperty(instance, member.name, { value, writable: true });
  }
}

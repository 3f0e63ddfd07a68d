import * as tsutils from "ts-api-utils";
import type ts from "typescript";
import { getOrCreate, memoize } from "../memoize.js";
import * as Kind from "../types/kinds.js";
import {
  AWAITED,
  isIndex,
  ITEM,
  memberOf,
  type Place,
  placeId,
  type Step,
  typeAtPlace,
  withoutAwait,
} from "../types/places.js";
import {
  awaitedType,
  isGeneric,
  isThenable,
  nonNullishMembers,
  returnTypeOf,
  spelledNullishKinds,
  typeOfProperty,
} from "../types/types.js";
import { isPlainObjectType } from "./options.js";

/** A place in the result that the declared type allows to be nullish, or a result that is a `union` of several shapes. */
export interface Output {
  readonly place: Place;
  readonly form: "whole" | "element" | "property" | "union";
  readonly type: ts.Type;
}

/** The outputs that are the result itself, or a member of it. */
export const outputsOf = memoize((program, signature: ts.SignatureDeclaration): readonly Output[] => {
  const result = returnTypeOf(program, signature);
  return result ? outputsOfType(program, result) : [];
});

/** The result of a function as an output, if it has several shapes for a key to choose from. */
export const unionOutputOf = memoize((program, fn: ts.SignatureDeclaration): Output | undefined => {
  const result = returnTypeOf(program, fn);
  if (!result) return undefined;
  const awaited = tsutils.unionConstituents(result).every((member) => isSpelledPromise(program, member));
  const place = awaited ? [AWAITED] : [];
  const type = typeAtPlace(program, result, place);
  const shapes = type ? nonNullishMembers(type) : [];
  return type && shapes.length > 1 && !shapes.every(tsutils.isBooleanLiteralType)
    ? { place, form: "union", type }
    : undefined;
});

const outputsOfType = memoize((program, result: ts.Type): readonly Output[] => {
  const awaited = spelledNullishKinds(result) === Kind.NONE && isSpelledPromise(program, result);
  const whole = awaited ? awaitedType(program, result) : result;
  if (!whole) return [];
  const outputs: Output[] = [
    { place: awaited ? [AWAITED] : [], form: "whole", type: whole },
    ...membersOf(program, whole),
  ];
  return outputs.filter(({ type }) => spelledNullishKinds(type) !== Kind.NONE);
});

/** What a generic type settles to has no outputs, and its constraint can be dear. */
export function isSpelledPromise(program: ts.Program, type: ts.Type): boolean {
  return nonNullishMembers(type).some(
    (member) => !tsutils.intersectionConstituents(member).some(isGeneric) && isThenable(program, member),
  );
}

const nestedOutputs = memoize<ts.SignatureDeclaration, Map<string, Output | undefined>>(() => new Map());

/** The output at a place of any depth. `rows[0].author` stands for the `author` of every row. */
export function outputAt(program: ts.Program, fn: ts.SignatureDeclaration, place: Place): Output | undefined {
  const steps = withoutAwait(place);
  if (steps.length <= 1) return outputsOf(program, fn).find((output) => placeId(output.place) === placeId(place));
  let owner = returnTypeOf(program, fn);
  const way: Step[] = [];
  for (const step of steps.slice(0, -1)) {
    way.push(owner && isIndex(step) && !typeAtPlace(program, owner, [step]) ? ITEM : step);
    owner = owner && typeAtPlace(program, owner, way.slice(-1));
  }
  const last = owner && outputsOfType(program, owner).find((output) => memberOf(output.place) === steps.at(-1));
  if (!last || steps !== place) return undefined;
  const output = { ...last, place: [...way, ...last.place] };
  return getOrCreate(nestedOutputs(program, fn), placeId(output.place), () => output);
}

function membersOf(program: ts.Program, whole: ts.Type): Output[] {
  const checker = program.getTypeChecker();
  const containers = nonNullishMembers(whole);
  const isTuple = containers.every((container) => checker.isTupleType(container));
  if (!isTuple && !containers.every((container) => isPlainObjectType(program, container))) return [];
  return (containers[0]?.getProperties() ?? []).flatMap(({ name }) => {
    const type = (isTuple ? isIndex(name) : !name.startsWith("__@")) && typeOfProperty(program, whole, name);
    return type ? [{ place: [name], form: isTuple ? "element" : "property", type }] : [];
  });
}

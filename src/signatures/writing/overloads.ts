import ts from "typescript";
import type { Guarantee } from "../../analysis/index.js";
import type { Output } from "../../program/functions/outputs.js";
import { keysIn, type OutputLink } from "../output-links.js";
import { restrictTypeParameters } from "./constraints.js";
import { declaredParameters, inValidOrder, type Parameter, restrictParameter } from "./parameters.js";
import { writeResult } from "./return-types.js";
import type { Scope } from "./scope.js";
import { declaredTypeParameters, type Group, groupsOf, hasPresence, type Signature } from "./signature.js";
import { withoutNeedlessTypeParameters } from "./type-parameters.js";
import { parseType, textOf, union, unionMembers, Unwritable } from "./type-text.js";

/** An overload for each group of each key, and the original signature last, so that every call still compiles. */
export function writeOverloads(scope: Scope, stated: readonly OutputLink[]): Signature[] {
  const parameters = declaredParameters(scope);
  const typeParameters = declaredTypeParameters(scope);
  const overloads = combinations(stated).flatMap((groups) => {
    const restriction = new Map(groups.map(({ key, states }) => [key, states]));
    const narrowings = new Map([...guaranteesOf(groups)].map(([output, guarantee]) => [output, [{ guarantee }]]));
    const restricted = parameters.map((parameter, index) => restrictParameter(scope, parameter, index, restriction));
    // One option is to be given and another left out, which no type of an object says.
    if (restricted.some(({ type }, index) => type === "never" && parameters[index]?.type !== "never")) return [];
    const signature = {
      typeParameters: restrictTypeParameters(scope, typeParameters, restriction),
      parameters: inValidOrder(restricted),
      result: writeResult(scope, narrowings),
    };
    return withoutNeedlessTypeParameters(signature, parameters) ?? [];
  });
  if (overloads.length === 0) throw new Unwritable();
  return [
    ...unify(overloads),
    { typeParameters, parameters: inValidOrder(parameters), result: writeResult(scope, new Map()) },
  ];
}

/** Each group alone. Independent keys also get one overload for all on and one for all off, which keeps the size linear. */
function combinations(stated: readonly OutputLink[]): Group[][] {
  const byKey = keysIn(stated).map((key) => groupsOf(key, stated));
  // A call takes the first overload that it fits, so the one that promises most goes first.
  const alone = byKey
    .flat()
    .sort(
      (left, right) =>
        Number(hasPresence(right)) - Number(hasPresence(left)) || right.guarantees.size - left.guarantees.size,
    );
  const together = [true, false]
    .map((isPresence) => byKey.flatMap((groups) => groups.find((group) => hasPresence(group) === isPresence) ?? []))
    .filter(
      (groups) =>
        groups.every(({ guarantees }) => guarantees.size < guaranteesOf(groups).size) && !isContradictory(groups),
    );
  return [...together.filter((groups) => groups.length > 1), ...alone.map((group) => [group])];
}

function isContradictory(groups: readonly Group[]): boolean {
  return groups.some(
    ({ key }) => !key.property && groups.some((other) => other.key.property && other.key.index === key.index),
  );
}

function guaranteesOf(groups: readonly Group[]): Map<Output, Guarantee> {
  return new Map(groups.flatMap(({ guarantees }) => [...guarantees]));
}

/** Joins overloads that differ in one parameter alone, as `unified-signatures` asks. */
function unify(overloads: readonly Signature[]): Signature[] {
  const unified: Signature[] = [];
  for (const overload of overloads) {
    // Each option that is left out comes down to `options?: undefined`, and only the first such overload is ever taken.
    if (unified.some((other) => differencesOf(other, overload) === 0)) continue;
    const index = unified.findIndex((other) => isAlike(other, overload));
    const earlier = unified[index];
    if (!earlier) unified.push(overload);
    else
      unified[index] = {
        ...earlier,
        parameters: earlier.parameters.map((parameter, at) => either(parameter, overload.parameters[at] ?? parameter)),
      };
  }
  return unified;
}

function isAlike(left: Signature, right: Signature): boolean {
  return left.result === right.result && differencesOf(left, right) <= 1;
}

/** In how many parameters two signatures differ. Other type parameters make them all differ. */
function differencesOf(left: Signature, right: Signature): number {
  const generics = ({ typeParameters }: Signature): string => typeParameters.map(({ text }) => text).join();
  if (generics(left) !== generics(right)) return Infinity;
  return left.parameters.filter(
    ({ type, isOptional }, index) =>
      type !== right.parameters[index]?.type || isOptional !== right.parameters[index].isOptional,
  ).length;
}

function either(left: Parameter, right: Parameter): Parameter {
  const isOptional = left.isOptional || right.isOptional;
  if (left.type === right.type) return { ...left, isOptional };
  const members = [left, right].flatMap(({ type }) => unionMembers(parseType(type)));
  const spelled = members.filter(({ kind }) => !isOptional || kind !== ts.SyntaxKind.UndefinedKeyword);
  return { ...left, isOptional, type: union(spelled.map((member) => textOf(member))) };
}

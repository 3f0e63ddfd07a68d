import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { exceeds } from "../../program/bounds.js";
import type { Key } from "../../program/functions/keys.js";
import { isPlainObjectType } from "../../program/functions/options.js";
import type { Output } from "../../program/functions/outputs.js";
import { getOrCreate } from "../../program/memoize.js";
import { namesWithin } from "../../program/symbols/names.js";
import { isFunctionValue, valueParameters } from "../../program/syntax/nodes.js";
import { isOptional, nonNullishMembers, typeOfParameter } from "../../program/types/types.js";
import { keysIn, type OutputLink } from "../output-links.js";
import {
  claimName,
  declaredParameters,
  inValidOrder,
  mentionsTypeParameter,
  orUndefined,
  type Parameter,
  printParameter,
  restrictParameter,
} from "./parameters.js";
import { type ConditionalArm, writeResult } from "./return-types.js";
import type { Scope } from "./scope.js";
import { declaredTypeParameters, groupsOf, hasPresence, type Signature, type TypeParameter } from "./signature.js";
import { operand, Unwritable } from "./type-text.js";

/**
 * One generic signature. A required key gets a type parameter of its own. Inference strips `undefined` from an
 * optional one, so those go into a tuple of the trailing arguments, which keeps it.
 */
export function writeConditional(scope: Scope, stated: readonly OutputLink[]): Signature {
  const declared = inValidOrder(declaredParameters(scope));
  const { firstGathered, isGeneralized } = generalization(declared, stated);
  // A type parameter cannot be inferred through another one. And an asserted signature would type a bare parameter.
  const losesInference = declared.some(({ type }, index) => isGeneralized(index) && mentionsTypeParameter(scope, type));
  // A spread array would fill `Args` with its element type, though it may be empty.
  const takesAnArray = firstGathered < declared.length && declared.some(({ isRest }) => isRest);
  if (losesInference || takesAnArray || (isFunctionValue(scope.fn) && scope.fn.parameters.some(({ type }) => !type)))
    throw new Unwritable();

  const typeParameters = declaredTypeParameters(scope);
  const addTypeParameter = typeParameterAdder(scope, typeParameters);
  const parameters = declared
    .slice(0, firstGathered)
    .map((parameter, index) =>
      isGeneralized(index)
        ? { ...parameter, type: addTypeParameter(capitalized(parameter.name), parameter.type) }
        : parameter,
    );
  if (firstGathered < declared.length)
    parameters.push(gather(declared, firstGathered, (tuple) => addTypeParameter("Args", tuple)));

  const subjectOf = ({ index }: Key): string =>
    index < firstGathered
      ? (parameters[index]?.type ?? "")
      : `${parameters.at(-1)?.type ?? ""}[${String(index - firstGathered)}]`;
  const narrowings = new Map<Output, ConditionalArm[]>();
  for (const [output, links] of byOutput(stated)) {
    const groups = links
      .flatMap((link) => groupsOf(link.key, [link]))
      .sort((left, right) => Number(hasPresence(right)) - Number(hasPresence(left)));
    const branches = groups.flatMap(({ key, states, guarantees }) => {
      const [parameter, guarantee] = [declaredParameters(scope)[key.index], guarantees.get(output)];
      if (!parameter || !guarantee) return [];
      const { type, isOptional } = restrictParameter(scope, parameter, key.index, new Map([[key, states]]), true);
      return {
        test: `${subjectOf(key)} extends ${operand(isOptional ? orUndefined(type) : type, "extends")}`,
        guarantee,
      };
    });
    narrowings.set(
      output,
      isExhaustive(links, firstGathered)
        ? branches.map((branch, at) => (at === branches.length - 1 ? { guarantee: branch.guarantee } : branch))
        : branches,
    );
  }
  return { typeParameters, parameters, result: writeResult(scope, narrowings) };
}

function generalization(
  declared: readonly Parameter[],
  stated: readonly OutputLink[],
): { firstGathered: number; isGeneralized: (index: number) => boolean } {
  const keys = keysIn(stated);
  const firstGathered = keys.find(({ index }) => declared[index]?.isOptional)?.index ?? declared.length;
  return { firstGathered, isGeneralized: (index) => index >= firstGathered || keys.some((key) => key.index === index) };
}

/** An argument that a type parameter is inferred from has no excess properties, so `{ top: 1, lfet: 2 }` would pass. */
export function makesOptionsGeneric(scope: Scope, stated: readonly OutputLink[]): boolean {
  const { program, fn } = scope;
  const { isGeneralized } = generalization(inValidOrder(declaredParameters(scope)), stated);
  return (
    stated.some(({ key }) => key.property) ||
    valueParameters(fn).some(
      (parameter, index) => isGeneralized(index) && hasOptionalProperty(scope, typeOfParameter(program, parameter)),
    )
  );
}

/** A required property that is misspelt is still missing. Past a few levels of nesting, any may be optional. */
function hasOptionalProperty(scope: Scope, type: ts.Type, enclosing: readonly ts.Type[] = []): boolean {
  const { program, checker } = scope;
  return nonNullishMembers(type).some((member) => {
    if (enclosing.includes(member) || !(tsutils.isObjectType(member) || member.isIntersection())) return false;
    if (exceeds("typeDepth", enclosing.length + 1, scope.fn)) return true;
    const isNested = (inner: ts.Type): boolean => hasOptionalProperty(scope, inner, [...enclosing, member]);
    if (checker.getIndexInfosOfType(member).some((index) => isNested(index.type))) return true;
    const properties = member.getProperties();
    // Nobody writes a `Date` as a literal, but they do a `RequestInit`.
    const isRecord =
      isPlainObjectType(program, member) || !properties.some(({ flags }) => flags & ts.SymbolFlags.Method);
    return (
      isRecord && properties.some((property) => isOptional(property) || isNested(checker.getTypeOfSymbol(property)))
    );
  });
}

function byOutput(stated: readonly OutputLink[]): Map<Output, OutputLink[]> {
  const links = new Map<Output, OutputLink[]>();
  for (const link of stated) getOrCreate(links, link.output, () => []).push(link);
  return links;
}

/** A bare type parameter distributes over its states, so the last of them needs no test. */
function isExhaustive([link, ...others]: readonly OutputLink[], firstGathered: number): boolean {
  if (!link || others.length > 0 || link.key.property || link.key.index >= firstGathered) return false;
  return groupsOf(link.key, [link]).flatMap(({ states }) => states).length === link.key.states.length;
}

export function gather(
  parameters: readonly Parameter[],
  from: number,
  nameTuple: (tuple: string) => string,
): Parameter {
  const elements = parameters
    .slice(from)
    .map((parameter) =>
      printParameter(parameter.isOptional ? { ...parameter, type: orUndefined(parameter.type) } : parameter),
    );
  const name = claimName("args", new Set(parameters.slice(0, from).map((parameter) => parameter.name)));
  return { name, type: nameTuple(`[${elements.join(", ")}]`), isOptional: false, isRest: true };
}

/** Appends type parameters under names that shadow nothing. Where there were some, the new ones need not be passed. */
export function typeParameterAdder(
  scope: Scope,
  list: TypeParameter[],
): (wanted: string, constraint: string) => string {
  const needsDefault = list.length > 0;
  const added = new Set<string>();
  const taken = {
    has: (name: string) =>
      added.has(name) ||
      !!scope.resolve(name, ts.SymbolFlags.Type | ts.SymbolFlags.Value) ||
      namesWithin(scope.fn, name).length > 0,
    add: (name: string) => added.add(name),
  };
  return (wanted, constraint) => {
    const name = claimName(taken.has(wanted) ? `T${wanted}` : wanted, taken);
    list.push({ name, constraint, text: `${name} extends ${constraint}${needsDefault ? ` = ${constraint}` : ""}` });
    return name;
  };
}

function capitalized(name: string): string {
  const bare = name.replace(/^[_$]+/, "") || "key";
  return /^\d/.test(bare) ? `T${bare}` : bare.charAt(0).toUpperCase() + bare.slice(1);
}

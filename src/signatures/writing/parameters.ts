import ts from "typescript";
import { anyOf } from "../../program/functions/inputs.js";
import type { Key, KeyState } from "../../program/functions/keys.js";
import { isOptionalParameter, propertyNameText, valueParameters } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import type { Kinds } from "../../program/types/kinds.js";
import { typeOfParameter } from "../../program/types/types.js";
import { omitsOption } from "../output-links.js";
import { nullableGenericsIn, ownTypeParameter } from "./constraints.js";
import { documentedNamesOf } from "./placing/doc-comments.js";
import type { Scope } from "./scope.js";
import {
  type Edit,
  intersection,
  parseType,
  referencesTo,
  textOf,
  union,
  unionMembers,
  unitNames,
} from "./type-text.js";

/** A parameter of a signature without a body. */
export interface Parameter {
  readonly name: string;
  readonly type: string;
  readonly isOptional: boolean;
  readonly isRest: boolean;
  readonly declaration?: ts.ParameterDeclaration;
}

/** The states that a signature takes for some keys. */
export type Restriction = ReadonlyMap<Key, readonly KeyState[]>;

/** The function's parameters as a caller sees them, `this` aside. */
export function declaredParameters(scope: Scope): Parameter[] {
  const declarations = valueParameters(scope.fn);
  const taken = new Set(declarations.map(({ name }) => name.getText()));
  const documented = documentedNamesOf(scope.fn);
  return declarations.map((declaration) => ({
    declaration,
    name: ts.isIdentifier(declaration.name)
      ? declaration.name.text
      : claimName(
          documented.get(declaration) ?? (ts.isObjectBindingPattern(declaration.name) ? "options" : "items"),
          taken,
        ),
    type: textOf(typeNodeOf(scope, declaration)),
    isOptional: isOptionalParameter(declaration),
    isRest: !!declaration.dotDotDotToken,
  }));
}

export function claimName(wanted: string, taken: { has(name: string): boolean; add(name: string): unknown }): string {
  let name = wanted;
  for (let suffix = 2; taken.has(name); suffix++) name = `${wanted}${String(suffix)}`;
  taken.add(name);
  return name;
}

function typeNodeOf(scope: Scope, declaration: ts.ParameterDeclaration): ts.TypeNode {
  return declaration.type ?? scope.print(typeOfParameter(scope.program, declaration));
}

/** An optional parameter cannot come before a required one, so it takes `undefined` instead. */
export function inValidOrder(parameters: readonly Parameter[]): Parameter[] {
  const lastRequired = parameters.findLastIndex(({ isOptional, isRest }) => !isOptional && !isRest);
  return parameters.map((parameter, index) =>
    parameter.isOptional && index < lastRequired
      ? { ...parameter, isOptional: false, type: orUndefined(parameter.type) }
      : parameter,
  );
}

export function orUndefined(type: string): string {
  if (type === "any" || type === "unknown") return type;
  return union([...unionMembers(parseType(type)).map((member) => textOf(member)), "undefined"]);
}

export function printParameter({ name, type, isOptional, isRest }: Parameter): string {
  return `${isRest ? "..." : ""}${name}${isOptional ? "?" : ""}: ${type}`;
}

/**
 * A parameter that takes only the arguments that the restriction allows. The test of a conditional type names just the
 * option, as the constraint says the rest.
 */
export function restrictParameter(
  scope: Scope,
  parameter: Parameter,
  index: number,
  restriction: Restriction,
  isTest = false,
): Parameter {
  const restricted = [...restriction].filter(([key]) => key.index === index);
  const declaration = restricted[0]?.[0].parameter;
  if (!declaration) return parameter;
  const node = typeNodeOf(scope, declaration);
  const type = typeOfParameter(scope.program, declaration);
  const own = restricted.find(([key]) => !key.property);
  const options = restricted.filter(([key]) => key.property);

  const needsObject = options.some(([, states]) => !Kind.overlaps(anyOf(states).kinds, Kind.UNDEFINED));
  const declaredNullish = scope.nullishKindsOf(node) | (parameter.isOptional ? Kind.UNDEFINED : Kind.NONE);
  const kinds =
    (own ? anyOf(own[1]).kinds : Kind.NON_NULLISH | declaredNullish) & (needsObject ? Kind.NON_NULLISH : Kind.ANY);
  const isOptional = parameter.isOptional && Kind.overlaps(kinds, Kind.UNDEFINED);
  const present = (): string[] => {
    const members = scope.presentMembers(node, type);
    if (options.length === 0)
      return (own && someOfMode(scope, own[0], own[1], () => members)) ?? rejectingNullish(scope, members, type);
    // `{ confirm?: false }` would take a `Record<string, boolean>` or a `{ width: number }` that holds `confirm: true`.
    const spelled = options.map(([key, states]) => [key, states.filter((state) => !omitsOption(key, state))] as const);
    if (spelled.some(([, states]) => states.length === 0)) return [];
    return [(isTest ? optionsLiteral : restrictOptions)(scope, union(members), spelled)];
  };
  return { ...parameter, isOptional, type: spell(kinds, !!own?.[0].isFlag, present, isOptional) };
}

/** The type of the arguments of the given kinds. Where `?` already lets `undefined` in, it goes unsaid. */
function spell(kinds: Kinds, isFlag: boolean, present: () => string[], impliesUndefined: boolean): string {
  const units = kinds & (isFlag ? Kind.BOOLEAN | Kind.NULLISH : Kind.NULLISH);
  const others = Kind.overlaps(kinds & ~units, Kind.NON_NULLISH) ? present() : [];
  const spelled = [...others, ...unitNames(impliesUndefined ? units & ~Kind.UNDEFINED : units)];
  return union(spelled.length > 0 ? spelled : unitNames(units));
}

/** A bare type parameter would take `undefined` as well. The function's own get a narrower constraint instead. */
function rejectingNullish(scope: Scope, members: readonly string[], type: ts.Type): string[] {
  const lenient = nullableGenericsIn(scope.program, type).filter((member) => !ownTypeParameter(scope.fn, member));
  if (lenient.length === 0) return [...members];
  const names = lenient.map((member) => scope.checker.typeToString(member));
  // An alias can hide the type parameter, and then any member may be the one.
  const isHidden = names.some((name) => !members.includes(name));
  return members.map((member) => (isHidden || names.includes(member) ? intersection([member, "{}"]) : member));
}

/** The members of a mode that `states` name, unless that is all of them. `whole` spells the mode's own type. */
function someOfMode(scope: Scope, key: Key, states: readonly KeyState[], whole: () => string[]): string[] | undefined {
  const others = key.states.filter((state) => state.member && !states.includes(state));
  if (others.length === 0) return undefined;
  const spellAll = (some: readonly KeyState[]): string[] =>
    scope.printMembers(some.flatMap(({ member }) => member ?? []));
  const listed = spellAll(states);
  const excluded = `Exclude<${union(whole())}, ${union(spellAll(others))}>`;
  return listed.length > LISTED_MEMBERS && excluded.length < union(listed).length ? [excluded] : listed;
}

/** Up to this many members read better as a list than as an `Exclude`. */
const LISTED_MEMBERS = 3;

type Options = readonly (readonly [Key, readonly KeyState[]])[];

/** Edits a type literal in place, and narrows any other type by an intersection. */
function restrictOptions(scope: Scope, objectType: string, options: Options): string {
  const literal = parseType(objectType);
  const members = ts.isTypeLiteralNode(literal) ? literal.members.filter(ts.isPropertySignature) : [];
  const edits: Edit[] = [];
  const added = options.filter(([key, states]) => {
    const member = members.find(({ name }) => propertyNameText(name) === key.property?.name);
    if (member?.type)
      edits.push({
        start: member.name.end,
        end: member.type.end,
        text: optionAnnotation(scope, objectType, key, states),
      });
    return !member?.type;
  });
  return intersection([
    textOf(literal, edits),
    ...(added.length > 0 ? [optionsLiteral(scope, objectType, added)] : []),
  ]);
}

function optionsLiteral(scope: Scope, objectType: string, options: Options): string {
  const members = options.map(
    ([key, states]) =>
      scope.layout.propertyName(key.property?.name ?? "") + optionAnnotation(scope, objectType, key, states),
  );
  return `{ ${members.join("; ")} }`;
}

/** What follows the name of an option, such as `: Moment`. */
function optionAnnotation(scope: Scope, objectType: string, key: Key, states: readonly KeyState[]): string {
  const { property, isFlag, type } = key;
  const whole = (): string[] => (property ? scope.presentMembersOf(property, objectType) : []);
  const present = (): string[] => someOfMode(scope, key, states, whole) ?? rejectingNullish(scope, whole(), type);
  return `: ${spell(anyOf(states).kinds, isFlag, present, false)}`;
}

export function mentionsTypeParameter(scope: Scope, type: string): boolean {
  return !!scope.fn.typeParameters?.some(({ name }) => referencesTo(name.text, type).length > 0);
}

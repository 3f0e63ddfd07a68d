import ts from "typescript";
import { anyOf } from "../../program/functions/inputs.js";
import type { Implementation } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import { isGeneric, isUntyped, kindsOfType, nonNullishMembers } from "../../program/types/types.js";
import type { Restriction } from "./parameters.js";
import type { Scope } from "./scope.js";
import type { TypeParameter } from "./signature.js";
import { textOf, union } from "./type-text.js";

/** The members of a union that wait for a type argument, which may bring `null` or `undefined`. */
export function nullableGenericsIn(program: ts.Program, type: ts.Type): ts.Type[] {
  return nonNullishMembers(type).filter(
    (member) => isGeneric(member) && Kind.overlaps(kindsOfType(program, member), Kind.NULLISH),
  );
}

export function ownTypeParameter(fn: Implementation, type: ts.Type): ts.TypeParameterDeclaration | undefined {
  return fn.typeParameters?.find((node) => type.isTypeParameter() && type.getSymbol()?.declarations?.includes(node));
}

/**
 * Makes the type parameters of a given key reject `undefined`. `fallback: T & {}` would reject it too, but then
 * `preference("dark", false)` has the type `false`, since the literal no longer widens.
 */
export function restrictTypeParameters(
  scope: Scope,
  declared: readonly TypeParameter[],
  restriction: Restriction,
): TypeParameter[] {
  const restricted = [...restriction]
    .filter(([key, states]) => !key.isFlag && Kind.overlaps(anyOf(states).kinds, Kind.NON_NULLISH))
    .flatMap(([key]) => nullableGenericsIn(scope.program, key.type))
    .flatMap((generic) => ownTypeParameter(scope.fn, generic) ?? []);
  return declared.map((parameter) => {
    const { name } = parameter;
    const node = restricted.find((each) => each.name.text === name);
    if (!node) return parameter;
    const modifiers = (node.modifiers ?? []).map((modifier) => `${modifier.getText()} `).join("");
    const constraint = withoutNullish(scope, node.constraint);
    const fallback =
      node.default?.kind === ts.SyntaxKind.AnyKeyword ? "any" : node.default && withoutNullish(scope, node.default);
    const text = `${modifiers}${name} extends ${constraint}${fallback ? ` = ${fallback}` : ""}`;
    return { name, text, constraint, fallback };
  });
}

/** Takes what `{}` takes. typescript-eslint's strict rules reject `{}`, and any type that comes to it, as a likely slip. */
const ANY_VALUE = "{ valueOf: unknown }";

function withoutNullish(scope: Scope, node: ts.TypeNode | undefined): string {
  const type = node && scope.checker.getTypeFromTypeNode(node);
  if (!node || !type || isUntyped(type)) return ANY_VALUE;
  const hidesNullish = nonNullishMembers(type).some((member) =>
    Kind.overlaps(kindsOfType(scope.program, member), Kind.NULLISH),
  );
  return hidesNullish ? `NonNullable<${textOf(node)}>` : union(scope.presentMembers(node, type));
}

import ts from "typescript";
import type { Parameter } from "./parameters.js";
import type { Signature, TypeParameter } from "./signature.js";
import { operand, referencesTo, replacing, textOf } from "./type-text.js";

/**
 * Narrowing can leave a type parameter with one use or none, where it relates nothing to anything.
 * Returns `undefined` if the overload cannot do without it and cannot infer it either.
 */
export function withoutNeedlessTypeParameters(
  overload: Signature,
  original: readonly Parameter[],
): Signature | undefined {
  let signature = overload;
  for (const parameter of overload.typeParameters.toReversed()) signature = without(signature, parameter) ?? signature;

  const { typeParameters: kept } = signature;
  // Explicit type arguments must not land on other type parameters than they did.
  const required = overload.typeParameters.filter(({ fallback }) => !fallback).length;
  const hasShifted = kept.some((parameter, index) => parameter !== overload.typeParameters[index]);
  if (hasShifted && kept.length >= required) return overload;
  return kept.some(({ name }) => lostItsInference(name, signature, original)) ? undefined : signature;
}

function without(signature: Signature, parameter: TypeParameter): Signature | undefined {
  const others = signature.typeParameters.filter((other) => other !== parameter);
  const elsewhere = [
    signature.result,
    ...others.flatMap(({ constraint, fallback }) => [constraint ?? "", fallback ?? ""]),
  ];
  if (elsewhere.some((text) => referencesTo(parameter.name, text).length > 0)) return undefined;

  const uses = signature.parameters.flatMap((each) =>
    referencesTo(parameter.name, each.type).map((reference) => ({ each, reference })),
  );
  const [use, ...more] = uses;
  if (!use) return { ...signature, typeParameters: others };
  if (
    more.length > 0 ||
    isTypeArgument(use.reference) ||
    referencesTo(parameter.name, parameter.constraint ?? "").length > 0
  )
    return undefined;

  const type = substitute(use.reference, parameter.constraint ?? "unknown");
  return {
    ...signature,
    typeParameters: others,
    parameters: signature.parameters.map((each) => (each === use.each ? { ...each, type } : each)),
  };
}

/** `Map<K, V>` uses `K` in more than one way, so `Map<unknown, V>` would not take the same arguments. */
function isTypeArgument(reference: ts.Node): boolean {
  return !!ts.findAncestor(
    reference.parent,
    (node) => ts.isTypeReferenceNode(node) && !/^(?:Readonly)?Array$/.test(node.typeName.getText()),
  );
}

function substitute(reference: ts.TypeNode, replacement: string): string {
  const root = ts.findAncestor(reference, (node) => ts.isTypeAliasDeclaration(node.parent)) ?? reference;
  const { parent } = reference;
  if (replacement === "unknown" && ts.isUnionTypeNode(parent)) return textOf(root, [replacing(parent, replacement)]);
  const isOperand =
    ts.isArrayTypeNode(parent) ||
    ts.isUnionTypeNode(parent) ||
    ts.isIntersectionTypeNode(parent) ||
    ts.isTypeOperatorNode(parent) ||
    ts.isIndexedAccessTypeNode(parent);
  return textOf(root, [replacing(reference, isOperand ? operand(replacement, "[]") : replacement)]);
}

/** Whether the result still uses a type parameter that only the narrowed key could supply, as `key: K` does with `undefined`. */
function lostItsInference(name: string, { parameters }: Signature, original: readonly Parameter[]): boolean {
  return (
    original.some(({ type }) => type === name) && parameters.every(({ type }) => referencesTo(name, type).length === 0)
  );
}

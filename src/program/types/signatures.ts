import ts from "typescript";
import { symbolAt } from "../symbols/references.js";
import {
  type Implementation,
  type Invocation,
  isFunctionValue,
  isWrapper,
  someNode,
  targetOfCast,
} from "../syntax/nodes.js";
import { isThenable, nonNullishMembers, typeAt } from "./types.js";

/** The signatures that callers see in place of the implementation's own: its overloads, or those it is asserted to have. */
export function outerSignaturesOf(program: ts.Program, fn: Implementation): readonly ts.SignatureDeclaration[] {
  if (!isFunctionValue(fn)) {
    const symbol = fn.name ? symbolAt(program, fn.name) : undefined;
    const siblings: readonly ts.Node[] =
      symbol?.declarations ?? (ts.isSourceFile(fn.parent) ? fn.parent.statements : []);
    return siblings.filter(
      (other): other is ts.SignatureDeclaration =>
        other !== fn &&
        other.kind === fn.kind &&
        !(other as Implementation).name === !fn.name &&
        !(other as ts.FunctionLikeDeclaration).body,
    );
  }
  const asserted = assertedTypeOf(fn);
  const signatures = asserted ? program.getTypeChecker().getTypeFromTypeNode(asserted).getCallSignatures() : [];
  return signatures.flatMap(({ declaration }) => (declaration && !ts.isJSDocSignature(declaration) ? declaration : []));
}

export function assertedTypeOf(fn: Implementation): ts.TypeNode | undefined {
  let asserted: ts.TypeNode | undefined;
  for (let node = fn.parent; isWrapper(node); node = node.parent) {
    asserted = targetOfCast(node) ?? asserted;
  }
  return asserted;
}

/** Whether a return type is, or holds, a conditional type. One of the user's own aliases is looked into. */
export function hasConditionalReturn(program: ts.Program, signature: ts.SignatureDeclaration): boolean {
  const isConditional = (node: ts.Node): boolean => {
    const alias = ts.isTypeReferenceNode(node) && node.typeArguments ? aliasOf(program, node) : undefined;
    return ts.isConditionalTypeNode(node) || (!!alias && someNode(alias.type, ts.isConditionalTypeNode));
  };
  return !!signature.typeParameters && !!signature.type && someNode(signature.type, isConditional);
}

export function aliasOf(program: ts.Program, reference: ts.TypeReferenceNode): ts.TypeAliasDeclaration | undefined {
  const alias = symbolAt(program, reference.typeName)?.declarations?.find(ts.isTypeAliasDeclaration);
  return alias && !program.isSourceFileDefaultLibrary(alias.getSourceFile()) ? alias : undefined;
}

/** Whether the signatures that a call chooses from already tell their results apart. */
export function isPrecise(program: ts.Program, signatures: readonly ts.Signature[]): boolean {
  const declaration = signatures[0]?.declaration;
  return (
    signatures.length > 1 ||
    (!!declaration && !ts.isJSDocSignature(declaration) && hasConditionalReturn(program, declaration))
  );
}

/** The signatures that a call chooses from. */
export function signaturesOf(program: ts.Program, call: Invocation): readonly ts.Signature[] {
  const callee = typeAt(program, call.expression).getNonNullableType();
  return ts.isNewExpression(call) ? callee.getConstructSignatures() : callee.getCallSignatures();
}

/** Resolving a generic call checks all its arguments, so the declared results decide where they agree. */
export function returnsPromise(program: ts.Program, call: Invocation): boolean {
  const results = signaturesOf(program, call).flatMap((signature) => nonNullishMembers(signature.getReturnType()));
  const isKnown = results.length > 0 && results.every(({ flags }) => flags & ts.TypeFlags.Object);
  const answers = new Set(isKnown ? results.map((result) => isThenable(program, result)) : []);
  return answers.size === 1 ? answers.has(true) : isThenable(program, typeAt(program, call));
}

import ts from "typescript";
import { BOUNDS } from "../bounds.js";
import { symbolAt } from "../symbols/references.js";
import { type Implementation, isFunctionValue, isWrapper, someNode } from "../syntax/nodes.js";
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
    if (ts.isAssertionExpression(node)) asserted = node.type;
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

/** Whether a type has `undefined` or `null` among its branches, as `Maybe<T>` may and `Promise<Row<T>>` does not. */
export function hasNullishBranch(program: ts.Program, type: ts.TypeNode, depth = 0): boolean {
  const has = (part: ts.TypeNode): boolean => hasNullishBranch(program, part, depth);
  if (ts.isConditionalTypeNode(type)) return has(type.trueType) || has(type.falseType);
  if (ts.isUnionTypeNode(type)) return type.types.some(has);
  if (ts.isParenthesizedTypeNode(type)) return has(type.type);
  if (ts.isLiteralTypeNode(type)) return type.literal.kind === ts.SyntaxKind.NullKeyword;
  if (!ts.isTypeReferenceNode(type))
    return type.kind === ts.SyntaxKind.UndefinedKeyword || type.kind === ts.SyntaxKind.VoidKeyword;
  const alias = aliasOf(program, type);
  const isPassedOn = !!alias || /^(?:Promise|PromiseLike|Awaited)$/.test(type.typeName.getText());
  if (isPassedOn && type.typeArguments?.some(has)) return true;
  return !!alias && depth < BOUNDS.typeDepth && hasNullishBranch(program, alias.type, depth + 1);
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
export function signaturesOf(program: ts.Program, call: ts.CallExpression): readonly ts.Signature[] {
  return typeAt(program, call.expression).getNonNullableType().getCallSignatures();
}

/** Resolving a generic call checks all its arguments, so the declared results decide where they agree. */
export function returnsPromise(program: ts.Program, call: ts.CallExpression): boolean {
  const results = signaturesOf(program, call).flatMap((signature) => nonNullishMembers(signature.getReturnType()));
  const isKnown = results.length > 0 && results.every(({ flags }) => flags & ts.TypeFlags.Object);
  const answers = new Set(isKnown ? results.map((result) => isThenable(program, result)) : []);
  return answers.size === 1 ? answers.has(true) : isThenable(program, typeAt(program, call));
}

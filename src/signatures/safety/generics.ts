import ts from "typescript";
import { findAll, valueParameters } from "../../analysis/program/syntax.js";

import { typeAt } from "../../analysis/program/types.js";

/** How an argument takes part in inferring the type arguments of a call. */
export interface GenericUse {
  /** The parameter's type is a type parameter, and not a shape around one. */
  readonly isBare: boolean;
  readonly reachesResult: boolean;
  /** Another argument has to agree with it. */
  readonly reachesOthers: boolean;
  /** The result has the type of the argument. */
  readonly isReturned: boolean;
  /** The argument is a callback, and the result has the type of what it returns. */
  readonly returnsItsResult: boolean;
}

export function genericUseOf(
  program: ts.Program,
  call: ts.CallExpression | ts.NewExpression,
  argument: ts.Node,
): GenericUse | undefined {
  const callee = typeAt(program, call.expression).getNonNullableType();
  const signatures = ts.isNewExpression(call) ? callee.getConstructSignatures() : callee.getCallSignatures();
  const infers = !call.typeArguments && signatures.some(({ typeParameters }) => typeParameters);
  const declaration = infers ? declarationCalledBy(program, call) : undefined;
  const parameter = declaration && parameterFor(declaration, call, argument);
  if (!declaration || !parameter?.type) return undefined;
  const owner = ts.isConstructorDeclaration(declaration) ? declaration.parent : declaration;
  const inferred = namesIn(parameter.type).filter((name) =>
    owner.typeParameters?.some((each) => each.name.text === name),
  );
  if (inferred.length === 0) return undefined;

  const isMentionedIn = (node: ts.Node | undefined): boolean =>
    !!node && namesIn(node).some((name) => inferred.includes(name));
  const others =
    call.arguments
      ?.filter((other) => other !== argument)
      .map((other) => parameterFor(declaration, call, other)?.type) ?? [];
  const members = ts.isUnionTypeNode(parameter.type) ? parameter.type.types : [parameter.type];
  return {
    isBare: members.some((member) => inferred.includes(member.getText().replace(/\[\]$/, ""))),
    reachesResult: !declaration.type || isMentionedIn(declaration.type),
    reachesOthers: others.some(isMentionedIn),
    isReturned: [parameter.type, ...members].some((type) => type.getText() === declaration.type?.getText()),
    returnsItsResult:
      ts.isFunctionTypeNode(parameter.type) && declaration.type?.getText() === parameter.type.type.getText(),
  };
}

/** Whether an argument goes to a parameter that takes a value of any type. */
export function takesAnything(
  program: ts.Program,
  call: ts.CallExpression | ts.NewExpression,
  argument: ts.Node,
): boolean {
  const declaration = declarationCalledBy(program, call);
  const type = declaration && parameterFor(declaration, call, argument)?.type;
  return !!type && /^(?:any|unknown)(?:\[\])?$/.test(type.getText());
}

/** Whether an argument must fit a type parameter that was settled before the call, as in `box.set(value)`. */
export function takesSettledTypeArgument(program: ts.Program, call: ts.CallExpression): boolean {
  const declaration = declarationCalledBy(program, call);
  if (!declaration) return false;
  const checker = program.getTypeChecker();
  const isSettled = (reference: ts.TypeReferenceNode): boolean =>
    checker.getTypeFromTypeNode(reference).isTypeParameter() &&
    !declaration.typeParameters?.some(({ name }) => name.text === reference.getText());
  return call.arguments.some((argument) => {
    const type = parameterFor(declaration, call, argument)?.type;
    return type && findAll(type, ts.isTypeReferenceNode).some(isSettled);
  });
}

/**
 * Whether a call infers type arguments from the type that is expected of its result. `Box<T>` is matched by name, but
 * `Box<T> & { … }` is taken apart member by member, which can infer something else or run too deep.
 */
export function infersFromItsContext(
  program: ts.Program,
  fn: ts.SignatureDeclaration,
  call: ts.CallExpression,
): boolean {
  const isGenericContainer = (reference: ts.TypeReferenceNode): boolean =>
    reference.typeName.getText() !== "Promise" &&
    !ts.findAncestor(reference, ts.isTypeLiteralNode) &&
    !!reference.typeArguments?.some((argument) =>
      fn.typeParameters?.some(({ name }) => namesIn(argument).includes(name.text)),
    );
  if (call.typeArguments || !fn.type || !findAll(fn.type, ts.isTypeReferenceNode).some(isGenericContainer))
    return false;
  const { parent } = call;
  const isDestructured = ts.isVariableDeclaration(parent) && !parent.type;
  return !isDestructured && !!program.getTypeChecker().getContextualType(call)?.getProperties().length;
}

function declarationCalledBy(
  program: ts.Program,
  call: ts.CallExpression | ts.NewExpression,
): ts.SignatureDeclaration | undefined {
  // Resolving a call checks all its arguments, which only a choice between overloads is worth.
  const [only, ...others] = ts.isCallExpression(call) ? typeAt(program, call.expression).getCallSignatures() : [];
  const declaration = (only && others.length === 0 ? only : program.getTypeChecker().getResolvedSignature(call))
    ?.declaration;
  return declaration && !ts.isJSDocSignature(declaration) ? declaration : undefined;
}

function parameterFor(
  declaration: ts.SignatureDeclaration,
  call: ts.CallExpression | ts.NewExpression,
  argument: ts.Node,
): ts.ParameterDeclaration | undefined {
  const parameters = valueParameters(declaration);
  const index = call.arguments?.indexOf(argument as ts.Expression) ?? -1;
  return index < 0 ? undefined : (parameters[index] ?? parameters.find(({ dotDotDotToken }) => dotDotDotToken));
}

function namesIn(node: ts.Node): string[] {
  return findAll(node, ts.isTypeReferenceNode).map(({ typeName }) => typeName.getText());
}

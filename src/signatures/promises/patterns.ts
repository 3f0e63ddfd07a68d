import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { someNode } from "../../program/syntax/nodes.js";
import { lacksAProperty } from "../../program/types/exclusion.js";
import { aliasOf } from "../../program/types/signatures.js";
import { isOptional } from "../../program/types/types.js";
import { skipTypeParentheses } from "../writing/type-text.js";

/**
 * Whether a type is sure to extend a pattern with `infer` in it, given that it has the properties that the pattern names.
 * The checker has no public way to infer, so a pattern of another form than these counts as open.
 */
export function fitsPattern(program: ts.Program, type: ts.Type, written: ts.TypeNode): boolean {
  const checker = program.getTypeChecker();
  const node = skipTypeParentheses(written);
  const fits = (part: ts.Type | undefined, pattern: ts.TypeNode | undefined): boolean =>
    !!part && !!pattern && fitsPattern(program, part, pattern);
  if (!someNode(node, ts.isInferTypeNode)) return checker.isTypeAssignableTo(type, checker.getTypeFromTypeNode(node));
  if (ts.isInferTypeNode(node)) return !node.typeParameter.constraint || fits(type, node.typeParameter.constraint);
  const list = ts.isTypeOperatorNode(node) ? node.type : type.getProperty("push") && node;
  if (list && ts.isArrayTypeNode(list))
    return checker.isArrayLikeType(type) && fits(type.getNumberIndexType(), list.elementType);
  if (list && ts.isTupleTypeNode(list) && tsutils.isTupleTypeReference(type)) {
    const items = checker.getTypeArguments(type);
    const isSameLength = type.target.minLength === items.length && items.length === list.elements.length;
    return isSameLength && list.elements.every((element, index) => fits(items[index], element));
  }
  if (ts.isTypeLiteralNode(node))
    return node.members.every((member) => {
      const own = member.name && type.getProperty(member.name.getText());
      return (
        !!own && !isOptional(own) && ts.isPropertySignature(member) && fits(checker.getTypeOfSymbol(own), member.type)
      );
    });
  if (ts.isFunctionTypeNode(node)) {
    const [only, other] = type.getCallSignatures();
    const takesAny = !!node.parameters[0]?.dotDotDotToken || only?.parameters.length === 0;
    return !other && takesAny && fits(only?.getReturnType(), node.type);
  }
  const isFree = (argument: ts.TypeNode): boolean =>
    argument.kind === ts.SyntaxKind.AnyKeyword || (ts.isInferTypeNode(argument) && !argument.typeParameter.constraint);
  return (
    ts.isTypeReferenceNode(node) &&
    !!node.typeArguments?.every(isFree) &&
    !aliasOf(program, node) &&
    !lacksAProperty(program, type, checker.getTypeFromTypeNode(node))
  );
}

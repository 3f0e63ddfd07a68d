import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { isFromDefaultLibrary } from "../symbols/references.js";
import { findAll, type Implementation, unwrap, valueParameters } from "../syntax/nodes.js";
import { constraintOf, isClassInstance, isOptional, typeOfParameter } from "../types/types.js";
import { callsOf } from "./callers.js";

/** An interface with more methods than this is taken for a service. */
const METHODS_OF_A_RECORD = 8;
const OPTIONS_NAME = /^o$|(?:opt|option|config|configuration|cfg|setting|param|parameter|prop|arg|flag|init)s?$/i;

/**
 * Whether callers use a parameter to say what they want, rather than to hand over data that they already have.
 * Any record has optional fields, and `parentOf(node)` is no reason for an overload on `node.parent`.
 */
export function isOptionsParameter(
  program: ts.Program,
  fn: Implementation,
  parameter: ts.ParameterDeclaration,
): boolean {
  const type = constraintOf(program, typeOfParameter(program, parameter)).getNonNullableType();
  return type.getProperties().every(isOptional) || isWrittenAsOptions(program, fn, parameter);
}

/** The same, by how the parameter and its arguments are written. */
export function isWrittenAsOptions(
  program: ts.Program,
  fn: Implementation,
  parameter: ts.ParameterDeclaration,
): boolean {
  const { name, type, initializer, questionToken } = parameter;
  if (!ts.isIdentifier(name) || initializer || questionToken || (type && ts.isTypeLiteralNode(type))) return true;
  const index = valueParameters(fn).indexOf(parameter);
  const passesALiteral = ({ arguments: { [index]: argument } }: ts.CallExpression): boolean =>
    !!argument && ts.isObjectLiteralExpression(unwrap(argument));
  return callsOf(program, fn, passesALiteral).length > 0;
}

/** Whether a parameter or its type is called `options`, `config`, `params`, `props` or the like. */
export function isNamedLikeOptions({ name, type }: ts.ParameterDeclaration): boolean {
  return [name, ...(type ? findAll(type, ts.isIdentifier) : [])].some(
    (each) => ts.isIdentifier(each) && OPTIONS_NAME.test(each.text),
  );
}

/** A record of data, as opposed to an instance, a collection or a service. */
export function isPlainObjectType(program: ts.Program, type: ts.Type): boolean {
  return tsutils
    .intersectionConstituents(type)
    .every(
      (part) =>
        tsutils.isObjectType(part) &&
        !isClassInstance(part) &&
        !hasManyMethods(part) &&
        !program.getTypeChecker().isTupleType(part) &&
        (tsutils.isObjectFlagSet(part, ts.ObjectFlags.Mapped) || !isFromDefaultLibrary(program, part.getSymbol())),
    );
}

function hasManyMethods(type: ts.Type): boolean {
  const symbol = type.getSymbol();
  const isInterface = !!symbol && tsutils.isSymbolFlagSet(symbol, ts.SymbolFlags.Interface);
  return (
    isInterface &&
    type.getProperties().filter(({ flags }) => flags & ts.SymbolFlags.Method).length > METHODS_OF_A_RECORD
  );
}

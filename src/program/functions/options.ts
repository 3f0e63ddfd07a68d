import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { isFromDefaultLibrary, usesInFile } from "../symbols/references.js";
import {
  accessedName,
  boundName,
  findAll,
  type Implementation,
  isAccess,
  isAssignment,
  isLogical,
  outermostWrapper,
  propertyNameText,
  unwrap,
  valueParameters,
} from "../syntax/nodes.js";
import { mayReturnOutputOrBoolean } from "../syntax/return-values.js";
import { isPlainlyPresent } from "../types/annotations.js";
import { constraintOf, isClassInstance, isUntyped, propertyOf, typeOfParameter } from "../types/types.js";
import { functionsCalledBy, likelyCalleeOf } from "./callees.js";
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
  const { name, type } = parameter;
  if (!ts.isIdentifier(name) || parameter.initializer || parameter.questionToken || OPTIONS_NAME.test(name.text))
    return true;
  if (
    type &&
    (ts.isTypeLiteralNode(type) || findAll(type, ts.isIdentifier).some(({ text }) => OPTIONS_NAME.test(text)))
  )
    return true;
  return isPassedALiteral(program, fn, parameter);
}

function isPassedALiteral(program: ts.Program, fn: Implementation, parameter: ts.ParameterDeclaration): boolean {
  const index = valueParameters(fn).indexOf(parameter);
  // Most calls of another function with the same name pass properties that this parameter does not have.
  const fits = ({ name }: ts.ObjectLiteralElementLike): boolean => {
    const text = name && propertyNameText(name);
    return text === undefined || !!propertyOf(program, typeOfParameter(program, parameter), text);
  };
  const hasAnOption = (): boolean =>
    constraintOf(program, typeOfParameter(program, parameter))
      .getNonNullableType()
      .getProperties()
      .some(
        (property) =>
          !isPlainlyPresent(program, property) && !isUntyped(program.getTypeChecker().getTypeOfSymbol(property)),
      );
  const passesALiteral = (call: ts.CallExpression): boolean => {
    const argument = call.arguments[index] && unwrap(call.arguments[index]);
    return !!argument && ts.isObjectLiteralExpression(argument) && argument.properties.every(fits) && hasAnOption();
  };
  return callsOf(program, fn, passesALiteral).length > 0;
}

/**
 * The properties that a function reads from a parameter, itself or in the functions whose results it uses.
 * `undefined` stands for all of them, as after a spread.
 */
export function optionsRead(program: ts.Program, parameter: ts.ParameterDeclaration): string[] | undefined {
  const holders = new Set<ts.ParameterDeclaration | ts.VariableDeclaration>([parameter]);
  const names: (string | undefined)[] = [];
  for (const holder of holders) {
    if (ts.isObjectBindingPattern(holder.name)) names.push(...holder.name.elements.map(boundName));
    for (const use of usesInFile(program, holder)) {
      let value = outermostWrapper(use);
      while (isLogical(value.parent) || ts.isConditionalExpression(value.parent))
        value = outermostWrapper(value.parent);
      const { parent } = value;
      const next = ts.isVariableDeclaration(parent) ? parent : receivingParameter(program, value);
      if (next) holders.add(next);
      else if (isAccess(parent)) names.push(...[accessedName(parent) ?? []].flat());
      else if (ts.isBinaryExpression(parent) && ts.isStringLiteral(parent.left)) names.push(parent.left.text);
      else if (isCopied(value) && !(isAssignment(parent) && parent.left.getText() === use.text)) return undefined;
    }
  }
  return names.every((name) => name !== undefined) ? names : undefined;
}

function receivingParameter(program: ts.Program, argument: ts.Node): ts.ParameterDeclaration | undefined {
  const call = argument.parent;
  if (!ts.isCallExpression(call) || ts.isExpressionStatement(call.parent)) return undefined;

  const mayHaveOutputs = (fn: Implementation): boolean => mayReturnOutputOrBoolean(program, fn);
  if (functionsCalledBy(program, call)?.some(mayHaveOutputs) === false) return undefined;
  const callee = likelyCalleeOf(program, call);
  return callee && mayHaveOutputs(callee)
    ? valueParameters(callee)[call.arguments.indexOf(argument as ts.Expression)]
    : undefined;
}

function isCopied({ parent }: ts.Node): boolean {
  if (ts.isCallExpression(parent)) return parent.expression.getText() === "Object.assign";
  return ts.isSpreadAssignment(parent) || (isAssignment(parent) && !isAccess(parent.left));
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

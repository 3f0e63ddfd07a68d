import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { holderOf } from "./callees.js";
import { memoize } from "./memoize.js";
import { namesInProgram } from "./names.js";
import { isFromDefaultLibrary } from "./references.js";
import { callOf, findAll, isAccess, propertyNameText, unwrap, type Implementation } from "./syntax.js";
import { isClassInstance } from "./types.js";

const OPTIONS_NAME = /^o$|(?:opt|option|config|configuration|cfg|setting|param|parameter|prop|arg|flag|init)s?$/i;

/**
 * Whether callers use a parameter to say what they want, rather than to hand over data that they already have.
 * Any record has optional fields, and `parentOf(node)` is no reason for an overload on `node.parent`.
 */
export function isOptionsParameter(
  program: ts.Program,
  fn: Implementation,
  parameter: ts.ParameterDeclaration,
  index: number,
): boolean {
  const { name, type } = parameter;
  if (!ts.isIdentifier(name) || parameter.initializer || OPTIONS_NAME.test(name.text)) return true;
  if (
    type &&
    (ts.isTypeLiteralNode(type) || findAll(type, ts.isIdentifier).some(({ text }) => OPTIONS_NAME.test(text)))
  )
    return true;
  const holder = holderOf(fn);
  const called = holder && !ts.isExportAssignment(holder) && holder.name ? propertyNameText(holder.name) : undefined;
  return called !== undefined && positionsOfLiterals(program, called).has(index);
}

/** The positions at which some call of a function with this name passes an object literal. */
const positionsOfLiterals = memoize((program, called: string): ReadonlySet<number> => {
  const calls = namesInProgram(program, called).flatMap(
    (name) => callOf(isAccess(name.parent) ? name.parent : name) ?? [],
  );
  return new Set(
    calls.flatMap((call) =>
      call.arguments.flatMap((argument, index) => (ts.isObjectLiteralExpression(unwrap(argument)) ? index : [])),
    ),
  );
});

export function isPlainObjectType(program: ts.Program, type: ts.Type): boolean {
  return tsutils
    .intersectionConstituents(type)
    .every(
      (part) =>
        tsutils.isObjectType(part) &&
        !isClassInstance(part) &&
        !program.getTypeChecker().isTupleType(part) &&
        (tsutils.isObjectFlagSet(part, ts.ObjectFlags.Mapped) || !isFromDefaultLibrary(program, part.getSymbol())),
    );
}

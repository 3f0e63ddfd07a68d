import ts from "typescript";
import { once } from "../../../program/memoize.js";
import { symbolAt } from "../../../program/symbols/references.js";
import { accessedName, unwrap } from "../../../program/syntax/nodes.js";
import { comesFromIndexRead, isInferredFromIndexRead } from "../../../program/types/index-reads.js";
import * as Kind from "../../../program/types/kinds.js";
import { isElement, isIndex, type Step, typeOfItems } from "../../../program/types/places.js";
import { awaitedType, isUntyped, propertyOf, typeAt } from "../../../program/types/types.js";
import { isSaidToBeSet } from "../../../program/writes/fields.js";
import type { Frame } from "../frame.js";
import { type Declaration, type Declared, derive, type Source } from "./values.js";

export function typeOfSource(frame: Frame, source: Source): ts.Type | undefined {
  const { program } = frame;
  switch (source.tag) {
    case "declared":
    case "input":
      return source.declaration().type;
    case "call":
      return typeAt(program, source.node);
    case "detached":
      return typeOfSource(frame, source.of);
    case "awaited": {
      const type = typeOfSource(frame, source.of);
      return type && awaitedType(program, type);
    }
    case "part":
      return source.declared?.declaration().type;
    default:
      return undefined;
  }
}

/** The declared type of a property, where no expression in the body reads it. */
export function declaredMember(frame: Frame, owner: Source, name: Step): Declared | undefined {
  // A plain source outlives the program, so nothing may be kept on it.
  if (owner.tag === "plain") return undefined;
  const { program } = frame;
  const describe = (): Declaration => {
    const whole = typeOfSource(frame, owner);
    const type = whole && awaitedType(program, whole);
    const property = type && propertyOf(program, type, name);
    if (property) return describeSymbol(program, property);
    return { type: type && isElement(name) ? typeOfItems(program, type) : undefined, byIndex: isIndex(name) };
  };
  return derive(owner, `declared.${name}`, () => declaredSource(undefined, describe, false));
}

export function declaredSource(node: ts.Node | undefined, describe: () => Declaration, relevant: boolean): Declared {
  return { tag: "declared", ...(node && { node }), relevant, declaration: once(describe) };
}

/** The property's own type, since the compiler keeps a narrowed type across calls that may change it. */
export function describeAccess(program: ts.Program, access: ts.AccessExpression): Declaration {
  if (ts.isPropertyAccessExpression(access) && ts.isPrivateIdentifier(access.name)) {
    const symbol = symbolAt(program, access.name);
    return symbol ? describeSymbol(program, symbol) : { type: undefined };
  }
  const owner = unwrap(access.expression);
  if (owner !== access.expression && isUntyped(typeAt(program, owner))) return { type: undefined };
  return describeProperty(program, access.expression, accessedName(access), access);
}

export function describeProperty(
  program: ts.Program,
  owner: ts.Node,
  name: string | undefined,
  read: ts.Node,
): Declaration {
  const property = name === undefined ? undefined : propertyOf(program, typeAt(program, owner), name);
  if (!property) return { type: typeAt(program, read), byIndex: true };
  const isElement = /^\d/.test(property.name) && comesFromIndexRead(program, read);
  return isElement ? { ...describeSymbol(program, property), byIndex: true } : describeSymbol(program, property);
}

export function describeSymbol(program: ts.Program, property: ts.Symbol): Declaration {
  return {
    type: program.getTypeChecker().getTypeOfSymbol(property),
    byIndex: isInferredFromIndexRead(program, property),
    kindsBeyondType: property.declarations?.some(isSaidToBeSet) ? Kind.UNDEFINED : Kind.NONE,
  };
}

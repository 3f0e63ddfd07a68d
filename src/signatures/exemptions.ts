import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { type Holder, implementationOfSymbol } from "../program/functions/callees.js";
import { namesOf } from "../program/functions/callers.js";
import { namesInProgram } from "../program/symbols/names.js";
import { symbolAt } from "../program/symbols/references.js";
import type { Name } from "../program/syntax/file-index.js";
import { type Implementation, isAccess, someNode } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import { awaitedType, returnTypeOf, spelledNullishKinds } from "../program/types/types.js";
import type { OutputLink } from "./output-links.js";

// Links that are true, and of no use to anyone who does not assert them.

/** `<Badge />` has the same type whatever `Badge` returns. */
export function isComponent(program: ts.Program, fn: Implementation, holder: Holder): boolean {
  const name = ts.getNameOfDeclaration(holder)?.getText();
  // JSX takes a lower-case name for an intrinsic element, so `renderRow` can only be called.
  const canBeATag = name === undefined || /^\p{Lu}/u.test(name);
  if (canBeATag && (someNode(fn.body, isJsx) || returnsAnElement(program, fn))) return true;
  const isItsTag = (tag: Name): boolean =>
    ts.isJsxOpeningLikeElement(isAccess(tag.parent) ? tag.parent.parent : tag.parent) &&
    implementationOfSymbol(program, symbolAt(program, tag), new Set()) === fn;
  return [...namesOf(program, fn)].some((text) => namesInProgram(program, text).some(isItsTag));
}

function isJsx(node: ts.Node): boolean {
  return ts.isJsxOpeningLikeElement(node) || ts.isJsxFragment(node);
}

/** A component may have no JSX of its own, as in `return open ? children : null`. */
function returnsAnElement(program: ts.Program, fn: Implementation): boolean {
  const returned = returnTypeOf(program, fn);
  const result = returned && awaitedType(program, returned);
  if (!result) return false;
  const checker = program.getTypeChecker();
  return tsutils.unionConstituents(result).some((member) => {
    const symbol = member.getSymbol();
    return (
      !!symbol && /(?:\bJSX\.Element|\bReactElement|\bReactPortal|\bVNode)$/.test(checker.getFullyQualifiedName(symbol))
    );
  });
}

/** In `type Json = null | number | Json[]`, `null` is one more value. Only an `undefined` beside it means absence. */
export function takesNullForAbsence(program: ts.Program, { key, output }: OutputLink): boolean {
  return (
    holdsNullAsData(program, key.type) ||
    (holdsNullAsData(program, output.type) && !Kind.overlaps(spelledNullishKinds(output.type), Kind.UNDEFINED))
  );
}

/** The type must recur through a collection: the `null` of `next: Node | null` does mean that there is none. */
function holdsNullAsData(program: ts.Program, type: ts.Type): boolean {
  const hasNull = (each: ts.Type): boolean => Kind.overlaps(spelledNullishKinds(each), Kind.NULL);
  const itemsOf = (each: ts.Type): ts.Type[] =>
    tsutils
      .unionConstituents(each)
      .filter(tsutils.isObjectType)
      .flatMap((member) => program.getTypeChecker().getIndexInfosOfType(member))
      .map((index) => index.type)
      .filter(hasNull);
  return hasNull(type) && itemsOf(type).some((item) => itemsOf(item).some((inner) => itemsOf(inner).includes(inner)));
}

import ts from "typescript";
import type { Slot } from "../keys.js";
import * as Kind from "../kinds.js";
import { isReassigned, isVariable, symbolAt } from "../program/references.js";
import { isReadByIndex } from "../program/trust.js";
import { typeAt } from "../program/types.js";
import { declaredSource, type Frame } from "./frame.js";
import { escape, noteFact } from "./objects.js";
import { plain, UNKNOWN, valueOf, type Declaration, type Plain, type Value } from "./values.js";

/** Variables from outside the function behave like the properties of one shared object. */
const OUTER_SCOPE: Plain = { tag: "plain" };

export function capturedSlot(declaration: ts.Declaration): Slot {
  return `@${String(declaration.pos)}`;
}

export function readVariable(frame: Frame, name: ts.Identifier): Value {
  const local = frame.locals.byName.get(name);
  if (!local) return name.text === "undefined" ? frame.spelled(name, Kind.UNDEFINED) : readOuterVariable(frame, name);
  if (local.isWrittenByClosure) return UNKNOWN;
  if (ts.isFunctionDeclaration(local.declaration) && !local.isReassigned) return plain(Kind.FUNCTION);
  return frame.state?.variables.get(local) ?? UNKNOWN;
}

function readOuterVariable(frame: Frame, name: ts.Identifier): Value {
  const fact = frame.state?.facts.get(OUTER_SCOPE)?.get(name.text);
  if (fact) return fact;
  const assumed = assumedKindsOfCaptured(frame, name);
  const describe = (): Declaration => describeOuterVariable(frame.program, name);
  if (assumed === undefined) return valueOf(frame.declared(name, describe));
  return valueOf(
    frame.source(name, () => declaredSource(name, describe, true)),
    assumed,
  );
}

function assumedKindsOfCaptured({ inputs, program, fn }: Frame, name: ts.Identifier): Kind.Kinds | undefined {
  if (![...inputs.keys()].some((slot) => slot.startsWith("@"))) return undefined;
  const declaration = symbolAt(program, name)?.valueDeclaration;
  return declaration?.getSourceFile() === fn.getSourceFile() ? inputs.get(capturedSlot(declaration)) : undefined;
}

function describeOuterVariable(program: ts.Program, name: ts.Identifier): Declaration {
  const symbol = symbolAt(program, name);
  const declaration = symbol?.valueDeclaration;
  // The compiler keeps a narrowed type across calls, which may assign to the variable.
  const mayChange = declaration && isVariable(declaration) && isReassigned(program, declaration);
  const type = mayChange ? program.getTypeChecker().getTypeOfSymbol(symbol) : typeAt(program, name);
  return { type, byIndex: isReadByIndex(program, name) };
}

export function writeVariable(frame: Frame, name: ts.Identifier, value: Value): void {
  const local = frame.locals.byName.get(name);
  const isShared = !local || local.isWrittenByClosure || local.leaksOnAssignment;
  narrowVariable(frame, name, isShared ? escape(frame.state, value) : value);
}

/** Replaces what is known of a variable, which still holds the same value. */
export function narrowVariable({ locals, state }: Frame, name: ts.Identifier, value: Value): void {
  const local = locals.byName.get(name);
  if (local) state?.variables.set(local, value);
  else if (state && name.text !== "undefined") noteFact(state, OUTER_SCOPE, name.text, value);
}

/** A closure may change the objects that it captures at any time from its creation on. */
export function createClosure(frame: Frame, node: ts.Node): Value {
  for (const local of frame.locals.closures.get(node)?.leaked ?? []) {
    const value = frame.state?.variables.get(local);
    if (value) escape(frame.state, value);
  }
  return plain(Kind.FUNCTION);
}

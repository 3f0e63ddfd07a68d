import type ts from "typescript";
import { concreteMembers } from "../../../program/types/exclusion.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import { kindsOfType, typeAt } from "../../../program/types/types.js";
import { Unknown, Untyped } from "../tryout.js";

/** A test may guess what a library answers. Any other use of a guess would pass it off as what the code computes. */
export type Purpose = "test" | "use";

interface LazyState {
  readonly program: ts.Program;
  /** The members of the type that it is declared with. */
  readonly members: () => readonly ts.Type[];
  readonly settle: (purpose: Purpose) => unknown;
  /** Runs each time that the code looks at the value. */
  readonly onLook?: (purpose: Purpose) => void;
  settled?: { readonly value: unknown };
  /** The code has asked whether it is there, and so expects that it may not be. */
  isTested?: boolean;
  /** A library that got it may have refused it. */
  isVetted?: boolean;
  /** An argument or a field of one, which the signature that is tried out answers for. */
  readonly isArgument?: boolean;
  /** What a library has answered. */
  readonly isAnswer?: boolean;
  /** An optional property or argument, which is left out where it would be `undefined`. */
  readonly isOptional?: boolean;
}

/**
 * A value that came from elsewhere: from a caller, a library, a field or a look-up. It is chosen when the code first
 * looks at it, and until then only its type is known. Built-ins can get hold of one, so it shows them nothing.
 */
export class Lazy {
  readonly #state: LazyState;

  constructor(state: LazyState) {
    this.#state = state;
  }

  static stateOf(value: unknown): LazyState | undefined {
    return isObject(value) && #state in value ? value.#state : undefined;
  }

  [Symbol.toPrimitive](): unknown {
    const value = force(this);
    if (isObject(value)) throw new Unknown("An object as a primitive");
    return value;
  }

  toJSON(): never {
    throw new Unknown("The text of a lazy value");
  }
}

export function stateOf(value: unknown): LazyState | undefined {
  return Lazy.stateOf(value);
}

export function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** A value that is in hand, though the type at `node` may allow more. */
export function declaredAt(program: ts.Program, node: ts.Node, value: unknown): unknown {
  const members = (): readonly ts.Type[] => concreteMembers(program, typeAt(program, node));
  return stateOf(value) ? value : new Lazy({ program, members, settle: () => value, settled: { value } });
}

export function force(value: unknown, purpose: Purpose = "use"): unknown {
  const state = stateOf(value);
  if (!state) return value;
  if (state.isVetted) throw new Unknown("A value that a library has checked");
  state.onLook?.(purpose);
  state.settled ??= { value: state.settle(purpose) };
  return force(state.settled.value, purpose);
}

/** The value if it can be had, and else the lazy one. */
export function known(value: unknown): unknown {
  try {
    return force(value);
  } catch (error) {
    if (error instanceof Unknown) return value;
    throw error;
  }
}

/** The value as far as it has been chosen. */
export function peel(value: unknown): unknown {
  const settled = stateOf(value)?.settled;
  return settled ? peel(settled.value) : value;
}

export function kindsOfActual(value: unknown): Kinds {
  const state = stateOf(value);
  if (state?.settled && !state.isVetted) return kindsOfActual(state.settled.value);
  if (state) return declaredKinds(state);
  switch (typeof value) {
    case "undefined":
      return Kind.UNDEFINED;
    case "boolean":
      return value ? Kind.TRUE : Kind.FALSE;
    case "string":
    case "number":
      return Kind.ofLiteral(value);
    case "bigint":
      return value ? Kind.TRUTHY_BIGINT : Kind.ZERO_BIGINT;
    case "symbol":
      return Kind.SYMBOL;
    case "function":
      return Kind.FUNCTION;
    case "object":
      return value ? Kind.OBJECT : Kind.NULL;
  }
}

function declaredKinds({ program, members }: LazyState): Kinds {
  return members().reduce((all, type) => all | kindsOfType(program, type), 0) || Kind.ANY;
}

/** Chooses the value only if its type leaves the answer open. */
export function isOfKind(value: unknown, kinds: Kinds): boolean {
  const isOpen = (possible: Kinds): boolean => Kind.overlaps(possible, kinds) && !Kind.isSubset(possible, kinds);
  const state = stateOf(value);
  if (state?.onLook && isOpen(declaredKinds(state))) state.onLook("test");
  const possible = kindsOfActual(value);
  return Kind.overlaps(isOpen(possible) ? kindsOfActual(force(value, "test")) : possible, kinds);
}

export function markTested(value: unknown): void {
  const state = stateOf(value);
  if (!state) return;
  state.isTested = true;
  markTested(state.settled?.value);
}

/** A value of which not even the type is known. */
export function unknownValue(program: ts.Program): Lazy {
  const settle = (): never => {
    throw new Untyped("A value without a type");
  };
  return new Lazy({ program, members: () => [], settle });
}

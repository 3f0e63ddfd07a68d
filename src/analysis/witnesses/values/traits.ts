import type ts from "typescript";
import * as Kind from "../../../program/types/kinds.js";
import { Unknown } from "../tryout.js";
import { force, isObject, isOfKind, stateOf } from "./lazy.js";

/** What a tryout knows of an object besides its properties. */
export interface Traits {
  /** The type that it was made as. */
  type?: () => ts.Type;
  /** Answers for a property that the object lacks, but that the value which it stands for may have. */
  lookUp?: (key: PropertyKey, node: ts.Node) => unknown;
  /** It only stands for an object that other code owns, so no built-in may look into it. */
  isForeign?: boolean;
  /** A caller made it to fit an interface, or it is a copy of such an object. */
  isSample?: boolean;
  isWritten?: boolean;
  /** For an instance, how many functions the tryout had skipped when it was made. */
  skipsAtBirth?: number;
  /** For a function of the program. */
  code?: ts.Node;
  construct?: (values: unknown[], target: Constructor) => object;
  /** For a function whose code is not in the program. */
  callUnseen?: (values: unknown[], node: ts.CallExpression | ts.NewExpression) => unknown;
}

/** The `skipsAtBirth` of an instance that a skipped function had in hand. */
export const HANDED_TO_SKIPPED = -1;

export type Callable = (this: unknown, ...values: unknown[]) => unknown;
export type Constructor = Callable & (new (...values: unknown[]) => object);

const traitsByObject = new WeakMap<object, Traits>();

export function traitsOf(value: unknown): Traits | undefined {
  return isObject(value) ? traitsByObject.get(value) : undefined;
}

export function withTraits<Made extends object>(object: Made, traits: Traits): Made {
  const known = traitsByObject.get(object);
  if (known) Object.assign(known, traits);
  else traitsByObject.set(object, traits);
  return object;
}

/** Decides which optional properties an object has, for code that goes through all of them. */
export function withAllKeys(value: unknown): unknown {
  const object = force(value);
  if (traitsOf(object)?.isForeign) throw new Unknown("The contents of another's object");
  if (traitsOf(object)?.isSample) for (const key of Object.keys(object as object)) settleKey(object as object, key);
  return object;
}

export function settleKey(object: object, key: PropertyKey): void {
  const held: unknown = Object.getOwnPropertyDescriptor(object, key)?.value;
  if (stateOf(held)?.isOptional && traitsOf(object)?.isSample && isOfKind(held, Kind.UNDEFINED))
    Reflect.deleteProperty(object, key);
}

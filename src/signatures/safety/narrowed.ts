import type ts from "typescript";
import type { Place } from "../../analysis/outputs.js";
import type { Variable } from "../../analysis/program/references.js";
import type { Obstacle } from "./obstacles.js";

/** Any element of an array. */
export const ELEMENT = "*";
/** The result of calling a function. */
export const RESULT = "()";
/** Somewhere inside a generic type whose shape is not followed. */
export const INSIDE = "?";

/** An expression whose type the fix would change. Promises are looked through. */
export interface Narrowed {
  readonly node: ts.Node;
  /** The way from the value to the output inside it. */
  readonly path: readonly string[];
  /** A `mixed` value is the output or something else, as `output ?? fallback` is, and loses one of the two. */
  readonly is: "present" | "absent" | "mixed";
  /** The output's type today. */
  readonly type: ts.Type;
}

/** Where a step of the search hands on what it finds. */
export interface Flow {
  readonly program: ts.Program;
  add(narrowed: Narrowed): void;
  /** The value decides the type of a variable or property. */
  bind(from: Narrowed, place: Variable | ts.PropertyDeclaration): void;
  stop(why: Obstacle["why"], node: ts.Node): void;
}

export function pathTo({ member }: Place): string[] {
  return member === undefined ? [] : [member];
}

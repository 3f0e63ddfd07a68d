import * as Kind from "../../../program/types/kinds.js";
import { kindsAmong, type Possibilities } from "../../possibilities.js";

/** Sets of kinds that no test of presence or of `typeof` tells apart. */
const ALIKE = [
  Kind.OBJECT,
  Kind.FUNCTION,
  Kind.STRING,
  Kind.NUMBER | Kind.BIGINT,
  Kind.NULL,
  Kind.UNDEFINED,
  Kind.TRUE,
  Kind.FALSE,
];

/**
 * Whether a body yields the same at a place whatever it is told, going by what it yields when it is told nothing.
 * Most do, as `return this.http.get(path)` does, and then the arguments of the call need not be looked into.
 */
export function isForegone(untold: Possibilities): boolean {
  const [first] = untold;
  const kinds = kindsAmong(untold);
  return (
    untold.every(({ input, literal, fn }) => input === undefined && literal === undefined && fn === first?.fn) &&
    (ALIKE.some((alike) => Kind.isSubset(kinds, alike)) ||
      untold.every((each) => each.kinds === Kind.ANY && !each.isLost))
  );
}

/** A set of runtime values as a bit mask, just fine enough to decide `??`, truthiness and `typeof`. */
export type Kinds = number;

export const NONE = 0;
export const UNDEFINED = 1 << 0;
export const NULL = 1 << 1;
export const TRUE = 1 << 2;
export const FALSE = 1 << 3;
export const EMPTY_STRING = 1 << 4;
export const TRUTHY_STRING = 1 << 5;
/** `0`, `-0` and `NaN`. */
export const FALSY_NUMBER = 1 << 6;
export const TRUTHY_NUMBER = 1 << 7;
export const ZERO_BIGINT = 1 << 8;
export const TRUTHY_BIGINT = 1 << 9;
export const SYMBOL = 1 << 10;
export const FUNCTION = 1 << 11;
export const OBJECT = 1 << 12;
/** A property that does not exist. It reads as `undefined`, but a spread does not copy it. */
export const MISSING = 1 << 13;

export const NULLISH = UNDEFINED | NULL;
export const BOOLEAN = TRUE | FALSE;
export const STRING = EMPTY_STRING | TRUTHY_STRING;
export const NUMBER = FALSY_NUMBER | TRUTHY_NUMBER;
export const BIGINT = ZERO_BIGINT | TRUTHY_BIGINT;
export const REFERENCE = FUNCTION | OBJECT;
export const NON_NULLISH = BOOLEAN | STRING | NUMBER | BIGINT | SYMBOL | REFERENCE;
export const ANY = NULLISH | NON_NULLISH;
export const FALSY = NULLISH | FALSE | EMPTY_STRING | FALSY_NUMBER | ZERO_BIGINT;
export const TRUTHY = ANY & ~FALSY;

/** What `typeof` tells apart among the values that are not nullish. */
export const BY_TYPEOF = [STRING, NUMBER, BOOLEAN, BIGINT, SYMBOL, FUNCTION, OBJECT];

export function isSubset(kinds: Kinds, of: Kinds): boolean {
  return (kinds & ~of) === NONE;
}

export function overlaps(left: Kinds, right: Kinds): boolean {
  return (left & right) !== NONE;
}

export function missingAsUndefined(kinds: Kinds): Kinds {
  return overlaps(kinds, MISSING) ? (kinds & ~MISSING) | UNDEFINED : kinds;
}

const KEYWORDS = { true: TRUE, false: FALSE, null: NULL, undefined: UNDEFINED };

/** The keywords among a set of kinds. */
export function keywordsOf(kinds: Kinds): string[] {
  return Object.entries(KEYWORDS).flatMap(([keyword, kind]) => (overlaps(kinds, kind) ? keyword : []));
}

/** A string or number that is known exactly, such as a member of a mode. */
export type Literal = string | number;

export const LITERAL = STRING | NUMBER;

export function ofLiteral(literal: Literal): Kinds {
  if (typeof literal === "string") return literal ? TRUTHY_STRING : EMPTY_STRING;
  return literal ? TRUTHY_NUMBER : FALSY_NUMBER;
}

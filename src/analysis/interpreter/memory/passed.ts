/** The tests on the way to some point, as bits in the order in which they were met. */
export interface Passed {
  /** A test is in both of these once its branches have met again. */
  readonly yes: bigint;
  readonly no: bigint;
  /** Those on the shortest way, and their number. */
  readonly shortest: bigint;
  readonly length: number;
}

export const NO_TESTS: Passed = { yes: 0n, no: 0n, shortest: 0n, length: 0 };

/** The way on through one more test, whose bit is either `yes` or `no`. */
export function past(before: Passed, yes: bigint, no: bigint): Passed {
  return { yes: before.yes | yes, no: before.no | no, shortest: before.shortest | yes | no, length: before.length + 1 };
}

export function eitherWay(left: Passed, right: Passed): Passed {
  if (left === right) return left;
  const { shortest, length } = left.length <= right.length ? left : right;
  return { yes: left.yes | right.yes, no: left.no | right.no, shortest, length };
}

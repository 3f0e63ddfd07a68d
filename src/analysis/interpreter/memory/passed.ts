/** The tests on the way to some point, as bits in the order in which they were met. */
export interface Passed {
  /** A test is in both of these once its branches have met again. */
  readonly yes: bigint;
  readonly no: bigint;
}

export const NO_TESTS: Passed = { yes: 0n, no: 0n };

/** The way on through one more test, whose bit is either `yes` or `no`. */
export function past(before: Passed, yes: bigint, no: bigint): Passed {
  return { yes: before.yes | yes, no: before.no | no };
}

export function eitherWay(left: Passed, right: Passed): Passed {
  return left === right ? left : past(left, right.yes, right.no);
}

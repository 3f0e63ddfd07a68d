import { compare, type Difference, type Moment } from "./moment.js";

/** Renders a moment, and how it differs from another one. */
export function print(moment: Moment, other?: Moment): [string, Difference | undefined] {
  const difference = other ? compare(moment, other) : undefined;
  return [new Date(moment.at).toISOString(), difference];
}

export function crashes(now: Moment): number {
  return print(now)[1]!.seconds;
}

export function risky(now: Moment, maybe: Moment | undefined): number {
  return print(now, maybe)[1]!.seconds;
}

export function needless(now: Moment, then: Moment): number {
  return print(now, then)[1]!.seconds;
}

import type ts from "typescript";
import type { Kinds } from "../kinds.js";
import type { State } from "./state.js";
import type { Value } from "./values.js";

/** A condition that the interpreter could not decide, or a call, which may be a check that throws. */
export interface Test {
  /** The value that is tested, or else the condition that it is part of. */
  readonly node: ts.Node | undefined;
  /** Set when the test sorts this value by its kinds. */
  readonly sorts?: { readonly value: Value; readonly yes: Kinds; readonly no: Kinds };
  readonly isCall?: boolean;
}

/** Two sets of tests, as bits in the order of `Recorder.tests`. A test is in both once its branches have met again. */
export interface Passed {
  readonly yes: bigint;
  readonly no: bigint;
}

export const NO_TESTS: Passed = { yes: 0n, no: 0n };

export function eitherWay(left: Passed, right: Passed): Passed {
  return left === right ? left : { yes: left.yes | right.yes, no: left.no | right.no };
}

export function hasBit(bits: bigint, index: number): boolean {
  return !!((bits >> BigInt(index)) & 1n);
}

/** Notes which tests lead to each expression of a body, for questions about the paths through it. */
export class Recorder {
  readonly tests: Test[] = [];
  readonly reached = new Map<ts.Node, Passed>();
  /** The condition that is being evaluated. */
  condition: ts.Node | undefined;

  split(test: Test, yes: State | undefined, no?: State): void {
    const bit = 1n << BigInt(this.tests.length);
    this.tests.push(test);
    if (yes) yes.passed = { ...yes.passed, yes: yes.passed.yes | bit };
    if (no) no.passed = { ...no.passed, no: no.passed.no | bit };
  }

  reach(node: ts.Node, state: State | undefined): void {
    if (state) this.reached.set(node, eitherWay(this.reached.get(node) ?? state.passed, state.passed));
  }
}

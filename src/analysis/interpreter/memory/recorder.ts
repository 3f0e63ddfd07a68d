import type ts from "typescript";
import type { Kinds } from "../../../program/types/kinds.js";
import { eitherWay, type Passed, past } from "./passed.js";
import { Held } from "./snapshot.js";
import type { State } from "./state.js";
import type { Value } from "./values.js";

/** A condition that the interpreter could not decide, or another point at which its paths may not all be real. */
export interface Test {
  /** A `call` may be a check that throws. */
  readonly is: "condition" | "call";
  /** For a condition, the value that is tested, or else the expression that it is part of. */
  readonly node: ts.Node;
  /** Set when the test sorts this value by its kinds. */
  readonly sorts?: { readonly value: Value; readonly yes: Kinds; readonly no: Kinds };
}

/** Notes which tests lead to each expression of a body, for questions about the paths through it. */
export class Recorder {
  readonly reached = new Map<ts.Node, Passed>();
  /** What each expression held, and each variable at its name where it was written. */
  readonly held = new Map<ts.Node, Held>();
  /** The condition that is being evaluated. */
  condition: ts.Node | undefined;
  private readonly tests: Test[] = [];

  split(test: Test, yes: State | undefined, no?: State): void {
    const bit = 1n << BigInt(this.tests.length);
    this.tests.push(test);
    if (yes) yes.passed = past(yes.passed, bit, 0n);
    if (no) no.passed = past(no.passed, 0n, bit);
  }

  reach(node: ts.Node, state: State | undefined): void {
    if (state) this.reached.set(node, eitherWay(this.reached.get(node) ?? state.passed, state.passed));
  }

  hold(node: ts.Node, state: State | undefined, value: Value): void {
    if (state) Held.note(this.held, node, state, value);
  }

  testsIn(bits: bigint): Test[] {
    const digits = bits.toString(2);
    return this.tests.filter((_, index) => digits[digits.length - 1 - index] === "1");
  }
}

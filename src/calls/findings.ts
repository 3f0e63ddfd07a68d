import { followsMode, type Guarantee, type Link } from "../analysis/index.js";
import type { Inputs } from "../program/functions/inputs.js";
import { inputsFor, type KeyState } from "../program/functions/keys.js";
import * as Kind from "../program/types/kinds.js";
import type { Argument } from "./arguments.js";
import type { Expectation } from "./expectations.js";

/** What the arguments of one call mean for what a use counts on, and which of them is the reason. */
export interface Finding {
  readonly is: "absent" | "maybeAbsent" | "present" | "requestable";
  readonly argument: Argument;
  /** The states of its key that the finding is about. */
  readonly states: readonly KeyState[];
  /** What the output is in those states. */
  readonly guarantee: Guarantee;
}

/** The inputs of a call, with one key perhaps in other states than the call gives it. */
function inputsOf(passed: readonly Argument[], changed?: Argument, states: readonly KeyState[] = []): Inputs {
  // Passing an option takes an options object, and leaving the object out leaves out every option.
  const isTied = ({ key }: Argument): boolean =>
    key.index === changed?.key.index && !(key.property && changed.key.property);
  const others = passed.filter(
    (argument) => argument !== changed && argument.states.length < argument.key.states.length && !isTied(argument),
  );
  return inputsFor(
    [...others, ...(changed ? [{ ...changed, states }] : [])].map((argument) => [argument.key, argument.states]),
  );
}

function mayHoldWith(expected: Expectation, inputs: Inputs): boolean {
  return expected.returnsWith(inputs) && !expected.failureWith(inputs);
}

function linkOf(expected: Expectation, argument: Argument): Link | undefined {
  return expected.links().find(({ key }) => key === argument.key);
}

function isOpen({ passing, states }: Argument): boolean {
  return !!passing && states.length > 1;
}

/** The use fails on every run, and would not with another argument. */
export function certainFailure(expected: Expectation, passed: readonly Argument[]): Finding | undefined {
  const guarantee = expected.failureWith(inputsOf(passed));
  const argument = passed.find((each) =>
    each.key.states.some(
      (state) => !each.states.includes(state) && mayHoldWith(expected, inputsOf(passed, each, [state])),
    ),
  );
  return guarantee && argument && { is: "absent", argument, states: argument.states, guarantee };
}

/** The use fails in some states that an argument can be in, and not in others. */
export function possibleAbsence(expected: Expectation, passed: readonly Argument[]): Finding | undefined {
  for (const argument of passed.filter(isOpen)) {
    const inputsIn = (state: KeyState): Inputs => inputsOf(passed, argument, [state]);
    const states = argument.states.filter((state) => expected.failureWith(inputsIn(state)));
    const guarantee = states.length > 0 && expected.failureWith(inputsOf(passed, argument, states));
    if (guarantee && argument.states.some((state) => mayHoldWith(expected, inputsIn(state))))
      return { is: "maybeAbsent", argument, states, guarantee };
  }
  return undefined;
}

/** One argument guarantees the output, by its type, so that a signature can say so. */
export function certainPresence(expected: Expectation, passed: readonly Argument[]): Finding | undefined {
  for (const argument of passed.filter(({ doubt }) => !doubt)) {
    const guarantees = argument.typedStates.map((state) => linkOf(expected, argument)?.guarantees.get(state));
    const [guarantee] = guarantees;
    if (guarantee && guarantees.every((each) => expected.isMetBy(each)))
      return { is: "present", argument, states: argument.typedStates, guarantee };
  }
  return undefined;
}

/** Switching a key on would guarantee the output. Another mode or shape would do something else, so none is advised. */
export function requestablePresence(expected: Expectation, passed: readonly Argument[]): Finding | undefined {
  const linked = passed.filter((argument) => linkOf(expected, argument));
  const isKnown = ({ passing, states }: Argument): boolean => !!passing || states.length === 1;
  const isMetAlready = (argument: Argument): boolean =>
    argument.states.every((state) => expected.isMetBy(linkOf(expected, argument)?.guarantees.get(state)));
  if (expected.form === "union" || !linked.every(isKnown) || linked.some(isMetAlready)) return undefined;
  for (const argument of linked) {
    const link = linkOf(expected, argument);
    const states = argument.key.states.filter(({ isOn, kinds }) => isOn && kinds !== Kind.UNDEFINED);
    const guarantee = states[0] && link?.guarantees.get(states[0]);
    if (
      link &&
      guarantee &&
      !followsMode(link) &&
      argument.states.some(({ isOn }) => !isOn) &&
      expected.isMetBy(guarantee)
    )
      return { is: "requestable", argument, states, guarantee };
  }
  return undefined;
}

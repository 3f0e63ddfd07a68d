import type ts from "typescript";
import { guaranteeFor, guaranteeOf, linksOf, type Guarantee } from "../analysis/guarantees.js";
import { inputsFor, type Inputs, type KeyState } from "../analysis/keys.js";
import * as Kind from "../analysis/kinds.js";
import type { Kinds } from "../analysis/kinds.js";
import { instantiationAt } from "../analysis/program/instantiation.js";
import type { Implementation } from "../analysis/program/syntax.js";
import { kindsOfType } from "../analysis/program/types.js";
import { possibleResults } from "../analysis/summaries.js";
import { kindsOfStates, type Argument } from "./arguments.js";
import type { Trace } from "./trace.js";

export interface CallSite {
  readonly program: ts.Program;
  readonly fn: Implementation;
  readonly trace: Trace;
  /** The arguments whose types can be believed. */
  readonly passed: readonly Argument[];
}

/** What the arguments of one call mean for one output, and which key is the reason. */
export interface Finding {
  readonly is: "absent" | "maybeAbsent" | "present" | "requestable";
  readonly argument: Argument;
  /** The state of the key that the finding is about. */
  readonly state: KeyState;
  /** For an absent output, whether it is `null`, `undefined` or either. */
  readonly kinds?: Kinds;
}

/** The call's inputs, with one key in other states than the call gives it. */
function inputsAt({ passed }: CallSite, changed?: Argument, states: readonly KeyState[] = []): Inputs {
  const isDecided = (argument: Argument): boolean => argument.states.length < argument.key.states.length;
  // Passing an option takes an options object, and leaving the object out leaves out every option.
  const isTied = ({ key }: Argument): boolean =>
    key.index === changed?.key.index && !(key.property && changed.key.property);
  const others = passed.filter((argument) => argument !== changed && isDecided(argument) && !isTied(argument));
  const assumed = [...others, ...(changed ? [{ ...changed, states }] : [])];
  return inputsFor(assumed.map((argument) => [argument.key, kindsOfStates(argument.states)] as const));
}

function absenceWith(site: CallSite, inputs: Inputs): Kinds | undefined {
  const guarantee = guaranteeFor(site.program, site.fn, inputs, site.trace.place);
  return guarantee?.is === "absent" ? guarantee.kinds : undefined;
}

function mayYieldWith(site: CallSite, inputs: Inputs): boolean {
  const possibilities = possibleResults(site.program, site.fn, inputs, site.trace.place);
  return possibilities.length > 0 && guaranteeOf(possibilities)?.is !== "absent";
}

export function certainAbsence(site: CallSite): Finding | undefined {
  const kinds = absenceWith(site, inputsAt(site));
  if (kinds === undefined) return undefined;
  const linked = linksOf(site.program, site.fn, site.trace.place).map(({ key }) => key);
  const candidates = site.passed.toSorted(
    (left, right) => Number(linked.includes(right.key)) - Number(linked.includes(left.key)),
  );
  for (const argument of candidates) {
    const [state] = argument.states;
    const opposite = argument.key.states.filter(({ isOn }) => argument.states.every((own) => own.isOn !== isOn));
    if (!state || opposite.length === 0) continue;
    const isAloneToBlame =
      linked.includes(argument.key) && absenceWith(site, inputsFor([[argument.key, kindsOfStates(argument.states)]]));
    if (isAloneToBlame || mayYieldWith(site, inputsAt(site, argument, opposite)))
      return { is: "absent", argument, state, kinds };
  }
  return undefined;
}

export function possibleAbsence(site: CallSite): Finding | undefined {
  for (const argument of site.passed) {
    const on = argument.states.filter(({ isOn }) => isOn);
    for (const state of on.length > 0 ? argument.states.filter(({ isOn }) => !isOn) : []) {
      const kinds = absenceWith(site, inputsAt(site, argument, [state]));
      if (kinds !== undefined && mayYieldWith(site, inputsAt(site, argument, on)))
        return { is: "maybeAbsent", argument, state, kinds };
    }
  }
  return undefined;
}

export function certainPresence(site: CallSite): Finding | undefined {
  for (const { argument, guaranteeIn } of linkedArguments(site)) {
    const [state] = argument.states;
    if (state && argument.states.every((each) => isPresentAt(site, guaranteeIn(each))))
      return { is: "present", argument, state };
  }
  return undefined;
}

export function requestablePresence(site: CallSite): Finding | undefined {
  for (const { argument, guaranteeIn } of linkedArguments(site)) {
    const state = argument.key.states.find(({ isOn }) => isOn);
    const guarantee = state && guaranteeIn(state);
    const isOffHere = argument.states.some(({ isOn }) => !isOn);
    if (state && isOffHere && isPresentAt(site, guarantee)) return { is: "requestable", argument, state };
  }
  return undefined;
}

function linkedArguments({
  program,
  fn,
  trace,
  passed,
}: CallSite): { argument: Argument; guaranteeIn: (state: KeyState) => Guarantee | undefined }[] {
  return linksOf(program, fn, trace.place).flatMap(({ key, cases }) => {
    const argument = passed.find((each) => each.key === key);
    return argument
      ? { argument, guaranteeIn: (state: KeyState) => cases.find((each) => each.state === state)?.guarantee }
      : [];
  });
}

function isPresentAt({ program, trace }: CallSite, guarantee: Guarantee | undefined): boolean {
  if (guarantee?.is !== "present") return false;
  return guarantee.generics.every((generic) => {
    const instance = instantiationAt(program, trace.call, generic);
    return instance && !Kind.overlaps(kindsOfType(program, instance), Kind.NULLISH);
  });
}

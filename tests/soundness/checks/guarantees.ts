import { guaranteeFor } from "../../../src/analysis/guarantees.js";
import { membersYielded } from "../../../src/analysis/union-results.js";
import { inputsFor, keysOf } from "../../../src/program/functions/keys.js";
import * as Kind from "../../../src/program/types/kinds.js";
import { AWAITED } from "../../../src/program/types/places.js";
import { compile } from "../compilation.js";
import { Executable } from "../execution.js";
import { FORMS } from "../generator/results.js";
import { describeGuarantee, isAbsent, meetsGuarantee, outcomeAt } from "../outcomes.js";

const KINDS_OF_ARGUMENTS = {
  undefined: Kind.UNDEFINED,
  null: Kind.NULL,
  true: Kind.TRUE,
  false: Kind.FALSE,
  "thing()": Kind.OBJECT,
  thing: Kind.FUNCTION,
  perhaps: Kind.FUNCTION,
};

const ENUM_MEMBERS = { "Level.Low": 0, "Level.Middle": 1, "Level.High": 2, "Tone.Soft": "soft", "Tone.Loud": "loud" };

function isInState(argument, { kinds, literals }) {
  if (argument in KINDS_OF_ARGUMENTS) return Kind.overlaps(KINDS_OF_ARGUMENTS[argument], kinds);
  const literal = ENUM_MEMBERS[argument] ?? JSON.parse(argument);
  return literals?.includes(literal) ?? Kind.overlaps(Kind.ofLiteral(literal), kinds);
}

/** A question for every output in every state of every key, and of every pair of keys. */
export function questionsAbout({ program, implementationOf }, fn) {
  const node = implementationOf(fn);
  const choices = fn.inputs.keys.map(({ name }, position) => {
    const key = keysOf(program, node).find((candidate) => candidate.name.split(".").at(-1) === name);
    return (key?.states ?? []).map((state) => ({ key, position, state }));
  });
  const [first, second = []] = choices;
  const assumptions = [
    ...choices.flat().map((choice) => [choice]),
    ...first.flatMap((left) => second.map((right) => [left, right])),
  ];
  return assumptions.flatMap((assumed) => {
    const inputs = inputsFor(assumed.map(({ key, state }) => [key, [state]]));
    const askMembers = () => {
      const members = membersYielded(program, node, inputs);
      return members.length < fn.shapes.length ? { is: "narrowed", members } : undefined;
    };
    if (fn.form === "union") return { assumed, ask: askMembers };
    return FORMS[fn.form].members.map((member) => ({
      member,
      assumed,
      ask: () =>
        guaranteeFor(program, node, inputs, member === undefined ? (fn.isPromised ? [AWAITED] : []) : [member]),
    }));
  });
}

/** For each call of a function, the outcomes of each output, with a run that shows each. */
async function observe(executable, fn) {
  const observations = [];
  for (const call of executable.callsOf(fn)) {
    const seen = new Map(FORMS[fn.form].members.map((member) => [member, new Map()]));
    await executable.explore(fn, call, (result, run) => {
      for (const [member, outcomes] of seen) outcomes.set(outcomeAt(result, member), run);
    });
    observations.push({ values: call.values, seen });
  }
  return observations;
}

/** Every guarantee must hold in every run. Also counts how many of those that execution suggests are found. */
export async function checkGuarantees(module, tally) {
  const compiled = compile(module);
  const { program } = compiled;
  const executable = new Executable(module);
  const falseClaims = [];
  for (const fn of module.functions) {
    const observations = await observe(executable, fn);
    const trials = questionsAbout(compiled, fn)
      .map(({ member, assumed, ask }) => {
        const calls = observations.filter(({ values }) =>
          assumed.every(({ position, state }) => isInState(values[position], state)),
        );
        return { member, assumed, guarantee: ask(), seen: new Map(calls.flatMap(({ seen }) => [...seen.get(member)])) };
      })
      .filter(({ seen }) => seen.size > 0);
    for (const { guarantee, seen, member, assumed } of trials.filter((trial) => trial.guarantee)) {
      tally.add(guarantee.is);
      if (assumed.some(({ state }) => state.member)) tally.add("for a mode");
      const [outcome, run] = [...seen].find(([each]) => !meetsGuarantee(program, each, guarantee)) ?? [];
      const output = member === undefined ? "" : ` at "${member}"`;
      if (run)
        falseClaims.push(`${run} yields ${outcome}${output}, said to be ${describeGuarantee(program, guarantee)}`);
    }
    const keyed = keyedByExecution(trials.filter(({ assumed }) => assumed.length === 1));
    for (const trial of fn.form === "union" ? [] : keyed) {
      // A topic sets traps that no run may happen to spring, so there "unknown" is often the right answer.
      if (!module.topic) tally.add("observed");
      if (trial.guarantee?.is === presenceOf(trial)) tally.add(module.topic ? `found with ${module.topic}` : "found");
    }
  }
  return falseClaims;
}

function presenceOf({ seen }) {
  const outcomes = [...seen.keys()];
  if (outcomes.every(isAbsent)) return "absent";
  return outcomes.some(isAbsent) ? undefined : "present";
}

/** The states with a guarantee by execution, for each key whose states differ in that respect. */
function keyedByExecution(trials) {
  const areOpposed = ({ assumed: [{ state: left }] }, { assumed: [{ state: right }] }) =>
    left.isOn !== right.isOn || (left.member && right.member);
  return trials.filter(presenceOf).filter((trial) => {
    const states = trials.filter(
      ({ member, assumed }) => member === trial.member && assumed[0].key === trial.assumed[0].key,
    );
    return states.some((left) =>
      states.some((right) => areOpposed(left, right) && presenceOf(left) !== presenceOf(right)),
    );
  });
}

import * as Kind from "../../src/analysis/kinds.js";
import { claimsAbout } from "./claims.js";
import { asTypeScript } from "./dialect.js";
import { execute } from "./execution.js";

const KINDS_OF_ARGUMENTS = {
  undefined: Kind.UNDEFINED,
  null: Kind.NULL,
  true: Kind.TRUE,
  false: Kind.FALSE,
  '"text"': Kind.TRUTHY_STRING,
  '""': Kind.EMPTY_STRING,
  1: Kind.TRUTHY_NUMBER,
  0: Kind.FALSY_NUMBER,
  "thing()": Kind.OBJECT,
  thing: Kind.FUNCTION,
  perhaps: Kind.FUNCTION,
};

export const emptyTally = () => ({ functions: 0, checked: 0, contradicted: 0, observed: 0, found: 0 });

/** Compares what the analysis claims with what execution shows. Returns the contradictions of each module. */
export async function judge(modules, tally = emptyTally()) {
  const claims = claimsAbout(modules);
  const contradictions = [];
  for (const [index, module] of modules.entries()) {
    const observations = await execute(module);
    const own = module.functions.flatMap((fn, at) => judgeFunction(fn, claims[index][at], observations[at], tally));
    contradictions.push(own.length > 0 ? `${own[0]}\n${asTypeScript(module.text)}` : undefined);
  }
  return contradictions;
}

function judgeFunction(fn, claims, observations, tally) {
  const trials = claims.map((claim) => {
    const calls = observations.filter(({ values }) =>
      claim.assumed.every(({ position, state }) => Kind.overlaps(KINDS_OF_ARGUMENTS[values[position]], state.kinds)),
    );
    return { ...claim, calls, seen: calls.reduce((kinds, { seen }) => kinds | seen[claim.output], Kind.NONE) };
  });
  const returning = trials.filter(({ seen }) => seen !== Kind.NONE);
  const checked = returning.filter(({ guarantee }) => guarantee);
  const contradictions = checked.flatMap(({ guarantee, calls, output, member }) => {
    const allowed = guarantee.is === "present" ? Kind.NON_NULLISH : guarantee.kinds;
    const witness = calls.find(({ seen }) => !Kind.isSubset(seen[output], allowed));
    return witness ? `${fn.name}(${witness.text})${member ? `["${member}"]` : ""} is not always ${guarantee.is}` : [];
  });
  const observed = observedOnKeyedOutputs(returning.filter(({ assumed }) => assumed.length === 1));
  tally.functions++;
  tally.checked += checked.length;
  tally.contradicted += contradictions.length;
  tally.observed += observed.length;
  tally.found += observed.filter((trial) => trial.guarantee?.is === presenceOf(trial)).length;
  return contradictions;
}

function presenceOf({ seen }) {
  if (Kind.isSubset(seen, Kind.NULLISH)) return "absent";
  return Kind.isSubset(seen, Kind.NON_NULLISH) ? "present" : undefined;
}

/** The states with a guarantee by execution, for each key whose on and off states differ in that respect. */
function observedOnKeyedOutputs(trials) {
  return trials.filter((trial) => {
    const states = trials.filter(
      ({ output, assumed }) => output === trial.output && assumed[0].key === trial.assumed[0].key,
    );
    const [on, off] = [true, false].map((isOn) => states.filter(({ assumed }) => assumed[0].state.isOn === isOn));
    return presenceOf(trial) && on.some((left) => off.some((right) => presenceOf(left) !== presenceOf(right)));
  });
}

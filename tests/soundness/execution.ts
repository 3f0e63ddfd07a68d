import * as Kind from "../../src/analysis/kinds.js";
import { asJavaScript } from "./dialect.js";
import { everyCall } from "./signatures.js";
import { WORLD } from "./world.js";

const MAX_RUNS_PER_CALL = 64;
const MAX_TICKS = 12;
const OUT_OF_TICKS = new Error("Out of ticks");

export const MEMBERS = { whole: [undefined], property: ["d", "e"], element: ["0", "1"] };

const createWorld = new Function(
  "choose",
  `"use strict"; ${asJavaScript(WORLD)}
  return { load: (code) => eval(code), reset() { shared = undefined; kept = {}; } };`,
);

let run;
const world = createWorld((count) => run.choose(count));

/** One execution. It follows the given choices and then takes the first of each, noting the others. */
class Run {
  ticks = 0;
  made = [];
  untried = [];

  constructor(readonly planned) {}

  choose(count) {
    const planned = this.planned[this.made.length];
    if (planned === undefined) for (let other = 1; other < count; other++) this.untried.push([...this.made, other]);
    this.made.push(planned ?? 0);
    return planned ?? 0;
  }
}

function tick() {
  if (++run.ticks > MAX_TICKS) throw OUT_OF_TICKS;
}

function kindOfOutput(output) {
  if (output === undefined) return Kind.UNDEFINED;
  return output === null ? Kind.NULL : Kind.NON_NULLISH;
}

/** The kinds of each output over the outcomes of the oracle, those with the fewest unusual choices first. */
async function outcomesOf(fn, call) {
  const members = MEMBERS[fn.form];
  const seen = members.map(() => Kind.NONE);
  const plans = [[]];
  for (let index = 0; index < Math.min(plans.length, MAX_RUNS_PER_CALL); index++) {
    run = new Run(plans[index]);
    world.reset();
    let returned;
    try {
      returned = { result: fn.isPromised ? await call() : call() };
    } catch {
      // A run that throws has no outputs.
    }
    if (returned && run.ticks <= MAX_TICKS) {
      members.forEach((member, at) => (seen[at] |= kindOfOutput(member ? returned.result[member] : returned.result)));
    }
    plans.push(...run.untried);
    // What a throw left pending must not make choices in the next run.
    if (fn.isPromised) await new Promise((resolve) => process.nextTick(resolve));
  }
  return seen;
}

/** For each function of a module, every call of it and what that call was seen to yield. */
export async function execute({ functions, text }) {
  const calls = functions.map((fn) => everyCall(fn.inputs));
  const thunks = functions.map((fn, index) => `[${calls[index].map((call) => `() => ${fn.name}(${call.text})`)}]`);
  const compiled = world.load(`(tick) => { ${asJavaScript(text)}; return [${thunks}]; }`)(tick);
  const observations = [];
  for (const [index, fn] of functions.entries()) {
    const own = [];
    for (const [at, call] of calls[index].entries()) {
      own.push({ ...call, seen: await outcomesOf(fn, compiled[index][at]) });
    }
    observations.push(own);
  }
  return observations;
}

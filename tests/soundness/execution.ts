import { asJavaScript } from "./dialect.js";
import { everyCall } from "./generator/signatures.js";
import { WORLD } from "./world.js";

const MAX_RUNS_PER_CALL = 64;
const MAX_THOROUGH_RUNS_PER_CALL = 4000;
const MAX_TICKS = 12;
const OUT_OF_TICKS = new Error("Out of ticks");

const createWorld = new Function(
  "choose",
  "isThorough",
  `"use strict"; ${asJavaScript(WORLD)}
  return { load: (code) => eval(code), reset };`,
);

let run;
const world = createWorld(
  (count) => run.choose(count),
  () => run.isThorough,
);

/** One execution. It follows the given choices and then takes the first of each, noting the others. */
class Run {
  ticks = 0;
  made = [];
  untried = [];

  constructor(
    readonly planned,
    readonly isThorough,
  ) {}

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

/** A module that can be run. `onProbe` hears of each value that passes a probe in its text, and of the current call. */
export class Executable {
  /** Tells one call of a function from the next. */
  callCount = 0;
  private current;
  private readonly start;
  private readonly calls;

  constructor(
    readonly module,
    onProbe?,
  ) {
    this.calls = new Map(module.functions.map((fn) => [fn, everyCall(fn.inputs)]));
    const thunks = [...this.calls].map(
      ([fn, calls]) => `${fn.name}: [${calls.map(({ text }) => `() => ${fn.name}(${text})`)}]`,
    );
    const instantiate = world.load(`(tick, probe) => { ${asJavaScript(module.text)}; return { ${thunks} }; }`);
    const probe = (id, value) => {
      if (run.ticks <= MAX_TICKS) onProbe(id, value, this.current);
      return value;
    };
    this.start = () => {
      world.reset();
      return instantiate(tick, probe);
    };
  }

  callsOf(fn) {
    return this.calls.get(fn);
  }

  /**
   * Hands `onResult` what a call returns over the outcomes of the oracle, those with the fewest unusual choices first,
   * until it answers `true`. A thorough search goes on for longer, in a world that does all that its types allow.
   */
  async explore(fn, call, onResult, { isThorough = false } = {}) {
    const calls = this.callsOf(fn);
    const plans = [[]];
    const limit = isThorough ? MAX_THOROUGH_RUNS_PER_CALL : MAX_RUNS_PER_CALL;
    for (let index = 0; index < Math.min(plans.length, limit); index++) {
      run = new Run(plans[index], isThorough);
      let thunks;
      // A cache goes wrong only after an earlier call with other arguments.
      const earlier = this.module.remembers ? calls[run.choose(calls.length + 1) - 1] : undefined;
      let returned;
      for (const next of earlier ? [earlier, call] : [call]) {
        this.current = `${next === call && earlier ? `${fn.name}(${earlier.text}) and then ` : ""}${fn.name}(${next.text})`;
        this.callCount++;
        try {
          thunks ??= this.start()[fn.name];
          const result = thunks[calls.indexOf(next)]();
          returned = { result: fn.isPromised ? await result : result };
        } catch {
          returned = undefined;
        }
        // What a throw left pending must not make choices in the next run.
        if (fn.isPromised) await new Promise((resolve) => process.nextTick(resolve));
      }
      if (returned && run.ticks <= MAX_TICKS && onResult(returned.result, this.current) === true) return true;
      if (plans.length < limit) plans.push(...run.untried);
    }
    return false;
  }
}

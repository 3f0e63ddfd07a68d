import { isThenable, isUntyped } from "../../../program/types/types.js";
import { GiveUp, type Steps, Thrown, Unknown } from "../tryout.js";
import { force, isObject, peel, stateOf, unknownValue } from "./lazy.js";
import { type Callable, traitsOf, withTraits } from "./traits.js";

interface Settlement {
  readonly isRejected: boolean;
  readonly value: unknown;
}

// One tryout runs at a time, and it starts with `forgetJobs`.
let jobs: (() => void)[] = [];
let timers: { readonly delay: number; run: Callable | undefined }[] = [];

export function forgetJobs(): void {
  [jobs, timers] = [[], []];
}

/** Lets time pass until a promise has settled, or nothing is left to run. */
export function settlementOf(promise: SteppedPromise): Settlement | undefined {
  while (!settlements.has(promise)) {
    const [timer] = jobs.length > 0 ? [] : timers.filter(({ run }) => run).sort((a, b) => a.delay - b.delay);
    const job = jobs.shift() ?? timer?.run;
    if (!job) break;
    if (timer) timer.run = undefined;
    job();
  }
  return settlements.get(promise);
}

export const TIMERS = {
  setTimeout: (run: Callable, delay = 0): number => timers.push({ delay, run }),
  clearTimeout: (id = 0): void => {
    const timer = timers[id - 1];
    if (timer) timer.run = undefined;
  },
};

const settlements = new WeakMap<SteppedPromise, Settlement>();
const listeners = new WeakMap<SteppedPromise, (() => void)[]>();

/** A promise whose callbacks run when the tryout says so. A rule cannot wait for real ones. */
export class SteppedPromise {
  readonly [Symbol.toStringTag] = "Promise";

  constructor(start: (resolve: Callable, reject: Callable) => unknown) {
    // A subclass may have a `then` of its own, which decides what an `await` gets.
    if (new.target !== SteppedPromise) throw new GiveUp("A promise of another kind");
    listeners.set(this, []);
    let isDecided = false;
    const deciding = (isRejected: boolean): Callable =>
      withTraits((value?: unknown): void => {
        if (!isDecided) settle(this, { isRejected, value });
        isDecided = true;
      }, {});
    try {
      start(deciding(false), deciding(true));
    } catch (error) {
      if (!(error instanceof Thrown)) throw error;
      deciding(true)(error.value);
    }
  }

  static resolve(value?: unknown): SteppedPromise {
    const actual = promiseIn(value);
    return actual instanceof SteppedPromise ? actual : new SteppedPromise((resolve) => resolve(value));
  }

  static reject(value?: unknown): SteppedPromise {
    return new SteppedPromise((_, reject) => reject(value));
  }

  static all(values: Iterable<unknown>): SteppedPromise {
    return runAsync(
      (function* (): Steps {
        const results = [];
        for (const value of [...values]) results.push(yield value);
        return results;
      })(),
    );
  }

  then(onValue?: Callable, onError?: Callable): SteppedPromise {
    return new SteppedPromise((resolve, reject) => {
      listen(this, ({ isRejected, value }) => {
        const handler = isRejected ? onError : onValue;
        try {
          if (handler) resolve(handler(value));
          else (isRejected ? reject : resolve)(value);
        } catch (error) {
          if (!(error instanceof Thrown)) throw error;
          reject(error.value);
        }
      });
    });
  }

  catch(onError?: Callable): SteppedPromise {
    return this.then(undefined, onError);
  }

  finally(action: Callable): SteppedPromise {
    const afterwards = (): unknown => SteppedPromise.resolve(action()).then(() => this);
    return this.then(afterwards, afterwards);
  }
}

function listen(promise: SteppedPromise, listener: (settlement: Settlement) => void): void {
  const settlement = settlements.get(promise);
  if (settlement) jobs.push(listener.bind(undefined, settlement));
  else listeners.get(promise)?.push(listen.bind(undefined, promise, listener));
}

function settle(promise: SteppedPromise, { isRejected, value }: Settlement): void {
  const inner = isRejected ? value : promiseIn(value);
  if (!isRejected && inner instanceof SteppedPromise) {
    listen(inner, settle.bind(undefined, promise));
    return;
  }
  settlements.set(promise, { isRejected, value: inner });
  for (const listener of listeners.get(promise) ?? []) listener();
}

/** The promise that a value is, or else the value. */
function promiseIn(value: unknown): unknown {
  const state = stateOf(peel(value));
  if (state && !state.members().some((type) => isUntyped(type) || isThenable(state.program, type))) return value;
  try {
    const actual = force(value);
    if (actual instanceof SteppedPromise) return actual;
    if (state?.members().some((type) => isThenable(state.program, type)) && traitsOf(actual)?.isForeign)
      throw new Unknown("Another's promise");
    if (isObject(actual) && "then" in actual) throw new GiveUp("A promise of another kind");
    return value;
  } catch (error) {
    if (!(error instanceof Unknown)) throw error;
    return state ? unknownValue(state.program) : value;
  }
}

/** Runs the body of an `async` function up to its first `await`, and the rest as jobs. */
export function runAsync(steps: Steps): SteppedPromise {
  return new SteppedPromise((resolve, reject) => {
    const resume = ({ isRejected, value }: Settlement): void => {
      try {
        const next = isRejected ? steps.throw(new Thrown(value)) : steps.next(value);
        if (next.done) resolve(next.value);
        else listen(SteppedPromise.resolve(next.value), resume);
      } catch (error) {
        if (!(error instanceof Thrown)) throw error;
        reject(error.value);
      }
    };
    resume({ isRejected: false, value: undefined });
  });
}

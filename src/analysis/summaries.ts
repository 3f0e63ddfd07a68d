import type ts from "typescript";
import { BoundExceeded, logBound, withinBounds } from "../program/bounds.js";
import { getOrCreate, perProgram } from "../program/memoize.js";
import type { Implementation } from "../program/syntax/nodes.js";
import { type Inputs, inputsId, withSingleLiterals } from "./inputs.js";
import { Frame, type Summarize } from "./interpreter/frame.js";
import type { Recorder } from "./interpreter/memory/recorder.js";
import { interpret, readResult } from "./interpreter/statements/functions.js";
import { type Place, placeId } from "./outputs.js";
import { ANYTHING, compact, covers, type Possibilities } from "./possibilities.js";

/** Past this much stack a callee waits its turn instead, so that delegation of any depth is safe. */
const INLINE_NESTING = 150;
const NESTING_PER_CALL = 10;

const idsOfInputs = new WeakMap<Inputs, string>();

/** One body under one set of inputs. */
interface Run {
  readonly fn: Implementation;
  readonly inputs: Inputs;
  readonly summaries: Map<string, Summary>;
  /** Kept for the other places, once the pass relied on nothing that could still change. */
  frame?: Frame | "past a bound";
}

interface Summary {
  readonly run: Run;
  readonly place: Place;
  readonly dependents: Set<Summary>;
  possibilities: Possibilities;
  status: "new" | "open" | "settled";
}

/**
 * Finds what functions yield, as a least fixed point: a summary starts at "never returns" and grows until
 * nothing that it relied on changes. That handles recursion, and the result does not depend on who asks first.
 */
class Solver {
  private readonly runs = new Map<Implementation, Map<string, Run>>();
  private readonly waiting = new Set<Summary>();
  private open: Summary[] = [];
  private active: { summary: Summary; nesting: number; isProvisional: boolean } | undefined;

  constructor(private readonly program: ts.Program) {}

  solve(fn: Implementation, inputs: Inputs, place: Place): Possibilities {
    const summary = this.summaryFor(fn, inputs, place);
    if (summary.status === "settled") return summary.possibilities;
    try {
      this.begin(summary);
      this.waiting.add(summary);
      for (const next of this.waiting) {
        this.waiting.delete(next);
        this.update(next, 0);
      }
      for (const done of this.open) done.status = "settled";
    } finally {
      // If the checker throws, half-grown summaries must not pass for answers.
      for (const { run, place, status } of this.open) if (status === "open") run.summaries.delete(placeId(place));
      this.open = [];
      this.waiting.clear();
      this.active = undefined;
    }
    return summary.possibilities;
  }

  private readonly summarize: Summarize = (callee, inputs, place, nesting) => {
    const summary = this.summaryFor(callee, inputs, place);
    const asker = this.active;
    if (summary.status === "new") {
      this.begin(summary);
      const depth = (asker?.nesting ?? 0) + nesting + NESTING_PER_CALL;
      if (depth < INLINE_NESTING) this.update(summary, depth);
      else this.waiting.add(summary);
    }
    if (summary.status !== "settled" && asker) {
      summary.dependents.add(asker.summary);
      asker.isProvisional = true;
    }
    return summary.possibilities;
  };

  private summaryFor(fn: Implementation, inputs: Inputs, place: Place): Summary {
    const id = getOrCreate(idsOfInputs, inputs, () => inputsId(inputs));
    const run = getOrCreate(
      getOrCreate(this.runs, fn, () => new Map()),
      id,
      () => ({ fn, inputs, summaries: new Map() }),
    );
    return getOrCreate(run.summaries, placeId(place), () => ({
      run,
      place,
      dependents: new Set(),
      possibilities: [],
      status: "new",
    }));
  }

  private begin(summary: Summary): void {
    summary.status = "open";
    this.open.push(summary);
  }

  private update(summary: Summary, nesting: number): void {
    const outer = this.active;
    const active = { summary, nesting, isProvisional: false };
    this.active = active;
    const possibilities = this.compute(summary, active);
    this.active = outer;
    if (!active.isProvisional) summary.status = "settled";
    if (covers(summary.possibilities, possibilities)) return;
    summary.possibilities = compact([...summary.possibilities, ...possibilities]);
    for (const dependent of summary.dependents) this.waiting.add(dependent);
  }

  private compute({ run, place }: Summary, active: { isProvisional: boolean }): Possibilities {
    if (run.frame === "past a bound") return ANYTHING;
    // A recursive call may ask for another place of the same run, so the frame is taken while it is in use.
    let { frame } = run;
    delete run.frame;
    let isReusable = !!frame;
    try {
      frame ??= interpret(new Frame(this.program, run.fn, run.inputs, this.summarize));
      isReusable ||= !active.isProvisional;
      return readResult(frame, place);
    } catch (error) {
      if (!(error instanceof BoundExceeded)) throw error;
      logBound(run.fn, error.bound);
      if (!frame) run.frame = "past a bound";
      return ANYTHING;
    } finally {
      if (frame && isReusable) run.frame = frame;
    }
  }
}

const solverOf = perProgram((program) => new Solver(program));

/** Everything that a function may yield at a place of its result, given its inputs. */
export function possibleResults(program: ts.Program, fn: Implementation, inputs: Inputs, place: Place): Possibilities {
  return withSingleLiterals(inputs, fn).flatMap((run) => solverOf(program).solve(fn, run, place));
}

/** Interprets any scope, and lets `read` ask about the result. Past a bound there is no answer. */
export function inspect<Answer>(
  program: ts.Program,
  scope: ts.Node,
  { inputs = new Map(), recorder }: { inputs?: Inputs; recorder?: Recorder },
  read: (frame: Frame) => Answer,
): Answer | undefined {
  const frame = new Frame(
    program,
    scope,
    inputs,
    (callee, given, place) => possibleResults(program, callee, given, place),
    recorder,
  );
  return frame.locals.hasEval ? undefined : withinBounds(scope, () => read(interpret(frame)));
}

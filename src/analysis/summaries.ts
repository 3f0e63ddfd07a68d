import type ts from "typescript";
import { BOUNDS, withinBounds } from "../program/bounds.js";
import { type Inputs, inputsId, parseSlot, type Slot, withSingleLiterals } from "../program/functions/inputs.js";
import { getOrCreate, perProgram } from "../program/memoize.js";
import { type Callee, scopeOf } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import { isIndex, type Place, placeId } from "../program/types/places.js";
import { answer } from "./interpreter/answers.js";
import { type Answer, type Ask, Frame, type Question, type Wants } from "./interpreter/frame.js";
import { Recorder } from "./interpreter/memory/recorder.js";
import { interpret } from "./interpreter/statements/functions.js";
import { ANYTHING, compact, covers, type Possibilities } from "./possibilities.js";

/** Past this much stack a callee waits its turn instead, so that delegation of any depth is safe. */
const INLINE_NESTING = 150;
const NESTING_PER_CALL = 10;

/** One scope under one set of inputs. */
interface Pass {
  readonly scope: ts.Node;
  readonly inputs: Inputs | undefined;
  readonly summaries: Map<string, Summary>;
  /** Kept for the other questions, once the pass relied on nothing that could still change. */
  frame?: Frame | "past a bound" | undefined;
}

interface Summary extends Answer {
  readonly pass: Pass;
  readonly question: Question;
  readonly dependents: Set<Summary>;
  readonly wants: Wants;
  possibilities: Possibilities;
  status: "new" | "open" | "settled";
}

const idsOfInputs = new WeakMap<Inputs, string>();

/**
 * Answers questions as a least fixed point: a summary starts at "never returns" and grows until nothing that it
 * relied on changes. That handles recursion, and the result does not depend on who asks first.
 */
class Solver {
  private readonly passes = new Map<ts.Node, Map<string, Pass>>();
  private readonly waiting = new Set<Summary>();
  private open: Summary[] = [];
  private active: { summary: Summary; nesting: number; isProvisional: boolean } | undefined;

  constructor(private readonly program: ts.Program) {}

  readonly ask: Ask = (question, nesting) => {
    const summary = this.summaryFor(question);
    const asker = this.active;
    if (summary.status === "new") {
      summary.status = "open";
      this.open.push(summary);
      const depth = (asker?.nesting ?? 0) + nesting + NESTING_PER_CALL;
      if (asker && depth < INLINE_NESTING) this.update(summary, depth);
      else this.waiting.add(summary);
      if (!asker) this.settle();
    }
    if (summary.status !== "settled" && asker) {
      summary.dependents.add(asker.summary);
      asker.isProvisional = true;
    }
    return summary;
  };

  /** Lets `read` ask about a finished pass. A recursive call may ask about the same one, so it is taken while in use. */
  withFrame<Result>(pass: Pass, read: (frame: Frame) => Result): Result | undefined {
    let { frame } = pass;
    if (frame === "past a bound") return undefined;
    pass.frame = undefined;
    let isReusable = !!frame;
    const result = withinBounds(pass.scope, () => {
      const recorder = pass.inputs ? undefined : new Recorder();
      frame ??= interpret(new Frame(this.program, pass.scope, pass.inputs ?? new Map(), this.ask, recorder));
      isReusable ||= !this.active?.isProvisional;
      (frame as Frame).beginQuestion();
      return read(frame as Frame);
    });
    if (frame && (result === undefined || this.active?.isProvisional)) frame.remembersAGuess = true;
    pass.frame = frame ? (isReusable ? frame : undefined) : "past a bound";
    return result;
  }

  passFor(scope: ts.Node, inputs: Inputs | undefined): Pass {
    const id = inputs ? getOrCreate(idsOfInputs, inputs, () => inputsId(inputs)) : "on its own";
    const passes = getOrCreate(this.passes, scope, () => new Map());
    return getOrCreate(passes, id, () => ({ scope, inputs, summaries: new Map() }));
  }

  private settle(): void {
    try {
      for (const next of this.waiting) {
        this.waiting.delete(next);
        this.update(next, 0);
      }
      for (const done of this.open) done.status = "settled";
    } finally {
      // If the checker throws, half-grown summaries must not pass for answers.
      for (const { pass, question, status } of this.open) if (status === "open") pass.summaries.delete(idOf(question));
      this.open = [];
      this.waiting.clear();
      this.active = undefined;
    }
  }

  private summaryFor(question: Question): Summary {
    const pass =
      "at" in question ? this.passFor(scopeOf(question.at), undefined) : this.passFor(question.callee, question.inputs);
    return getOrCreate(pass.summaries, idOf(question), () => ({
      pass,
      question,
      dependents: new Set(),
      wants: new Map(),
      possibilities: [],
      status: "new",
    }));
  }

  private update(summary: Summary, nesting: number): void {
    const outer = this.active;
    const active = { summary, nesting, isProvisional: false };
    this.active = active;
    const found = this.withFrame(summary.pass, (frame) => answer(frame, summary.question));
    this.active = outer;
    if (!active.isProvisional) summary.status = "settled";
    const possibilities = found?.possibilities ?? ANYTHING;
    const wantsMore = !!found && addWants(summary.wants, found.wants);
    if (!wantsMore && covers(summary.possibilities, possibilities)) return;
    summary.possibilities = compact([...summary.possibilities, ...possibilities]);
    for (const dependent of summary.dependents) this.waiting.add(dependent);
  }
}

function idOf(question: Question): string {
  if (!("at" in question)) return placeId(question.place);
  const { at, isLater, place } = question;
  return placeId([[at.pos, at.end, at.kind, isLater].join(), ...place]);
}

/** A function that walks a tree would ask for ever more of it. */
function addWants(known: Wants, wants: Answer["wants"]): boolean {
  const isNested = (slot: Slot): boolean => parseSlot(slot).place.length > 1;
  const { size } = known;
  let nested = [...known.keys()].filter(isNested).length;
  for (const [slot, declaration] of wants)
    if (!known.has(slot) && (!isNested(slot) || ++nested <= BOUNDS.nestedInputs)) known.set(slot, declaration);
  return known.size > size;
}

const solverOf = perProgram((program) => new Solver(program));

export function answerTo(program: ts.Program, question: Question): Answer {
  return solverOf(program).ask(question, 0);
}

/** Everything that a function may yield at a place of its result, given its inputs. */
export function possibleResults(program: ts.Program, callee: Callee, inputs: Inputs, place: Place): Possibilities {
  return withSingleLiterals(inputs, callee).flatMap(
    (run) => answerTo(program, { callee, inputs: run, place }).possibilities,
  );
}

/** The inputs that a function tests, or hands back at a place, also through the helpers that it passes them to. */
export function slotsBearingOn(program: ts.Program, callee: Callee, place: Place, given: Inputs = new Map()): Slot[] {
  const { wants } = answerTo(program, { callee, inputs: given, place });
  // Only a call that some assumption bears on is followed to decide a test, as in `if (wantsStats(options))`.
  const open = [...wants.keys()].filter((slot) => isIndex(slot) && !given.has(slot));
  const inputs = new Map([...given, ...open.map((slot) => [slot, { kinds: Kind.ANY }] as const)]);
  const { wants: more, possibilities } = answerTo(program, { callee, inputs, place });
  return [...new Set([...wants.keys(), ...more.keys(), ...possibilities.flatMap(({ input }) => input ?? [])])];
}

/** Lets `read` ask about the pass over a scope that assumes nothing, and that records the way to each expression. */
export function withRecording<Result>(
  program: ts.Program,
  scope: ts.Node,
  read: (frame: Frame) => Result,
): Result | undefined {
  const solver = solverOf(program);
  return solver.withFrame(solver.passFor(scope, undefined), read);
}

/** Interprets any scope, and lets `read` ask about the result. Past a bound there is no answer. */
export function inspect<Result>(
  program: ts.Program,
  scope: ts.Node,
  { inputs = new Map(), recorder }: { inputs?: Inputs; recorder?: Recorder },
  read: (frame: Frame) => Result,
): Result | undefined {
  const frame = new Frame(program, scope, inputs, solverOf(program).ask, recorder);
  return frame.locals.hasEval ? undefined : withinBounds(scope, () => read(interpret(frame)));
}

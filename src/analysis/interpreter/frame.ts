import type ts from "typescript";
import { BoundExceeded, BOUNDS } from "../../program/bounds.js";
import type { Inputs, Slot } from "../../program/functions/inputs.js";
import { getOrCreate } from "../../program/memoize.js";
import type { Callee } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import type { Place } from "../../program/types/places.js";
import type { Possibilities } from "../possibilities.js";
import { declaredSource } from "./memory/declarations.js";
import { type Locals, localsOf } from "./memory/locals.js";
import type { Recorder } from "./memory/recorder.js";
import { Held } from "./memory/snapshot.js";
import { merge, type State } from "./memory/state.js";
import { type Declaration, type Declared, type Plain, type Source, type Value, valueOf } from "./memory/values.js";

/** What a function yields at a place under some inputs, or what an expression holds there in a pass that assumes nothing. */
export type Question =
  | { readonly callee: Callee; readonly inputs: Inputs; readonly place: Place }
  | { readonly at: ts.Node; readonly place: Place; readonly isLater: boolean };

/** The inputs that a pass would like to know, with what it takes each for until it is told. */
export type Wants = Map<Slot, () => Declaration>;

export interface Answer {
  readonly possibilities: Possibilities;
  readonly wants: ReadonlyMap<Slot, () => Declaration>;
}

/** `nesting` is how deep the asking frame already is. */
export type Ask = (question: Question, nesting: number) => Answer;

/** A path that has left the normal flow, by `return`, `break` or `continue`. */
export interface Exit {
  readonly state: State;
  readonly value: Value;
  readonly node: ts.Node;
}

/** Where an exit leads. */
export type Destination = string;

export const RETURN: Destination = "return";

export function endOf(statement: ts.Node): Destination {
  return `break ${String(statement.pos)}`;
}

export function nextPassOf(loop: ts.Node): Destination {
  return `continue ${String(loop.pos)}`;
}

interface Remembered {
  result: unknown;
  readonly wants: Wants;
  isOpen: boolean;
}

/** One pass over one body under one set of inputs. */
export class Frame {
  readonly locals: Locals;
  /** `undefined` where no path leads. */
  state: State | undefined;
  exits = new Map<Destination, Exit[]>();
  readonly yielded = new Map<ts.Node, Held>();
  /** The states in which the innermost `try` block may throw. */
  handler: { state: State | undefined } | undefined;
  readonly loopHeads = new Map<ts.Node, State>();

  wants: Wants = new Map();
  /** The values in use that no variable holds: the list that a loop goes through, or an instance under construction. */
  readonly pinned: Value[] = [];
  /** In a constructor that a `new` has called, the object that it builds. */
  instance: Value | undefined;
  loopDepth = 0;
  finallyDepth = 0;
  /** How many enclosing branches were certain to be taken. */
  private decidedDepth = 0;
  aliasDepth = 0;
  /** Counts the times that the arguments of a call or the head of an inner loop grew, which a loop must follow like a change of state. */
  revision = 0;
  steps = 0;
  nesting = 0;
  /** Set when what is remembered may be another way round if it is asked for in another order, or again. */
  remembersAGuess = false;
  private wantsOfPass: Wants | undefined;
  private readonly memory = new Map<object, Remembered>();
  private readonly followed = new Set<Source>();
  private readonly sources = new Map<unknown, Source>();

  constructor(
    readonly program: ts.Program,
    /** The function, or any other scope. */
    readonly scope: ts.Node,
    readonly inputs: Inputs,
    private readonly asker: Ask,
    readonly recorder?: Recorder,
  ) {
    this.locals = localsOf(program, scope);
  }

  /** Each question about a finished pass starts afresh, so that no answer depends on which was asked first. */
  beginQuestion(): void {
    if (this.remembersAGuess || !this.wantsOfPass) this.forget();
    this.wants = new Map((this.wantsOfPass ??= this.wants));
    this.steps = 0;
    this.nesting = 0;
  }

  /** Works something out once, and notes each time what that wanted. Where it depends on itself, it is `meanwhile`. */
  remember<Result>(subject: object, meanwhile: Result, work: () => Result): Result {
    let known = this.memory.get(subject);
    if (!known) {
      const outer = this.wants;
      this.memory.set(
        subject,
        (known = {
          result: meanwhile,
          wants: this.recorder ? outer : new Map<Slot, () => Declaration>(),
          isOpen: true,
        }),
      );
      this.wants = known.wants;
      known.result = work();
      known.isOpen = false;
      this.wants = outer;
    }
    this.remembersAGuess ||= known.isOpen;
    if (!this.recorder) for (const [slot, declaration] of known.wants) this.wants.set(slot, declaration);
    return known.result as Result;
  }

  /** In a loop, a call can be among its own arguments. Then each place in its result would lead to a longer one. */
  unlessFollowing<Result>(call: Source, meanwhile: Result, work: () => Result): Result {
    this.remembersAGuess ||= this.followed.has(call);
    if (this.followed.has(call)) return meanwhile;
    this.followed.add(call);
    try {
      return work();
    } finally {
      this.followed.delete(call);
    }
  }

  forget(): void {
    this.memory.clear();
    this.remembersAGuess = false;
  }

  /** Whether the inputs have led here, so that what happens here may be their doing. */
  get isDecided(): boolean {
    return this.decidedDepth > 0 && this.inputs.size > 0;
  }

  get isFinished(): boolean {
    return !!this.wantsOfPass;
  }

  ask(question: Question): Answer {
    return this.asker(question, this.nesting);
  }

  enter(): void {
    if (++this.steps > BOUNDS.steps) throw new BoundExceeded("steps");
    if (++this.nesting > BOUNDS.nesting) throw new BoundExceeded("nesting");
  }

  leave<Result>(result: Result): Result {
    this.nesting--;
    return result;
  }

  /** Runs one side of a branch. `isCertain` says that the other side cannot be reached. */
  inBranch<Result>(state: State | undefined, isCertain: boolean, run: () => Result): Result {
    this.state = state;
    this.decidedDepth += Number(isCertain);
    const result = run();
    this.decidedDepth -= Number(isCertain);
    return result;
  }

  source<Made extends Source>(identity: unknown, create: () => Made): Made {
    return getOrCreate(this.sources, identity, create) as Made;
  }

  declared(node: ts.Node, describe: () => Declaration, relevant = false): Declared {
    return this.source(node, () => declaredSource(node, describe, relevant || this.isDecided));
  }

  /** A value that the code spells out at `node`. */
  spelled(node: ts.Node, kinds: number): Value {
    return valueOf(
      this.source<Plain>(~node.pos, () => ({ tag: "plain", node })),
      kinds,
    );
  }

  literal(literal: Kind.Literal): Value {
    return valueOf(
      this.source<Plain>(`${typeof literal} ${String(literal)}`, () => ({ tag: "plain", literal })),
      Kind.ofLiteral(literal),
    );
  }

  mayThrow(): void {
    if (this.handler && this.state)
      this.handler.state = merge([this.handler.state, this.handler.state ? this.state : this.state.fork()]);
  }

  throw(): void {
    this.mayThrow();
    this.state = undefined;
  }

  /** Other code runs here: it may change any shared object, and it may throw. */
  yieldControl(): void {
    const { state } = this;
    if (!state) return;
    state.facts.clear();
    state.hasYielded = true;
    this.mayThrow();
  }

  /** The source that was made for an expression, if any path has reached it. */
  sourceAt(node: ts.Node): Source | undefined {
    return this.sources.get(node);
  }

  exit(target: Destination, node: ts.Node, value: Value): void {
    if (this.state) getOrCreate(this.exits, target, () => []).push({ state: this.state, value, node });
    this.state = undefined;
  }

  /** Lets the paths that jumped to `target` join the current one. */
  arriveAt(target: Destination): void {
    const exits = this.exits.get(target) ?? [];
    this.exits.delete(target);
    this.state = merge([this.state, ...exits.map(({ state }) => state)]);
  }
}

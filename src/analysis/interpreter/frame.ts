import ts from "typescript";
import { BoundExceeded, BOUNDS } from "../../program/bounds.js";
import { getOrCreate } from "../../program/memoize.js";
import { type Implementation, scopeOf } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import { typeOfParameter } from "../../program/types/types.js";
import { mayChange } from "../../program/writes/object-flow.js";
import { mayBeWritten } from "../../program/writes/writes.js";
import { type Inputs, UNDISTURBED } from "../inputs.js";
import type { Place } from "../outputs.js";
import type { Possibilities } from "../possibilities.js";
import type { Constant } from "./expressions/constants.js";
import { type Locals, localsOf } from "./memory/locals.js";
import { share } from "./memory/objects.js";
import type { Recorder } from "./memory/recorder.js";
import { merge, type State } from "./memory/state.js";
import {
  type Declaration,
  type Declared,
  type Input,
  type Plain,
  type Source,
  type Tracked,
  type Value,
  valueOf,
} from "./memory/values.js";

/** Answers what another function yields at a place. `nesting` is how deep the asking frame already is. */
export type Summarize = (callee: Implementation, inputs: Inputs, place: Place, nesting: number) => Possibilities;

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

/** One pass over one body under one set of inputs. */
export class Frame {
  readonly locals: Locals;
  /** `undefined` where no path leads. */
  state: State | undefined;
  exits = new Map<Destination, Exit[]>();
  /** The states in which the innermost `try` block may throw. */
  handler: { state: State | undefined } | undefined;
  readonly loopHeads = new Map<ts.Node, State>();
  readonly resolved = new Map<Source, Possibilities>();
  readonly constants = new Map<ts.Node, Constant | undefined>();
  /** The arguments with assumed properties. */
  readonly options: Input[] = [];
  loopDepth = 0;
  finallyDepth = 0;
  /** How many enclosing branches were certain to be taken. */
  decidedDepth = 0;
  aliasDepth = 0;
  /** Counts the times that the arguments of a call or the head of an inner loop grew, which a loop must follow like a change of state. */
  revision = 0;
  steps = 0;
  nesting = 0;
  private readonly sources = new Map<unknown, Source>();

  constructor(
    readonly program: ts.Program,
    /** The function, or any other scope. */
    readonly scope: ts.Node,
    readonly inputs: Inputs,
    readonly summarize: Summarize,
    readonly recorder?: Recorder,
  ) {
    this.locals = localsOf(program, scope);
  }

  /** Each question about a finished pass starts afresh, so that no answer depends on which was asked first. */
  beginQuestion(): void {
    this.resolved.clear();
    this.steps = 0;
    this.nesting = 0;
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

  /** The source for an expression that is being evaluated anew. */
  freshSource<Made extends Source>(node: ts.Node, create: () => Made): Made {
    const source = this.source(node, create);
    if (this.loopDepth > 0) this.state?.renew(source);
    return source;
  }

  declared(node: ts.Node, describe: () => Declaration, relevant = false): Declared {
    return this.freshSource(node, () => declaredSource(node, describe, relevant || this.decidedDepth > 0));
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
    for (const site of this.options) share(state, site, "exposed");
    this.mayThrow();
  }

  /** Tells which properties of the object from `origin` other code leaves alone. The body follows its own writes. */
  keeperOf(origin: ts.Node): Tracked["keeps"] {
    const { program, scope } = this;
    if (this.inputs.has(UNDISTURBED)) return () => true;
    const isOwn = scopeOf(origin) === scope;
    return (name, sharing) =>
      !(sharing === "handedOn" && mayChange(program, origin, name, isOwn ? scope : undefined)) &&
      !(ts.isParameter(origin) && mayBeWritten(program, typeOfParameter(program, origin), name, scope));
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

export function declaredSource(node: ts.Node | undefined, describe: () => Declaration, relevant: boolean): Declared {
  let declaration: Declaration | undefined;
  return { tag: "declared", ...(node && { node }), relevant, declaration: () => (declaration ??= describe()) };
}

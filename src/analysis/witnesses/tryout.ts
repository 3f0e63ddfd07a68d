import type ts from "typescript";
import { BoundExceeded, BOUNDS } from "../../program/bounds.js";
import { holderOf } from "../../program/functions/callees.js";
import type { Assumption, Slot } from "../../program/functions/inputs.js";
import { getOrCreate } from "../../program/memoize.js";
import type { Implementation } from "../../program/syntax/nodes.js";

/** Ends a tryout that cannot go on exactly. It shows nothing then. */
export class GiveUp extends Error {}

/** Raised where a value is needed that no code of the program decides. Only a branch on it has to end the tryout. */
export class Unknown extends GiveUp {}

/** The same for a value whose type is in doubt too, so that the types of what is made from it are no guide. */
export class Untyped extends Unknown {}

/** Ends it at a call that looks as if it throws. */
export class Refusal extends GiveUp {}

/** An exception of the code that is tried out. */
export class Thrown extends Error {
  constructor(readonly value: unknown) {
    super();
  }
}

/** The work of one function body, which pauses at each `await` and hands out what it waits for. */
export type Steps<Result = unknown> = Generator<unknown, Result, unknown>;

/** The option to take at each choice that is named here. Any other choice takes its first. */
export type Choices = ReadonlyMap<string, number>;

const BOTH_OUTCOMES = 3;

/** What the tryouts of one search have seen between them. */
export class Experience {
  /** The outcomes of each test so far, as a bit for true and one for false. */
  readonly outcomes = new Map<ts.Node, number>();
  /** Constants that the code spells, which make better arguments than most. */
  readonly constants = new Set<string | number>();
  /** The classes whose constructor a tryout could not follow. */
  readonly unbuildable = new Set<ts.Node>();
  steps = 0;
}

export interface Given extends Assumption {
  /** The tryout went out of its way to pass this. */
  readonly isUnusual?: boolean;
  /** The argument as code, if that says more than its type. */
  readonly text?: string | undefined;
}

/** One call, worked out step by step on actual values. */
export class Tryout {
  /** The choices that came up, each with its options. Those grow as the code shows more constants. */
  readonly choices = new Map<string, () => readonly unknown[]>();
  /** For each choice, the tests that came right after the code looked at what was chosen. */
  readonly testsOf = new Map<string, Set<ts.Node>>();
  /** The arguments and options that the code has looked at. */
  readonly given = new Map<Slot, Given>();
  /** The variables, functions and classes outside any running function, made when they are first used. */
  readonly statics = new Map<ts.Node, unknown>();
  /** The statement by which each function last returned. */
  readonly exits = new Map<ts.Node, ts.Node>();
  /** The libraries and services whose answers may hang on what the tryout has asked or told them. */
  readonly consulted = new Set<unknown>();
  readonly libraryCalls: { readonly owner: unknown; readonly label: string }[] = [];
  /** The literals that the call itself has built. */
  built = new WeakSet<object>();
  /** Whether a test came out in a way that no earlier tryout saw. */
  isNovel = false;
  /** How many functions were left unfinished. Each may have changed any instance or variable that there was. */
  skips = 0;
  /** Whether the code has computed with a literal of the signature. What it asks a library may then hang on that. */
  hasUsedAKey = false;
  /** Whether it has computed with a string that the caller is free to choose. */
  hasUsedText = false;
  openTryBlocks = 0;
  depth = 0;
  private steps = 0;
  private readonly lookedAt = new Set<string>();

  constructor(
    readonly program: ts.Program,
    readonly subject: Implementation,
    readonly experience: Experience,
    private readonly plan: Choices,
  ) {}

  /** The declaration that names the subject. */
  get holder(): ts.Declaration {
    return holderOf(this.subject) ?? this.subject;
  }

  choose<Option>(label: string, options: readonly Option[], later = () => options): Option {
    const index = this.plan.get(label) ?? 0;
    if (index >= options.length) throw new GiveUp(`No value for ${label}`);
    if (options.length > 1) this.choices.set(label, later);
    this.lookAt(label);
    return options[index] as Option;
  }

  /** What a constructor or an earlier call has built, or asked a library, is not the doing of the call itself. */
  beginCall(): void {
    this.built = new WeakSet();
    this.consulted.clear();
    this.libraryCalls.length = 0;
  }

  beginStatement(): void {
    this.step();
    this.lookedAt.clear();
  }

  lookAt(label: string): void {
    this.lookedAt.add(label);
  }

  /** Whether another option may lead to code that no tryout has reached. */
  isPromising(label: string): boolean {
    return [...(this.testsOf.get(label) ?? [])].some((test) => this.experience.outcomes.get(test) !== BOTH_OUTCOMES);
  }

  isPlanned(label: string): boolean {
    return this.plan.has(label);
  }

  isPlannedWithin(prefix: string): boolean {
    return [...this.plan.keys()].some((label) => label.startsWith(prefix));
  }

  step(): void {
    this.experience.steps++;
    if (++this.steps > BOUNDS.witnessSteps) throw new BoundExceeded("witnessSteps");
  }

  noteOutcome(test: ts.Node, outcome: boolean): boolean {
    const { outcomes } = this.experience;
    const [known, bit] = [outcomes.get(test) ?? 0, outcome ? 1 : 2];
    if (!(known & bit)) this.isNovel = true;
    outcomes.set(test, known | bit);
    for (const label of this.lookedAt) getOrCreate(this.testsOf, label, () => new Set()).add(test);
    this.lookedAt.clear();
    return outcome;
  }

  noteConstant<Constant extends string | number>(constant: Constant): Constant {
    const { constants } = this.experience;
    if (constants.size < BOUNDS.witnessConstants && !String(constant).includes(" ", 1)) constants.add(constant);
    return constant;
  }
}

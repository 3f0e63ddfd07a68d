import type ts from "typescript";
import type { Slot } from "../../../program/functions/inputs.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Local } from "./locals.js";
import { eitherWay, NO_TESTS, type Passed } from "./passed.js";
import { fieldOf } from "./reads.js";
import { type Built, type Call, type Input, join, type Plain, type Source, type Value } from "./values.js";

export type Properties = ReadonlyMap<string, Value>;

/** What the body has done to an object. */
export interface Fields {
  readonly written: Properties;
  /** A spread or computed name may have added any property. */
  readonly open?: boolean;
  /** The body has stored the object, or given it to a function. From then on other code may change it. */
  readonly isHandedOn?: boolean;
  /** Nothing is known of the object any more. */
  readonly isLost?: boolean;
}

export type TrackedSite = Built | Call | Input;
export type Facts = Map<Source, Properties>;
export type Objects = Map<TrackedSite, Fields>;

/** The part of a state that says what objects hold. */
export interface Heap {
  readonly objects: Objects;
  readonly facts?: Facts;
  /** Other code has run, and may have changed what the caller passed. */
  readonly hasYielded: boolean;
  /** Set for a read at some unknown time after this point, such as in a callback. */
  readonly since?: ts.Node | undefined;
  /** Set at a `return`, for the closures that leave with the result. */
  readonly captured?: (slot: Slot) => Value | undefined;
}

export const UNTOUCHED: Fields = { written: new Map() };
export const LOST: Fields = { written: new Map(), isLost: true, isHandedOn: true };
const NO_LOCALS: ReadonlySet<Local> = new Set();
export const ANY_PROPERTY = Kind.ANY | Kind.MISSING;

export function isTracked(site: Source | undefined): site is TrackedSite {
  return site?.tag === "built" || site?.tag === "call" || site?.tag === "input";
}

/** What is known at one point of a body. */
export class State {
  variables = new Map<Local, Value>();
  objects: Objects = new Map();
  /** Properties of shared objects that were just checked or written. They hold until other code runs. */
  facts: Facts = new Map();
  /** Every property that was checked on the way here. That holds for good if no code writes the property. */
  checked: Facts = new Map();
  /** The variables that a closure, made on the way here, may assign to at any time. */
  writable: ReadonlySet<Local> = NO_LOCALS;
  hasYielded = false;
  /** One bit for each open test that the way here has passed, by its outcome. Only a `Recorder` sets them. */
  passed: Passed = NO_TESTS;

  fork(): State {
    const copy = new State();
    copy.variables = new Map(this.variables);
    copy.objects = new Map(this.objects);
    if (this.facts.size > 0) copy.facts = new Map(this.facts);
    if (this.checked.size > 0) copy.checked = new Map(this.checked);
    copy.writable = this.writable;
    copy.hasYielded = this.hasYielded;
    copy.passed = this.passed;
    return copy;
  }

  /** Widens this state to cover `other` too, and says whether its variables or objects grew. */
  absorb(other: State): boolean {
    let grew = absorbObjects(this.objects, other.objects) || (other.hasYielded && !this.hasYielded);
    this.hasYielded ||= other.hasYielded;
    for (const [local, mine] of this.variables) {
      const theirs = other.variables.get(local);
      const joined = theirs && join(mine, theirs);
      if (!joined) this.variables.delete(local);
      else if (joined !== mine) {
        this.variables.set(local, joined);
        grew = true;
      }
    }
    if (other.writable !== this.writable && [...other.writable].some((local) => !this.writable.has(local))) {
      this.writable = new Set([...this.writable, ...other.writable]);
      grew = true;
    }
    keepCommonFacts(this.facts, other.facts);
    keepCommonFacts(this.checked, other.checked);
    this.passed = eitherWay(this.passed, other.passed);
    return grew;
  }
}

/** Joins states that the caller has no more use for. `undefined` is a point that cannot be reached. */
export function merge(states: readonly (State | undefined)[]): State | undefined {
  if (states.length <= 1) return states[0];
  // By halves, so that a value which every state adds to is not copied once for each.
  const half = states.length >> 1;
  const [left, right] = [merge(states.slice(0, half)), merge(states.slice(half))];
  if (right) left?.absorb(right);
  return left ?? right;
}

function keepCommonFacts(facts: Facts, others: Facts): void {
  for (const [site, mine] of facts) {
    const theirs = others.get(site);
    if (!theirs) facts.delete(site);
    else if (theirs !== mine) facts.set(site, commonFacts(mine, theirs));
  }
}

function commonFacts(mine: Properties, theirs: Properties): Properties {
  const common = new Map<string, Value>();
  for (const [name, value] of mine) {
    const other = theirs.get(name);
    if (other) common.set(name, join(value, other));
  }
  return common;
}

export function absorbObjects(mine: Objects, theirs: Objects): boolean {
  let grew = false;
  const absorbSite = (site: TrackedSite): void => {
    // A literal without an entry was never built; any other object is still as it arrived.
    const absent = site.tag === "built" ? undefined : UNTOUCHED;
    const [left, right] = [mine.get(site) ?? absent, theirs.get(site) ?? absent];
    const joined = left && right ? joinFields(site, left, right) : (left ?? right);
    if (!joined || joined === left) return;
    mine.set(site, joined);
    grew = true;
  };
  for (const site of theirs.keys()) absorbSite(site);
  for (const site of mine.keys()) if (!theirs.has(site)) absorbSite(site);
  return grew;
}

export function joinFields(site: TrackedSite, left: Fields, right: Fields): Fields {
  if (left === right || left.isLost) return left;
  if (right.isLost) return LOST;
  const isHandedOn = !!left.isHandedOn || !!right.isHandedOn;
  const written = new Map<string, Value>();
  let grew = (!!right.open && !left.open) || isHandedOn !== !!left.isHandedOn;
  for (const name of new Set([...left.written.keys(), ...right.written.keys()])) {
    const mine = fieldOf(site, left, name);
    const joined = join(mine, fieldOf(site, right, name));
    written.set(name, joined);
    grew ||= joined !== mine;
  }
  return grew ? { written, isHandedOn, open: !!left.open || !!right.open } : left;
}

/** The entries that were just checked, as the properties of one shared object. */
export const ENTRIES: Plain = { tag: "plain" };

export function fieldsOf(heap: Pick<Heap, "objects">, site: TrackedSite): Fields {
  return heap.objects.get(site) ?? (site.tag === "built" ? LOST : UNTOUCHED);
}

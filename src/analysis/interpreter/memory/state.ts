import ts from "typescript";
import * as Kind from "../../../program/types/kinds.js";
import type { Local } from "./locals.js";
import { eitherWay, NO_TESTS, type Passed } from "./recorder.js";
import {
  type Built,
  type Call,
  type Declared,
  derive,
  detach,
  type Input,
  join,
  mapParts,
  plain,
  type Sharing,
  siteOf,
  type Source,
  type Value,
  valueOf,
} from "./values.js";

export type Properties = ReadonlyMap<string, Value>;

/** What the body has done to an object. */
export interface Fields {
  readonly written: Properties;
  /** A spread or computed name may have added any property. */
  readonly open?: boolean;
  /** Set once other code can reach the object. From then on only the properties that it `keeps` are known. */
  readonly sharing?: Sharing | undefined;
  /** Nothing is known of the object any more. */
  readonly isLost?: boolean;
}

export type TrackedSite = Built | Call | Input;
export type Facts = Map<Source, Properties>;
export type Objects = Map<TrackedSite, Fields>;

export const UNTOUCHED: Fields = { written: new Map() };
export const LOST: Fields = { written: new Map(), isLost: true, sharing: "handedOn" };
const NO_LOCALS: ReadonlySet<Local> = new Set();
export const ANY_PROPERTY = Kind.ANY | Kind.MISSING;

export function isTracked(site: Source | undefined): site is TrackedSite {
  return site?.tag === "built" || site?.tag === "call" || (site?.tag === "input" && !!site.properties);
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
  /** One bit for each open test that the way here has passed, by its outcome. Only a `Recorder` sets them. */
  passed: Passed = NO_TESTS;

  fork(): State {
    const copy = new State();
    copy.variables = new Map(this.variables);
    copy.objects = new Map(this.objects);
    if (this.facts.size > 0) copy.facts = new Map(this.facts);
    if (this.checked.size > 0) copy.checked = new Map(this.checked);
    copy.writable = this.writable;
    copy.passed = this.passed;
    return copy;
  }

  /** Widens this state to cover `other` too, and says whether its variables or objects grew. */
  absorb(other: State): boolean {
    let grew = absorbObjects(this.objects, other.objects);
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

  /** An expression in a loop yields another object on each pass, so earlier ones lose their link to it. */
  renew(site: Source): void {
    this.facts.delete(site);
    this.checked.delete(site);
    if (isTracked(site)) this.objects.delete(site);
    for (const [local, value] of this.variables) {
      if (![...value.keys()].some((source) => siteOf(source) === site)) continue;
      this.variables.set(
        local,
        mapParts(value, (source, kinds) => valueOf(siteOf(source) === site ? detach(source) : source, kinds)),
      );
    }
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

function joinFields(site: TrackedSite, left: Fields, right: Fields): Fields {
  if (left === right || left.isLost) return left;
  if (right.isLost) return LOST;
  const sharing = right.sharing === "handedOn" ? right.sharing : (left.sharing ?? right.sharing);
  const written = new Map<string, Value>();
  let grew = (!!right.open && !left.open) || sharing !== left.sharing;
  for (const name of new Set([...left.written.keys(), ...right.written.keys()])) {
    const mine = fieldOf(site, left, name);
    const joined = join(mine, fieldOf(site, right, name));
    written.set(name, joined);
    grew ||= joined !== mine;
  }
  return grew ? { written, sharing, open: !!left.open || !!right.open } : left;
}

/** A property of a tracked object. `declared` is its type at the place that reads it. */
export function fieldOf(site: TrackedSite, fields: Fields, name: string, declared?: Declared): Value {
  const written = fields.written.get(name);
  if (written) return written;
  const byType = anyProperty(declared);
  if (fields.isLost || fields.open || name in Object.prototype || name in Promise.prototype) return byType;
  if (site.tag === "built")
    return ts.isArrayLiteralExpression(site.node) && name in Array.prototype ? byType : plain(Kind.MISSING);
  if (site.tag === "call") {
    return valueOf(
      derive(site, declared ?? `.${name}`, () => ({ tag: "member", of: site, name, declared })),
      ANY_PROPERTY,
    );
  }
  const assumed = site.properties?.get(name);
  const property = derive<Input>(site, declared ?? `.${name}`, () => ({
    tag: "input",
    slot: `${site.slot}.${name}`,
    declaration: declared?.declaration ?? (() => ({ type: undefined })),
    isOptional: false,
    keeps: () => false,
    relevant: assumed !== undefined || (site.relevant && site.properties?.size === 0),
  }));
  return valueOf(property, assumed ?? ANY_PROPERTY);
}

export function anyProperty(declared: Declared | undefined): Value {
  return declared ? valueOf(declared, ANY_PROPERTY) : plain(ANY_PROPERTY);
}

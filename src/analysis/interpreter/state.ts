import ts from "typescript";
import * as Kind from "../kinds.js";
import type { Local } from "./locals.js";
import {
  derive,
  detach,
  join,
  mapParts,
  plain,
  siteOf,
  valueOf,
  type Built,
  type Call,
  type Declared,
  type Input,
  type Source,
  type Value,
} from "./values.js";

export type Properties = ReadonlyMap<string, Value>;

/** What the body has done to an object whose every alias is in view. */
export interface Fields {
  readonly written: Properties;
  /** A spread or computed name may have added any property. */
  readonly open?: boolean;
  /** Other code can reach the object, so nothing else here holds. */
  readonly escaped?: boolean;
}

export type TrackedSite = Built | Call | Input;
export type Objects = Map<TrackedSite, Fields>;

export const UNTOUCHED: Fields = { written: new Map() };
export const ESCAPED: Fields = { written: new Map(), escaped: true };
export const ANY_PROPERTY = Kind.ANY | Kind.MISSING;

export function isTracked(site: Source | undefined): site is TrackedSite {
  return site?.tag === "built" || site?.tag === "call" || (site?.tag === "input" && !!site.properties);
}

/** What is known at one point of a body. */
export class State {
  constructor(
    readonly variables = new Map<Local, Value>(),
    readonly objects: Objects = new Map(),
    /** Properties of shared objects that were just checked or written. They hold until other code runs. */
    readonly facts = new Map<Source, Properties>(),
  ) {}

  fork(): State {
    return new State(new Map(this.variables), new Map(this.objects), new Map(this.facts));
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
    for (const [site, mine] of this.facts) {
      const theirs = other.facts.get(site);
      if (!theirs) this.facts.delete(site);
      else if (theirs !== mine) this.facts.set(site, commonFacts(mine, theirs));
    }
    return grew;
  }

  /** An expression in a loop yields another object on each pass, so earlier ones lose their link to it. */
  renew(site: Source): void {
    this.facts.delete(site);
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
  if (left === right || left.escaped) return left;
  if (right.escaped) return ESCAPED;
  const written = new Map<string, Value>();
  let grew = !!right.open && !left.open;
  for (const name of new Set([...left.written.keys(), ...right.written.keys()])) {
    const mine = fieldOf(site, left, name);
    const joined = join(mine, fieldOf(site, right, name));
    written.set(name, joined);
    grew ||= joined !== mine;
  }
  return grew ? { written, open: !!left.open || !!right.open } : left;
}

/** A property of a tracked object. `declared` is its type at the place that reads it. */
export function fieldOf(site: TrackedSite, fields: Fields, name: string, declared?: Declared): Value {
  const written = fields.written.get(name);
  if (written) return written;
  const byType = anyProperty(declared);
  if (fields.escaped || fields.open || name in Object.prototype || name in Promise.prototype) return byType;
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
    relevant: assumed !== undefined || (site.relevant && site.properties?.size === 0),
  }));
  return valueOf(property, assumed ?? ANY_PROPERTY);
}

export function anyProperty(declared: Declared | undefined): Value {
  return declared ? valueOf(declared, ANY_PROPERTY) : plain(ANY_PROPERTY);
}

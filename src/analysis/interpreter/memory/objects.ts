import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import { ENTRIES } from "../expressions/entries.js";
import {
  ANY_PROPERTY,
  anyProperty,
  type Facts,
  fieldOf,
  type Fields,
  isTracked,
  LOST,
  type Objects,
  type State,
  type TrackedSite,
  UNTOUCHED,
} from "./state.js";
import {
  type Declared,
  derive,
  detach,
  isUndeclared,
  join,
  mapParts,
  NEVER,
  plain,
  restrict,
  type Sharing,
  siteOf,
  type Source,
  type Value,
  valueOf,
} from "./values.js";

/** The part of a state that says what objects hold. */
export interface Heap {
  readonly objects: Objects;
  readonly facts?: Facts;
}

/** A property of every object that `owner` may be. The result may still be `MISSING`. */
export function readProperty(
  heap: Heap,
  owner: Value,
  name: string,
  declaredFor: (source: Source) => Declared | undefined,
): Value {
  return mapParts(owner, (source, kinds) => {
    if (Kind.isSubset(kinds, Kind.NULLISH)) return NEVER;
    const site = siteOf(source);
    const fact = site && heap.facts?.get(site)?.get(name);
    if (fact) return fact;
    const declared = isUndeclared(source, kinds) && name !== "length" ? undefined : declaredFor(source);
    if (!isTracked(site)) return anyProperty(declared);
    const fields = fieldsOf(heap, site);
    return isStillKnown(site, fields, name) ? fieldOf(site, fields, name, declared) : anyProperty(declared);
  });
}

function isStillKnown(site: TrackedSite, { sharing, isLost, written }: Fields, name: string): boolean {
  if (!sharing || isLost) return !isLost;
  // Looking for writes is dear, and there is nothing to keep of a property that was never assumed.
  if (site.tag === "input" && !site.properties?.has(name) && !written.has(name)) return sharing === "exposed";
  return site.keeps(name, sharing);
}

export function fieldsOf(heap: Heap, site: TrackedSite): Fields {
  return heap.objects.get(site) ?? (site.tag === "built" ? LOST : UNTOUCHED);
}

/** Notes that other code can now reach the objects in `value`, and returns it in a form that is safe to store. */
export function escape(state: State | undefined, value: Value): Value {
  return mapParts(value, (source, kinds) => {
    if (!Kind.overlaps(kinds, Kind.REFERENCE)) return valueOf(source, kinds);
    if (source.tag === "promised") escape(state, source.value);
    const site = siteOf(source);
    if (state && isTracked(site)) share(state, site, "handedOn");
    return valueOf(detach(source), kinds);
  });
}

export function share(state: State, site: TrackedSite, sharing: Sharing): void {
  const fields = fieldsOf(state, site);
  if (fields.sharing !== "handedOn" && fields.sharing !== sharing) state.objects.set(site, { ...fields, sharing });
}

/** The sites that `owner` may be. `undefined` stands for an object without one. */
export function sitesOf(owner: Value): Set<Source | undefined> {
  return new Set([...restrict(owner, Kind.NON_NULLISH).keys()].map(siteOf));
}

/** Writes a property. Without a name, it may be any property. */
export function writeProperty(state: State, owner: Value, name: string | undefined, written: Value): void {
  const value = escape(state, written);
  // Each of these changes what other properties read as, or what `await` makes of the object.
  if (name === undefined || ["length", "__proto__", "then"].includes(name)) {
    forgetProperties(state, owner, name !== undefined);
    state.facts.clear();
    return;
  }
  const sites = sitesOf(owner);
  forgetFactsAbout(state, name);
  for (const site of sites) {
    if (site && sites.size === 1) noteFact(state.facts, site, name, value);
    if (!isTracked(site)) continue;
    const fields = fieldsOf(state, site);
    if (fields.isLost) continue;
    const kept = sites.size === 1 ? NEVER : fieldOf(site, fields, name);
    setField(state, site, name, join(join(value, kept), foreignWrites(site, name)));
  }
  forgetInAliases(state, sites, name);
}

/** Any property may have changed, but the object is no more shared than it was, so later writes count again. */
function forgetProperties(state: State, owner: Value, isForGood: boolean): void {
  for (const site of sitesOf(owner)) {
    if (!isTracked(site)) continue;
    const isLost = isForGood || site.tag === "input" || fieldsOf(state, site).sharing;
    state.objects.set(site, isLost ? LOST : { written: new Map(), open: true });
  }
}

/** What code that holds the same object may put in a property. A key is taken to be the function's own to change. */
function foreignWrites(site: TrackedSite, name: string): Value {
  if (site.tag === "call") return valueOf(derive(site, "interference", () => ({ tag: "interference", of: site })));
  return site.tag === "input" && !site.properties?.has(name) ? plain(ANY_PROPERTY) : NEVER;
}

/** A caller may pass one object for two parameters, and an object that was handed on may come back by any name. */
function forgetInAliases(state: State, targets: Set<Source | undefined>, name: string): void {
  const writesAnInput = [...targets].some((site) => site?.tag === "input");
  const writesAStranger = [...targets].some((site) => site?.tag !== "built");
  for (const [site, { sharing, isLost }] of state.objects) {
    const mayBeTarget = (writesAnInput && site.tag === "input") || (writesAStranger && sharing === "handedOn");
    if (mayBeTarget && !isLost && !targets.has(site)) setField(state, site, name, plain(ANY_PROPERTY));
  }
}

/** Keeps what a check has shown about a property, given the value that it had. */
export function narrowProperty(state: State, owner: Value, name: string, value: Value, allowed: Kinds): void {
  const [site, ...others] = sitesOf(owner);
  if (!site || others.length > 0) return;
  const narrowed = restrict(value, Kind.overlaps(allowed, Kind.UNDEFINED) ? allowed | Kind.MISSING : allowed);
  noteFact(state.facts, site, name, narrowed);
  if (site.tag !== "built") noteFact(state.checked, site, name, narrowed);
  else if (fieldsOf(state, site).written.has(name)) setField(state, site, name, escape(state, narrowed));
}

export function noteFact(facts: Facts, site: Source, name: string, value: Value): void {
  facts.set(site, new Map(facts.get(site)).set(name, value));
}

function forgetFactsAbout(state: State, name: string): void {
  state.facts.delete(ENTRIES);
  for (const [site, facts] of state.facts) {
    if (facts.has(name)) state.facts.set(site, new Map([...facts].filter(([known]) => known !== name)));
  }
}

function setField(state: State, site: TrackedSite, name: string, value: Value): void {
  const fields = fieldsOf(state, site);
  state.objects.set(site, { ...fields, written: new Map(fields.written).set(name, value) });
}

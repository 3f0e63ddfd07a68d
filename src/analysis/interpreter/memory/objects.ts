import { slotWithin } from "../../../program/functions/inputs.js";
import * as Kind from "../../../program/types/kinds.js";
import type { Kinds } from "../../../program/types/kinds.js";
import { isIndex, ITEM } from "../../../program/types/places.js";
import { fieldOf } from "./reads.js";
import { escape } from "./sharing.js";
import { ANY_PROPERTY, ENTRIES, type Facts, fieldsOf, isTracked, LOST, type State, type TrackedSite } from "./state.js";
import { derive, join, NEVER, plain, restrict, siteOf, type Source, type Value, valueOf } from "./values.js";

/** The sites that `owner` may be. `undefined` stands for an object without one. */
export function sitesOf(owner: Value): Set<Source | undefined> {
  const sites = new Set<Source | undefined>();
  for (const [source, kinds] of owner) if (Kind.overlaps(kinds, Kind.NON_NULLISH)) sites.add(siteOf(source));
  return sites;
}

/** Writes a property, or adds an `ITEM`. Without a name, it may be any property. */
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
    if (site && sites.size === 1 && name !== ITEM) noteFact(state.facts, site, name, value);
    if (!isTracked(site)) continue;
    const fields = fieldsOf(state, site);
    if (fields.isLost) continue;
    const kept = sites.size === 1 && name !== ITEM ? NEVER : fieldOf(site, fields, name);
    setField(state, site, name, join(join(value, kept), foreignWrites(site, name)));
  }
  forgetInAliases(state, sites, name);
}

/** Any property may have changed, but the object is no more shared than it was, so later writes count again. */
function forgetProperties(state: State, owner: Value, isForGood: boolean): void {
  for (const site of sitesOf(owner)) {
    if (!isTracked(site)) continue;
    const isLost = isForGood || site.tag === "input" || fieldsOf(state, site).isHandedOn;
    state.objects.set(site, isLost ? LOST : { written: new Map(), open: true });
  }
}

/** What code that holds the same object may put in a property. A key is taken to be the function's own to change. */
function foreignWrites(site: TrackedSite, name: string): Value {
  if (site.tag === "call") return valueOf(derive(site, "interference", () => ({ tag: "interference", of: site })));
  return site.tag === "input" && !site.frame.inputs.has(slotWithin(site.slot, [name])) ? plain(ANY_PROPERTY) : NEVER;
}

/** A caller may pass one object for two parameters, and an object that was handed on may come back by any name. */
function forgetInAliases(state: State, targets: Set<Source | undefined>, name: string): void {
  const writesAnInput = [...targets].some((site) => site?.tag === "input");
  const writesAStranger = [...targets].some((site) => site?.tag !== "built");
  for (const [site, { isHandedOn, isLost }] of state.objects) {
    const mayBeTarget = (writesAnInput && site.tag === "input") || (writesAStranger && isHandedOn);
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
    if (name === ITEM && [...facts.keys()].some(isIndex)) state.facts.delete(site);
    else if (facts.has(name)) state.facts.set(site, new Map([...facts].filter(([known]) => known !== name)));
  }
}

function setField(state: State, site: TrackedSite, name: string, value: Value): void {
  const fields = fieldsOf(state, site);
  state.objects.set(site, { ...fields, written: new Map(fields.written).set(name, value) });
}

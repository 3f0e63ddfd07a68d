import type ts from "typescript";
import type { Frame } from "../frame.js";
import { siteOf, type Source, type Value } from "./values.js";

/** Below this many spare entries, looking for them costs more than copying them. */
const SPARE_OBJECTS = 4;

/** Drops what no code after `statement` can read. Each branch copies the state, so a long body must keep it small. */
export function forgetUnusedAfter({ state, locals, finallyDepth }: Frame, statement: ts.Statement): void {
  if (!state) return;
  for (const local of locals.lastUsedIn.get(statement) ?? []) state.variables.delete(local);
  // During `finally`, a pending `return` holds an object that no variable does.
  if (finallyDepth > 0 || state.objects.size <= state.variables.size + SPARE_OBJECTS) return;

  const held = new Set<Source | undefined>();
  const hold = (value: Value): void => {
    for (const source of value.keys()) {
      if (source.tag === "promised") hold(source.value);
      else held.add(siteOf(source));
    }
  };
  state.variables.forEach(hold);
  for (const site of state.objects.keys()) if (site.tag !== "input" && !held.has(site)) state.objects.delete(site);
}

import type ts from "typescript";
import type { Frame } from "../frame.js";
import { objectsHeldBy } from "./sharing.js";
import { joinFields, type State } from "./state.js";
import { derive, detach, mapParts, siteOf, type Source, type Value, valueOf } from "./values.js";

/** Below this many spare entries, looking for them costs more than copying them. */
const SPARE_OBJECTS = 4;

/** Drops what no code after `statement` can read. Each branch copies the state, so a long body must keep it small. */
export function forgetUnusedAfter({ state, locals, finallyDepth, pinned }: Frame, statement: ts.Statement): void {
  if (!state) return;
  for (const local of locals.lastUsedIn.get(statement) ?? []) state.variables.delete(local);
  // During `finally`, a pending `return` holds an object that no variable does.
  if (finallyDepth > 0 || state.objects.size <= state.variables.size + SPARE_OBJECTS) return;
  const held = objectsHeldBy(state, [...state.variables.values(), ...pinned]);
  for (const site of state.objects.keys()) if (site.tag !== "input" && !held.has(site)) state.objects.delete(site);
}

/** An expression in a loop yields another object on each pass, so what earlier passes made loses its link to it. */
export function setEarlierPassesAside(state: State, isRepeated: (node: ts.Node) => boolean): void {
  const isEarlier = (site: Source | undefined): boolean =>
    !!site && "node" in site && !!site.node && !(site.tag === "built" && site.isMany) && isRepeated(site.node);
  const aged = (value: Value): Value =>
    [...value.keys()].some((source) => isEarlier(siteOf(source)) || source.tag === "promised")
      ? mapParts(value, (source, kinds) =>
          valueOf(isEarlier(siteOf(source)) || source.tag === "promised" ? earlier(source) : source, kinds),
        )
      : value;

  for (const site of state.checked.keys()) if (isEarlier(site)) state.checked.delete(site);
  for (const [local, value] of state.variables) state.variables.set(local, aged(value));
  for (const [site, fields] of [...state.objects].filter(([each]) => isEarlier(each))) {
    state.objects.delete(site);
    const many = earlier(site);
    if (many.tag !== "built") continue;
    const [known, added] = [state.objects.get(many), { ...fields, isHandedOn: true }];
    state.objects.set(many, known ? joinFields(many, known, added) : added);
  }
  for (const [site, fields] of state.objects) {
    const written = [...fields.written].map(([name, value]) => [name, aged(value)] as const);
    if (written.some(([name, value]) => value !== fields.written.get(name)))
      state.objects.set(site, { ...fields, written: new Map(written) });
  }
}

function earlier(source: Source): Source {
  if (source.tag !== "built") return detach(source);
  return derive(source, "many", () => ({
    tag: "built",
    node: source.node,
    frame: source.frame,
    isList: source.isList,
    isMany: true,
  }));
}

import ts from "typescript";
import type { Doubt } from "../calls/argument-types.js";
import { argumentFor, bringsItsOwn } from "../calls/arguments.js";
import { callsOf } from "../program/functions/callers.js";
import type { Implementation } from "../program/syntax/nodes.js";
import { memberOf, withoutAwait } from "../program/types/places.js";
import { reachesAWrite } from "../program/writes/changes.js";
import { keepsInferredType } from "./inferred-types.js";
import type { OutputLink } from "./output-links.js";

/** A call to which a precise signature would give a type that may be false. */
export interface MisledCaller {
  readonly call: ts.CallExpression;
  readonly why: Exclude<Doubt, "unlisted"> | "writtenLater" | "passedIn";
  /** The key or the property that is the reason. */
  readonly name: string;
}

/** The compiler accepts such a call, and so cannot warn of it. */
export function misledCallerOf(
  program: ts.Program,
  fn: Implementation,
  stated: readonly OutputLink[],
): MisledCaller | undefined {
  for (const call of callsOf(program, fn, ({ parent }) => !ts.isExpressionStatement(parent))) {
    for (const { key, output, guarantees } of stated) {
      const { doubt, typedStates } = argumentFor(program, call, fn, key);
      // `year(born["nobody"])` takes the overload for a given date, and `any` takes the first overload.
      const mayTakeAny = !!doubt && typedStates.length === key.states.length;
      const isPromised = mayTakeAny || typedStates.every((state) => guarantees.get(state));
      // Options whose type leaves the key out get the loose signature.
      if (!isPromised || doubt === "unlisted") continue;
      if (doubt) return { call, why: doubt, name: key.name };
      const [first, member] = [withoutAwait(output.place)[0], memberOf(output.place)];
      const isSeen = (): boolean => first === undefined || keepsInferredType(program, call, first);
      if (member === undefined) continue;
      if (bringsItsOwn(program, call, fn, output.place)) return { call, why: "passedIn", name: member };
      // After `running.stop()`, `running.handle` would still have the type `number`.
      if (isSeen() && reachesAWrite(program, call, output.place)) return { call, why: "writtenLater", name: member };
    }
  }
  return undefined;
}

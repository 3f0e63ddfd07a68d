import ts from "typescript";
import { callsOf } from "../analysis/program/callers.js";
import { reachesAWrite } from "../analysis/program/object-flow.js";
import type { Implementation } from "../analysis/program/syntax.js";
import type { Doubt } from "../calls/argument-types.js";
import { argumentFor, bringsItsOwn } from "../calls/arguments.js";
import type { OutputLink } from "./output-links.js";

/** A call to which a precise signature would give a type that may be false. */
export interface MisledCaller {
  readonly call: ts.CallExpression;
  readonly why: Doubt | "writtenLater" | "passedIn";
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
      const isPromised = doubt === "any" || doubt === "record" || typedStates.every((state) => guarantees.get(state));
      if (!isPromised) continue;
      if (doubt) return { call, why: doubt, name: key.name };
      if (output.member !== undefined && bringsItsOwn(program, call, fn, output.member))
        return { call, why: "passedIn", name: output.member };
      // After `running.stop()`, `running.handle` would still have the type `number`.
      if (output.member !== undefined && reachesAWrite(program, call, output.member))
        return { call, why: "writtenLater", name: output.member };
    }
  }
  return undefined;
}

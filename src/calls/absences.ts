import type ts from "typescript";
import { type Cause, type Guarantee, type Holding, isBehindAFailingTest, type Provenance } from "../analysis/index.js";
import { comesFromIndexRead } from "../program/types/index-reads.js";
import { claimsPresence } from "../program/types/places.js";
import { reachesAWrite } from "../program/writes/changes.js";
import { typedArgumentFor } from "./argument-types.js";
import { bringsItsOwn } from "./arguments.js";
import { followsItsSwitch } from "./checks.js";
import { isMocked } from "./test-code.js";
import type { Use } from "./uses.js";

/** A use that fails on every run that gets to it. */
export interface AbsenceVerdict {
  readonly is: "absent";
  readonly use: Use;
  readonly cause: Cause;
  readonly guarantee: Guarantee;
}

export function judgeAbsence(
  program: ts.Program,
  use: Use,
  { presence, cause, origin }: Holding,
): AbsenceVerdict | undefined {
  if (
    presence?.is !== "absent" ||
    !cause ||
    !claimsPresence(program, use.node, use.how === "asserted" ? use.place : [])
  )
    return undefined;
  const { output, call, reasons } = cause;
  // A wrapper that asserts has a report of its own, and a plain read of its result adds nothing to that.
  if (use.how === "read" && output.call !== origin?.call) return undefined;
  const calls = [output, origin ?? output];
  const passed = reasons.flatMap(({ key }) => (key && typedArgumentFor(program, call, key).node) ?? []);
  const isExcused =
    calls.some((each) => each.run && bringsItsOwn(program, each.call, each.run.callee, each.place)) ||
    [call, ...calls.map((each) => each.call)].some((each) => isMocked(program, each, use.node.getSourceFile())) ||
    passed.some((node) => followsItsSwitch(program, use, node) || comesFromIndexRead(program, node)) ||
    isFilledIn(program, use, output) ||
    isBehindAFailingTest(program, use.value, output);
  return isExcused || use.demand?.isCertain() === false ? undefined : { is: "absent", use, cause, guarantee: presence };
}

/** `const point = origin() as Point3; point.z = 0` casts in order to fill in. */
export function isFilledIn(
  program: ts.Program,
  use: Use,
  { call, place }: Pick<Provenance, "call" | "place">,
): boolean {
  return use.how === "asserted" && use.place.length > 0 && reachesAWrite(program, call, place);
}

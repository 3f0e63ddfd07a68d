import type ts from "typescript";
import {
  type Cause,
  type Guarantee,
  type Holding,
  holdingOf,
  isBehindAFailingTest,
  mismatchOf,
  type Provenance,
  type Reason,
} from "../analysis/index.js";
import { isTestedLater } from "../program/symbols/references.js";
import { isAccess, outermostWrapper } from "../program/syntax/nodes.js";
import { isProbed } from "../program/syntax/reads-and-writes.js";
import { comesFromIndexRead } from "../program/types/index-reads.js";
import * as Kind from "../program/types/kinds.js";
import { claimsPresence, memberOf } from "../program/types/places.js";
import { kindsOfType, nonNullishMembers, typeAt } from "../program/types/types.js";
import { reachesAWrite } from "../program/writes/changes.js";
import { typedArgumentFor } from "./argument-types.js";
import { bringsItsOwn } from "./arguments.js";
import { isSingleCast } from "./casts.js";
import { followsItsSwitch, isInspected } from "./checks.js";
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
  return isMistake(program, use, cause, origin) ? { is: "absent", use, cause, guarantee: presence } : undefined;
}

/** `charge.customer as Customer`, where the call leaves the customer's id there. */
export function judgeMemberCast(
  program: ts.Program,
  use: Use,
  { origin, presence }: Holding,
): AbsenceVerdict | undefined {
  if (!origin || presence?.is !== "present" || memberOf(origin.place) === undefined || !isSingleCast(use))
    return undefined;
  // `(customer as Customer).id ?? customer` is how some code tells the members apart.
  const { parent } = outermostWrapper(use.node);
  if (isAccess(parent) && isProbed(parent)) return undefined;
  const wanted = kindsOfType(program, typeAt(program, use.node));
  const others = nonNullishMembers(typeAt(program, use.value)).filter(
    (member) => !Kind.overlaps(kindsOfType(program, member), wanted),
  );
  const { kinds = Kind.NONE, cause } =
    (others.length > 0 && wanted !== Kind.NONE ? mismatchOf(program, origin, wanted) : undefined) ?? {};
  const members = others.filter((member) => Kind.overlaps(kindsOfType(program, member), kinds));
  return cause && members.length > 0 && !isInspected(program, use) && isMistake(program, use, cause, origin)
    ? { is: "absent", use, cause, guarantee: { is: "narrowed", members } }
    : undefined;
}

/** Whether anyone wants to hear of a use that the arguments of a call make fail. */
function isMistake(
  program: ts.Program,
  use: Use,
  { output, call, reasons }: Cause,
  origin: Provenance | undefined,
): boolean {
  // A wrapper that asserts has a report of its own, and a plain read of its result adds nothing to that.
  if (use.how === "read" && output.call !== origin?.call) return false;
  // `if (error)` after `resize(image, 1200)` is no dead code to whoever changes the number.
  const isRequest = ({ key, isList, assumption }: Reason): boolean => !!key || isList || !assumption.literals;
  if ((use.how === "chained" || use.how === "tested") && !reasons.every(isRequest)) return false;
  // `const text = run.stdout as string; if (text) …` only quiets the compiler.
  if (use.how === "asserted" && use.place.length === 0 && isTestedLater(program, use.node)) return false;
  // A helper that fails for every caller has the report.
  if (use.demand && holdingOf(program, use.demand.operand).cause) return false;
  // In `while (!stack.isEmpty()) stack.pop()`, one method speaks for the other.
  if (use.demand && use.value.pos === use.node.pos && isInspected(program, use)) return false;
  const calls = [output, origin ?? output];
  const passed = reasons.flatMap(({ key }) => (key && typedArgumentFor(program, call, key).node) ?? []);
  const isExcused =
    calls.some((each) => each.run && bringsItsOwn(program, each.call, each.run.callee, each.place)) ||
    [call, ...calls.map((each) => each.call)].some((each) => isMocked(program, each, use.node.getSourceFile())) ||
    passed.some((node) => followsItsSwitch(program, use, node) || comesFromIndexRead(program, node)) ||
    isFilledIn(program, use, output) ||
    isBehindAFailingTest(program, use.value, output);
  return !isExcused && (use.demand?.isCertain() ?? true);
}

/** `const point = origin() as Point3; point.z = 0` casts in order to fill in. */
export function isFilledIn(
  program: ts.Program,
  use: Use,
  { call, place }: Pick<Provenance, "call" | "place">,
): boolean {
  return use.how === "asserted" && use.place.length > 0 && reachesAWrite(program, call, place);
}

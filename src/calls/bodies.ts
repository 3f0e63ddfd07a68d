import type ts from "typescript";
import { BOUNDS } from "../analysis/bounds.js";
import { linksOf, type Link } from "../analysis/guarantees.js";
import { keysOf } from "../analysis/keys.js";
import * as Kind from "../analysis/kinds.js";
import { outputsOf, placeId } from "../analysis/outputs.js";
import type { Implementation } from "../analysis/program/syntax.js";
import { isUntyped, spelledNullishKinds } from "../analysis/program/types.js";
import { argumentFor } from "./arguments.js";
import { assertedOperandType, claimsPresence, isOnlyAboutPresence } from "./assertions.js";
import { isChecked } from "./checks.js";
import {
  certainAbsence,
  certainPresence,
  possibleAbsence,
  requestablePresence,
  type CallSite,
  type Finding,
} from "./findings.js";
import type { Trace } from "./trace.js";
import type { Use } from "./uses.js";

export interface Subject {
  readonly use: Use;
  readonly trace: Trace;
}

/** What is wrong with a use, judged by the callee's body. */
export interface BodyVerdict extends Subject, Omit<Finding, "is"> {
  /** An assertion on a present output is `needless` once the type agrees, and blames a `looseSignature` before. */
  readonly is: Exclude<Finding["is"], "present"> | "looseSignature" | "needless";
  readonly fn: Implementation;
}

export function judgeByBody(
  program: ts.Program,
  fn: Implementation,
  subject: Subject,
  isLoose: boolean,
): BodyVerdict | undefined {
  const { use, trace } = subject;
  const keys = keysOf(program, fn);
  if (keys.length > BOUNDS.keys) return undefined;
  if (isLoose && !outputsOf(program, fn).some((output) => placeId(output) === placeId(trace.place))) return undefined;
  const links = linksOf(program, fn, trace.place);
  const isRelevant = use.how === "asserted" ? links.length > 0 && claimsPresence(program, use) : mayBeAbsent(links);
  if (!isRelevant) return undefined;

  const passed = keys.flatMap((key) => argumentFor(program, trace.call, key) ?? []);
  const site: CallSite = { program, fn, trace, passed };
  const absent = certainAbsence(site);
  if (absent || use.how !== "asserted") return absent && { ...subject, fn, ...absent, is: "absent" };

  if (links.some(({ key }) => !passed.some((argument) => argument.key === key))) return undefined;
  const finding = certainPresence(site) ?? possibleAbsence(site) ?? requestablePresence(site);
  if (!finding || isChecked(site, use, finding)) return undefined;
  const is = finding.is === "present" ? verdictOnPresent(program, subject, isLoose) : finding.is;
  return is && { ...subject, fn, ...finding, is };
}

function verdictOnPresent(
  program: ts.Program,
  { use, trace }: Subject,
  isLoose: boolean,
): "looseSignature" | "needless" | undefined {
  const operand = assertedOperandType(program, use);
  if (trace.mayStopEarly || !operand || isUntyped(operand)) return undefined;
  if (isLoose) return spelledNullishKinds(operand) === Kind.NONE ? undefined : "looseSignature";
  return isOnlyAboutPresence(program, use, operand) ? "needless" : undefined;
}

/** With several keys, an output can be absent when all are off, though no one of them guarantees it. */
function mayBeAbsent(links: readonly Link[]): boolean {
  return links.length > 1 || links.some(({ cases }) => cases.some(({ guarantee }) => guarantee?.is === "absent"));
}

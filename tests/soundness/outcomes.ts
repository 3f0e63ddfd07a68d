import * as Kind from "../../src/program/types/kinds.js";

/** Sorts a value just finely enough to tell whether it is there, and which members of a generated union it fits. */
export function outcomeOf(value) {
  if (value === undefined || value === null) return String(value);
  if (typeof value === "string") return "a string";
  if (Array.isArray(value)) return "a list";
  if (value.items) return "total" in value ? "a page" : "a summary";
  return "a value";
}

/** A result that is missing has no members either. */
export const outcomeAt = (result, member) => outcomeOf(member === undefined ? result : result?.[member]);

const OUTCOMES_OF_TYPES = {
  undefined: ["undefined"],
  null: ["null"],
  string: ["a string"],
  "Thing[]": ["a list"],
  Page: ["a page"],
  Summary: ["a summary", "a page"],
};

export const isAbsent = (outcome) => outcome === "undefined" || outcome === "null";

export function fitsType(outcome, typeText) {
  if (typeText === "Val") return true;
  if (typeText === "Present") return !isAbsent(outcome);
  return OUTCOMES_OF_TYPES[typeText].includes(outcome);
}

export function meetsGuarantee(program, outcome, guarantee) {
  if (guarantee.is === "present") return !isAbsent(outcome);
  if (guarantee.is === "absent") return Kind.keywordsOf(guarantee.kinds).includes(outcome);
  return guarantee.members.some((member) => fitsType(outcome, program.getTypeChecker().typeToString(member)));
}

export function describeGuarantee(program, { is, members }) {
  return is === "narrowed" ? members.map((member) => program.getTypeChecker().typeToString(member)).join(" | ") : is;
}

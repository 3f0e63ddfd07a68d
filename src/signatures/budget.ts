import ts from "typescript";
import type { Plan } from "./plan.js";
import type { Edit } from "./writing/type-text.js";

/** Counting the original signature, which overloads repeat. */
export const MAX_SIGNATURES = 4;
const MAX_KEYS = 8;
const TIMES_OWN_LENGTH = 3;
const SPARE_CHARACTERS = 300;

/** The part of a plan that is about its most needed keys. Each key is tried by writing the whole signature again. */
export function withFewKeys(plan: Plan): Plan {
  const keys = [...new Set(plan.stated.map(({ key }) => key))].slice(0, MAX_KEYS);
  return { ...plan, stated: plan.stated.filter(({ key }) => keys.includes(key)) };
}

/** Whether a fix is small beside the signature that the function has. Comments and layout do not count. */
export function fitsBudget({ fn, holder }: Plan, edits: readonly Edit[]): boolean {
  const { text } = fn.getSourceFile();
  const start = ts.getNameOfDeclaration(holder)?.getStart() ?? fn.parameters.pos;
  const budget = TIMES_OWN_LENGTH * lengthOf(text.slice(start, fn.body.pos)) + SPARE_CHARACTERS;
  const added = edits.reduce((sum, edit) => sum + lengthOf(edit.text) - lengthOf(text.slice(edit.start, edit.end)), 0);
  return added <= budget;
}

function lengthOf(code: string): number {
  return code.replace(/\/\*[^]*?\*\/|\/\/.*/g, "").replace(/\s+/g, " ").length;
}

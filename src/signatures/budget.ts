import ts from "typescript";
import type { Plan } from "./plan.js";
import type { Edit } from "./writing/type-text.js";

/** Counting the original signature, which overloads repeat. */
export const MAX_SIGNATURES = 4;
const TIMES_OWN_LENGTH = 3;
const SPARE_CHARACTERS = 300;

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

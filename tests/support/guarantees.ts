import { guaranteeFor } from "../../src/analysis/guarantees.js";
import { holderOf } from "../../src/program/functions/callees.js";
import { inputsFor, keysOf } from "../../src/program/functions/keys.js";
import { outputsOf } from "../../src/program/functions/outputs.js";
import { findAll, isImplementation } from "../../src/program/syntax/nodes.js";
import * as Kind from "../../src/program/types/kinds.js";
import { createProgram, ROOT } from "./program.js";

export function functionNamed(program, name) {
  const functions = findAll(program.getSourceFile(`${ROOT}/file.ts`), isImplementation);
  return functions.find((fn) => holderOf(fn)?.name?.getText() === name);
}

const ABSENT = { [Kind.UNDEFINED]: "undefined", [Kind.NULL]: "null", [Kind.NULLISH]: "nullish" };

/** What the last output of `f` holds in each state of its last key, on first: "present, undefined". */
export function guaranteesOfF(files, options) {
  const program = createProgram(files, options);
  const fn = functionNamed(program, "f");
  const key = keysOf(program, fn).at(-1);
  const output = outputsOf(program, fn).at(-1);
  return key.states
    .map((state) => guaranteeFor(program, fn, inputsFor([[key, [state]]]), output.place))
    .map((guarantee) => (guarantee?.is === "absent" ? ABSENT[guarantee.kinds] : (guarantee?.is ?? "unknown")))
    .join(", ");
}

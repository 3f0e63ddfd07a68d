import { boxLiteral, value } from "./expressions.js";
import { generateKeys, parameterList, RESULT_TYPES } from "./signatures.js";
import { returnStatement, statements } from "./statements.js";
import { Tape } from "./tape.js";

/** One to three functions that may call each other and themselves. */
export function generateModule(numbers) {
  const tape = new Tape(numbers);
  const common = generateKeys(tape);
  const functions = ["f", "g", "h"].slice(0, 1 + tape.below(3)).map((name) => {
    const isPromised = tape.oneIn(5);
    return {
      name,
      inputs: tape.oneIn(4) ? generateKeys(tape) : common,
      form: tape.pick(["whole", "whole", "property", "element"]),
      isPromised,
      isAsync: isPromised && !tape.oneIn(4),
    };
  });
  return { functions, text: functions.map((fn) => generateFunction(tape, fn, functions)).join("\n") };
}

function generateFunction(tape, fn, functions) {
  let id = 0;
  // Most functions call only later ones, or few would ever return.
  const siblings = tape.oneIn(3) ? functions : functions.slice(functions.indexOf(fn) + 1);
  const scope = { ...fn, tape, siblings, constants: [], jumps: [], depth: 2, newId: () => id++ };
  const inner = { ...scope, depth: 1 };
  const start = [
    'let x«: Val», y«: Val» = thing(), o«: Box» = {}, p«: Box» = { d: thing() }, t«: Pair» = ["first", undefined];',
    tape.oneIn(3) ? `x = ${value(inner)};` : "",
    tape.oneIn(3) ? `o = ${boxLiteral(inner)};` : "",
  ];
  const body = statements(scope, tape.below(5), returnStatement);
  const type = fn.isPromised ? `Promise<${RESULT_TYPES[fn.form]}>` : RESULT_TYPES[fn.form];
  const head = `${fn.isAsync ? "async " : ""}function ${fn.name}(${parameterList(fn.inputs)})«: ${type}»`;
  return `${head} {‹tick();›\n  ${start.join(" ")}\n  ${body}\n}`;
}

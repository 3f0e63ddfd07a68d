import { Tape } from "../tape.js";
import { callerBody } from "./callers.js";
import { boxLiteral, value } from "./expressions.js";
import { generateOverloads } from "./overloads.js";
import { keyedReturn, returnTypeOf } from "./results.js";
import { generateKeys, parameterList } from "./signatures.js";
import { forExpression, returnStatement, statements } from "./statements.js";
import { closures } from "./topics/closures.js";
import { contexts } from "./topics/contexts.js";
import { entries } from "./topics/entries.js";
import { memos } from "./topics/memos.js";
import { UNIONS, unions } from "./topics/unions.js";
import { voids } from "./topics/voids.js";

/**
 * A topic adds constructs that only matter when several of them meet, so a module has one topic at most. It may bring
 * `declarations`, `locals`, a `form` of result, its usual `ending`, and more choices for each kind of code.
 */
const TOPICS = [{}, {}, {}, {}, {}, {}, closures, contexts, contexts, entries, memos, unions, voids];

/** One to three functions that may call each other and themselves. */
export function moduleOfBodies(numbers) {
  const tape = new Tape(numbers);
  const outline = generateOutline(tape, TOPICS, 3);
  return write(tape, outline, { maxStatements: 4, isKeyed: () => !!outline.topic.ending && tape.oneIn(2) });
}

/** Functions of which the first has overloads. */
export function moduleWithOverloads(numbers) {
  const tape = new Tape(numbers);
  const outline = generateOutline(
    tape,
    TOPICS.filter((topic) => topic !== unions),
    2,
  );
  const [first] = outline.functions;
  first.overloads = generateOverloads(tape, first);
  return write(tape, outline, { maxStatements: 3, isKeyed: () => !tape.oneIn(4) });
}

/** Functions of which the first may have overloads, and a caller of it. */
export function moduleWithCaller(numbers) {
  const tape = new Tape(numbers);
  const outline = generateOutline(tape, [...TOPICS, unions], 2);
  const [callee] = outline.functions;
  if (callee.form !== "union" && tape.oneIn(4)) callee.overloads = generateOverloads(tape, callee);
  const { inputs, isPromised } = callee;
  const caller = { name: "caller", inputs, isPromised };
  const text = `${isPromised ? "async " : ""}function caller(${parameterList(inputs)}) {\n  ${callerBody(tape, callee)}\n}`;
  const module = write(tape, outline, { maxStatements: 1, isKeyed: () => !tape.oneIn(8) });
  return { ...module, functions: [...module.functions, caller], text: `${module.text}\n${text}` };
}

function generateOutline(tape, topics, maxFunctions) {
  const topic = tape.pick(topics);
  const common = generateKeys(tape);
  const shapes = tape.pick(UNIONS);
  const functions = ["f", "g", "h"].slice(0, 1 + tape.below(maxFunctions)).map((name) => {
    const isPromised = tape.oneIn(5);
    return {
      name,
      inputs: tape.oneIn(4) ? generateKeys(tape) : common,
      form: topic.form ?? tape.pick(["whole", "whole", "property", "element"]),
      shapes,
      isPromised,
      isAsync: isPromised && !tape.oneIn(4),
      mayBeVoid: topic.mayBeVoid,
      overloads: [],
    };
  });
  return { topic, functions };
}

function write(tape, { topic, functions }, style) {
  const texts = [
    topic.declarations?.(tape),
    ...functions.map((fn) => writeFunction(tape, fn, functions, topic, style)),
  ];
  return { functions, topic: topic.name, remembers: !!topic.remembers, text: texts.filter(Boolean).join("\n") };
}

function writeFunction(tape, fn, functions, topic, { maxStatements, isKeyed }) {
  let id = 0;
  // Most functions call only later ones, or few would ever return.
  const siblings = tape.oneIn(3) ? functions : functions.slice(functions.indexOf(fn) + 1);
  const scope = { ...fn, tape, topic, siblings, constants: [], jumps: [], depth: 2, newId: () => id++ };
  const inner = { ...scope, depth: 1 };
  const ending = isKeyed() ? (own) => (topic.ending ?? keyedReturn)(forExpression(own)) : returnStatement;
  const start = [
    'let x«: Val», y«: Val» = thing(), o«: Box» = {}, p«: Box» = { d: thing() }, t«: Pair» = ["first", undefined];',
    topic.locals?.(inner) ?? "",
    tape.oneIn(3) ? `x = ${value(inner)};` : "",
    tape.oneIn(3) ? `o = ${boxLiteral(inner)};` : "",
  ];
  const body = statements(scope, tape.below(maxStatements + 1), ending);
  const overloads = fn.overloads.map(({ text }) => `«function ${fn.name}${text};»\n`).join("");
  const head = `${fn.isAsync ? "async " : ""}function ${fn.name}(${parameterList(fn.inputs)})«: ${returnTypeOf(fn)}»`;
  return `${overloads}${head} {‹tick();›\n  ${start.join(" ")}\n  ${body}\n}`;
}

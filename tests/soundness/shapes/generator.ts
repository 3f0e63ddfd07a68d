import { Tape } from "../tape.js";
import { EXPRESSIONS, FAMILIES, LOCALS, RESULTS } from "./vocabulary.js";

const LEFT_OUT = { type: "undefined", values: ["undefined"] };
const typeOf = (parts) => parts.map(({ type }) => type).join(" | ");
export const valuesOf = (parts) => [...new Set(parts.flatMap(({ values }) => values))];

function someOf(tape, items) {
  const first = tape.pick(items);
  return items.filter((item) => item === first || tape.oneIn(5));
}

function generateParameter(tape, name, isOptional) {
  const family = tape.pick(FAMILIES);
  const fallback = isOptional && tape.oneIn(3) ? tape.pick(valuesOf(family.parts)) : undefined;
  const parts = isOptional ? [...family.parts, LEFT_OUT] : family.parts;
  const declared = tape.pick([typeOf(family.parts), typeOf(family.parts), typeOf(family.parts), "any"]);
  const text = fallback ? `${name}«: ${declared}» = ${fallback}` : `${name}«${isOptional ? "?" : ""}: ${declared}»`;
  return { ...family, name, parts, isOptional, text };
}

function generateBody(tape, parameters, takesRest) {
  const on = (templates) => {
    const parameter = tape.pick(parameters);
    return tape.pick(templates(parameter)).replace(/\$(?!\{)/g, parameter.name);
  };
  let id = 0;
  const test = () =>
    tape.weighted([
      [12, () => on(({ tests }) => tests)],
      [2, () => "coin()"],
      [2, () => on(() => ["lucky()", "!find()", "!findUnless($)"])],
      [1, () => `${takesRest ? "all" : "arguments"}.length ${tape.pick(["> 1", "=== 1", "< 1"])}`],
      [2, () => `(${test()}) ${tape.pick(["&&", "||"])} (${test()})`],
    ]);
  const result = () => `(${on(() => EXPRESSIONS)})`;
  const kept = (name) => `const ${name} = ${test()}; if (${name}) return ${result()}« as any»;`;
  const switched = () => {
    const [subject, ...constants] = tape.pick([
      ["$", "a", "b", "text"],
      ["$?.kind", "circle", "square"],
    ]);
    const cases = someOf(tape, constants).map((constant) => `case "${constant}": ${ending(0)}`);
    return `switch (${on(() => [subject])}) { ${cases.join(" ")} }`;
  };
  const ending = (depth) =>
    tape.weighted([
      [3 - depth, () => `return ${result()}« as any»;`],
      [2, () => `return (${test()} ? ${result()} : ${result()})« as any»;`],
      [1, () => `return ${on(() => ["find()", "findUnless($)"])};`],
      [1, () => `{ let found«: any» = ${result()}; if (${test()}) found = ${result()}; return found; }`],
      [depth * 3, () => `if (${test()}) { ${ending(depth - 1)} } ${ending(depth - 1)}`],
      [depth, () => `${kept(`is${id++}`)} ${ending(depth - 1)}`],
      [depth && 1, () => `for (let i = 0; i < ${on(() => ["$"])}?.length; i++) { ${ending(0)} } ${ending(depth - 1)}`],
      [
        depth,
        () =>
          `if (${test()}) { ${on(() => ["ignore($)", "ignore($)", "ignore(find())", "refuse()"])}; } ${ending(depth - 1)}`,
      ],
      [depth, () => `${switched()} ${ending(depth - 1)}`],
      [
        depth && 1,
        () => `for (let i = ${on(() => ["$"])}?.length - 1; i >= 0; i--) { ${ending(0)} } ${ending(depth - 1)}`,
      ],
      [depth, () => `if (${test()}) throw new Error(); ${ending(depth - 1)}`],
      [depth && 1, () => `if (${test()}) ${on(() => ["demandText($)"])}; ${ending(depth - 1)}`],
    ]);
  const code = ending(2);
  const locals = Object.entries(LOCALS).filter(([name]) => code.includes(name));
  return [...locals.map(([, declaration]) => declaration), code].join(" ");
}

function parameterList(parameters, allowed) {
  const isLeftOut = (parts) => parts.length === 1 && parts[0] === LEFT_OUT;
  const written = parameters.map(({ name }, index) => {
    const rest = allowed.slice(index);
    if (rest.every(isLeftOut)) return "";
    const isOptional = rest.every((parts) => parts.includes(LEFT_OUT));
    return `${name}${isOptional ? "?" : ""}: ${typeOf(allowed[index].filter((part) => !isOptional || part !== LEFT_OUT)) || "undefined"}`;
  });
  return written.filter(Boolean).join(", ");
}

/** Each signature has `cases`: the parts of each parameter that a case is for. `write` spells it, given their results. */
function overloads(tape, parameters) {
  return Array.from({ length: 2 + tape.below(3) }, () => {
    const allowed = parameters.map(({ parts }) => (tape.oneIn(4) ? parts : someOf(tape, parts)));
    return { cases: [allowed], write: ([result]) => `(${parameterList(parameters, allowed)}): ${result}` };
  });
}

/** A conditional or indexed type on the last parameter. Left out, that has the default of its type parameter. */
function dependent(tape, parameters) {
  const { name, parts, isOptional, isKey } = parameters.at(-1);
  const before = parameters.slice(0, -1);
  const given = parts.filter((part) => part !== LEFT_OUT);
  const fallback = isOptional ? tape.pick(given) : undefined;
  // A part that holds another is in no one branch, as `string` is not for `T extends "a"`.
  const exact = given.map((part, index) => ({
    values: part.values.filter((value) => !valuesOf(given.slice(0, index)).includes(value)),
  }));
  const cases = exact.map((part, index) => [
    ...before.map((each) => each.parts),
    given[index] === fallback ? [part, LEFT_OUT] : [part],
  ]);
  const leading = before.map((each) => `${each.name}: ${typeOf(each.parts)}, `).join("");
  const head = `<T extends ${typeOf(given)}${fallback ? ` = ${fallback.type}` : ""}>(${leading}${name}${isOptional ? "?" : ""}: T)`;
  const isIndexed = isKey && tape.oneIn(2);
  const keyOf = ({ type }) => (type.startsWith('"') ? type : `[${type}]`);
  const write = (results) =>
    isIndexed
      ? `${head}: { ${given.map((part, index) => `${keyOf(part)}: ${results[index]}`).join("; ")} }[T]`
      : `${head}: ${given.map((part, index) => (index < given.length - 1 ? `T extends ${part.type} ? ${results[index]} : ` : results[index])).join("")}`;
  return [{ cases, write, required: before.length }];
}

/** A function whose signatures are told apart by literals, options, types and counts. Their results are chosen later. */
export function functionWithShapes(numbers) {
  const tape = new Tape(numbers);
  const optionality = tape.pick([[false], [true], [false, true], [false, false], [true, true]]);
  const parameters = optionality.map((isOptional, index) => generateParameter(tape, "ab"[index], isOptional));
  const takesRest = tape.oneIn(10);
  const body = generateBody(tape, parameters, takesRest);
  const head = takesRest ? "...all«: any[]»" : parameters.map(({ text }) => text).join(", ");
  const start = takesRest ? `const [${parameters.map(({ name }) => name).join(", ")}] = all; ` : "";
  const declared = tape.oneIn(3) ? "any" : Object.keys(RESULTS).slice(0, -4).join(" | ");
  const passed = parameters.map(({ parts }) => (tape.oneIn(2) ? parts : someOf(tape, parts)));
  const names = parameters.map(({ name }) => name).join(", ");
  return {
    tape,
    parameters,
    signatures: tape.oneIn(4) ? dependent(tape, parameters) : overloads(tape, parameters),
    implementation: `function f(${head})«: ${declared}» { ${start}${body} }`,
    passed,
    caller: `function caller(${parameters.map(({ name }, index) => `${name}: ${typeOf(passed[index])}`).join(", ")}) { return f(${names}); }`,
  };
}

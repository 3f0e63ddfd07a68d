import { call, condition, deeper, keyTest, unlikeParameters, value } from "../expressions.js";
import { returnOf } from "../statements.js";

/** What a helper does to a context. Most leave `map` alone, or nothing could be known of a context that was handed on. */
function change(tape) {
  const output = tape.pick(["undefined", "thing()"]);
  return tape.weighted([
    [12, () => 'context.code += "x";'],
    [1, () => `context.map = ${output};`],
    [1, () => "delete context.map;"],
    [1, () => `Object.assign(context, { map: ${output} });`],
    [1, () => `Reflect.set(context, "map", ${output});`],
    [
      1,
      () => `const name«: "map" | "code"» = coin() ? "map" : "code"; if (name !== "code") context[name] = ${output};`,
    ],
    [1, () => `const view«: { map?: Val }» = context; view.map = ${output};`],
    [1, () => `[context.map] = [${output}];`],
  ]);
}

function context(scope) {
  if (scope.depth <= 0) return "c";
  const { tape } = scope;
  const inner = deeper(scope);
  return tape.weighted([
    [8, () => "c"],
    [3, () => `{ code: "", map: ${value(inner)} }`],
    [2, () => `contextOf(${value(inner)})`],
    [2, () => `(${condition(inner)} ? ${unlikeParameters(context(inner))} : ${context(inner)})`],
    [1, () => `emit(${context(inner)})`],
    [1, () => `(cached = ${context(inner)})`],
    [1, () => `(cached ?? ${context(inner)})`],
    [3, () => call(inner, "context") ?? "c"],
  ]);
}

/** A statement that lets other code at the context in a variable. */
export function handOn({ tape }, name) {
  return tape.pick([
    `emit(${name});`,
    `emit(${name});`,
    `registry.push(${name});`,
    `cached = ${name};`,
    `registry.push(${name}); sweep();`,
    `[${name}].forEach(emit);`,
    "sweep();",
  ]);
}

function cacheHit(scope, test) {
  const checks = [`(!(${test}) || cached.map)`, `(!(${test}) || cached.map !== undefined)`, "coin()"];
  return `if (cached && ${scope.tape.pick(checks)}) { ${scope.tape.oneIn(4) ? "sweep();" : ""} ${returnOf(scope, "cached")} }`;
}

function builder(scope, test) {
  const { tape } = scope;
  const output = `${test} ? thing() : undefined`;
  const made = tape.pick([
    `const built«: Context» = { code: "", map: ${output} };`,
    `const built = contextOf(${output});`,
    `const built«: Context» = { code: "" }; if (${test}) built.map = thing();`,
  ]);
  const isCached = tape.oneIn(3);
  const result = tape.pick(["built", "built", "{ code: built.code, map: built.map }", "{ ...built }"]);
  return `${isCached ? cacheHit(scope, test) : ""} ${made} ${isCached ? "cached = built;" : ""} ${handOn(scope, "built")} ${returnOf(scope, result)}`;
}

/** Objects that are built, handed on and cached, in modules where other code may or may not write their `map`. */
export const contexts = {
  name: "contexts",
  form: "context",
  remembers: true,
  declarations: (tape) => `let cached«: Context | undefined»; const registry«: Context[]» = [];
function contextOf(map«: Val»)«: Context» { return { code: "", map }; }
function emit(context«: Context»)«: Context» { ${change(tape)} return context; }
function sweep()«: void» { for (const context of cached ? [cached, ...registry] : registry) { ${change(tape)} } }`,
  locals: (scope) => `const c«: Context» = { code: "", map: ${keyTest(scope)} ? thing() : undefined };`,
  result: context,
  leaf: ({ tape }) => tape.pick(["c.map", "cached?.map"]),
  effect: (scope) => (scope.tape.oneIn(5) ? `c.map = ${value(scope)};` : handOn(scope, "c")),
  statement: (scope) => (scope.tape.oneIn(3) ? cacheHit(scope, keyTest(scope)) : handOn(scope, "c")),
  ending: (scope) => builder(scope, keyTest(scope)),
};

import { call, condition, deeper, keyTest, unlikeParameters } from "../expressions.js";
import { returnOf } from "../statements.js";

/**
 * A `Summary` may have a `total` too, and is then also a `Page`. It is not spread as one, since the analysis
 * assumes that a spread copies only the properties that its type declares.
 */
const EXPRESSIONS = {
  "Thing[]": ["things()", "[thing()]", "[]"],
  Page: ["page()", "{ items: [], total: 1 }", "{ ...summary(), total: 1 }"],
  Summary: ["{ items: [] }", "summary()", "{ ...{ items: things() } }", "counted({ items: [] })"],
  string: ["text()", '"text"'],
  undefined: ["undefined"],
};

export const UNIONS = [
  ["Thing[]", "Page"],
  ["Thing[]", "Page", "string", "undefined"],
  ["Summary", "Page", "string"],
];

const member = ({ tape, shapes }) => tape.pick(EXPRESSIONS[tape.pick(shapes)]);

function shape(scope) {
  if (scope.depth <= 0) return member(scope);
  const { tape, shapes } = scope;
  const inner = deeper(scope);
  const mixed = () => `either«<${shapes.join(" | ")}>»(${member(scope)}, ${member(scope)})`;
  return tape.weighted([
    [8, () => member(scope)],
    [4, () => "s"],
    [5, () => `(${condition(inner)} ? ${unlikeParameters(shape(inner))} : ${shape(inner)})`],
    [1, () => `(${shape(inner)} || ${shape(inner)})`],
    [1, () => `identity(${shape(inner)})`],
    [1, mixed],
    [1, () => `(${mixed()}« as ${tape.pick(shapes)}»)`],
    [3, () => call(inner, "union") ?? "s"],
  ]);
}

/** Results with several shapes, of which a key selects some. */
export const unions = {
  name: "unions",
  form: "union",
  declarations: () =>
    "function counted(plain«: Summary»)«: Summary» { Object.assign(plain, { total: 1 }); return plain; }",
  locals: (scope) => `let s«: ${scope.shapes.join(" | ")}» = ${member(scope)};`,
  result: shape,
  effect: (scope) => (scope.tape.oneIn(4) ? `maybeRun(() => { s = ${member(scope)}; });` : `s = ${shape(scope)};`),
  ending(scope) {
    const [test, on, off] = [keyTest(scope), shape({ ...scope, depth: scope.tape.below(2) }), member(scope)];
    return scope.tape.pick([
      returnOf(scope, `(${test} ? ${unlikeParameters(on)} : ${off})`),
      `if (${test}) ${returnOf(scope, on)} ${returnOf(scope, off)}`,
      `if (${test}) s = ${on}; ${returnOf(scope, "s")}`,
    ]);
  },
};

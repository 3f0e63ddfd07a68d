import { keyTest } from "../expressions.js";
import { FORMS } from "../results.js";
import { returnOf, statement } from "../statements.js";

/** Makes a closure that writes `target`, on one side of a test of a key, and perhaps runs it. */
function guardedWriter(scope, target) {
  const { tape } = scope;
  const test = tape.oneIn(4) ? `!(${keyTest(scope)})` : keyTest(scope);
  const body = `{ ${target} = ${tape.pick(["thing()", "thing()", "undefined"])}; }`;
  const name = `write${scope.newId()}`;
  return tape.pick([
    `if (${test}) maybeRun(() => ${body});`,
    `if (${test}) defer(() => ${body});`,
    `if (${test}) pending = () => ${body};`,
    `if (${test}) things().forEach(() => ${body});`,
    `{ const ${name} = ${test} ? () => ${body} : undefined; ${name}?.(); }`,
    `{ if (coin()) ${name}(); if (${test}) defer(${name}); function ${name}() ${body} }`,
    `for (const item of things()) { pending?.(); if (${test}) pending = () => ${body}; }`,
  ]);
}

const runWriters = ({ tape }) => tape.pick(["disturb();", "pending?.();"]);

/** Closures that are made only in some states of a key, and so cannot write in the others. */
export const closures = {
  name: "closures",
  locals: () => "let pending«: (() => void) | undefined», z«: Val»;",
  leaf: () => "z",
  effect: runWriters,
  statement: (scope) => guardedWriter(scope, scope.tape.pick(["x", "y", "z", "o.d"])),
  ending(scope) {
    const { tape, form } = scope;
    const between = tape.pick([
      () => "",
      () => "z = undefined;",
      () => "z = thing();",
      () => statement({ ...scope, depth: 1 }),
    ]);
    return `${guardedWriter(scope, "z")} ${between()} ${runWriters(scope)} ${returnOf(scope, FORMS[form].holding("z"))}`;
  },
};

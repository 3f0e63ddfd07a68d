import { disguises, generateArguments, propertyWrites } from "./arguments.js";
import { FORMS } from "./results.js";
import { handOn } from "./topics/contexts.js";

const perhaps = (tape, odds, options) => (options.length > 0 && tape.oneIn(odds) ? tape.pick(options) : "");

/** Code that counts on the output of `result`, or on `result` itself where there is no `access` to make. */
function use({ tape, callee }, result, access) {
  const output = result + access;
  if (callee.form === "union") return `void (${output}« as ${tape.pick(callee.shapes)}»);`;
  return tape.weighted([
    [8, () => `consume(${output}«!»);`],
    [2, () => `consume(${output}« as Present»);`],
    [2, () => `consume(${output}?.toString());`],
    [1, () => `if (${output}) consume(${output}.toString());`],
    [!!access && 1, () => `void (${result}« as ${FORMS[callee.form].typeHolding("Present")}»);`],
  ]);
}

function guarded(tape, tests, code) {
  if (tests.length === 0 || !tape.oneIn(3)) return code;
  const test = tape.pick(tests);
  return tape.pick([
    `if (${test}) { ${code} }`,
    `if (${test}) return; ${code}`,
    `ensure(${test}); ${code}`,
    `validate(${test}); ${code}`,
  ]);
}

/** What may happen to the object in `name` between the call and the use, harmless or not. */
function changesOfResult(scope, name) {
  const { tape, callee } = scope;
  const { access } = FORMS[callee.form];
  if (!access) return [];
  const helpers = {
    property: () => [
      ...["scramble", "clearD", "ensureFilled", "readD"].map((helper) => `${helper}(${name});`),
      `keep(${name}); disturb();`,
      "disturb();",
      `delete ${name}.d;`,
      `${name}.e = thing();`,
    ],
    element: () => [`${name}.reverse();`, `${name}[0] = thing();`],
    context: () => Array.from({ length: 8 }, () => handOn(scope, name)),
  };
  return [...propertyWrites(scope, name, access, tape.pick(["thing()", "undefined"])), ...helpers[callee.form]()];
}

/** The use of a result that is kept in a variable, with a change that may come before it in the text or only in time. */
function laterUse(scope, { name, access, changes, tests }) {
  const { tape } = scope;
  const change = perhaps(tape, 2, changes);
  const used = () => guarded(tape, [...tests, name + access], use(scope, name, access));
  return tape.weighted([
    [8, () => `${change} ${used()}`],
    [1, () => `${used()} ${change}`],
    [2, () => `for (let pass = 0; pass < 2; pass++) { ${used()} ${perhaps(tape, 1, changes)} }`],
    [2, () => `{ const finish = () => { ${used()} }; ${perhaps(tape, 1, changes)} finish(); }`],
    [2, () => `{ const copy = ${name}; ${change} ${use(scope, "copy", access)} }`],
  ]);
}

function callAndUse(scope, { text, changes, tests }) {
  const { tape, callee } = scope;
  const { access, holding } = FORMS[callee.form];
  const name = `r${scope.newId()}`;
  const started = `${callee.name}(${text})`;
  const call = callee.isPromised ? `(await ${started})` : started;
  const ofResult = (more = []) =>
    laterUse(scope, {
      name,
      access,
      tests,
      changes: [...changesOfResult(scope, name), ...changes.slice(0, 2), `${call};`, ...more],
    });
  const ofOutput = () => laterUse(scope, { name, access: "", tests, changes });
  const pattern = { property: `{ d: ${name} }`, element: `[, ${name}]`, context: `{ map: ${name} }` }[callee.form];
  return tape.weighted([
    [5, () => use(scope, call, access)],
    [8, () => `const ${name} = ${call}; ${ofResult()}`],
    [
      !!holding && 1,
      () =>
        `let ${name}«: ${FORMS[callee.form].type}» = ${call}; ${ofResult(disguises(scope, `${name} = ${holding("perhaps()")};`))}`,
    ],
    [!!access && 1, () => `const ${name} = ${call}${access}; ${ofOutput()}`],
    [!!pattern && 2, () => `const ${pattern} = ${call}; ${ofOutput()}`],
    [callee.isPromised && 4, () => `await ${started}.then(async (${name}) => { ${ofResult()} });`],
    [
      callee.isPromised && 4,
      () =>
        `const ${name}p = ‹handled(›${started}‹)›; ${perhaps(tape, 1, changes)} const ${name} = await ${name}p; ${ofResult()}`,
    ],
  ]);
}

function scenario(scope) {
  const { tape } = scope;
  const passed = generateArguments(scope);
  const change = () => perhaps(tape, 3, passed.changes);
  const once = () => `${change()} ${callAndUse(scope, passed)}`;
  // The second call sees what the first one did to the options, and a guard goes stale by a change behind it.
  const calls = tape.oneIn(5) ? `${once()} ${once()}` : once();
  const repeated = tape.oneIn(8) ? `for (let round = 0; round < 2; round++) { ${calls} ${change()} }` : calls;
  return `{ ${passed.setup} ${change()} ${guarded(tape, passed.tests, repeated)} }`;
}

/** The body of a function that calls `callee` and counts on its output. */
export function callerBody(tape, callee) {
  let id = 0;
  const scope = { tape, callee, inputs: callee.inputs, newId: () => id++ };
  return Array.from({ length: 1 + tape.below(3) }, () => scenario(scope)).join("\n  ");
}

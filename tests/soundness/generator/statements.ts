import { anyKey, assignment, box, boxLiteral, condition, deeper, pair } from "./expressions.js";
import { place, promise, reference, value } from "./expressions.js";

const EXPRESSION_DEPTH = 2;

export const forExpression = (scope) => ({ ...scope, depth: EXPRESSION_DEPTH });

export function returnStatement(scope) {
  const { tape, form, isPromised, topic } = scope;
  const inner = forExpression(scope);
  if (isPromised && form === "whole" && tape.oneIn(3)) return `return ‹handled(›${promise(inner)}‹)›;`;
  return returnOf(scope, ({ whole: value, property: box, element: pair }[form] ?? topic.result)(inner));
}

export function returnOf({ isPromised, isAsync, mayBeVoid }, result) {
  if (isPromised && !isAsync) return `return Promise.resolve(${result});`;
  return mayBeVoid && result === "undefined" ? "return;" : `return ${result};`;
}

/** Some statements and then `last`, all of which see the constants that earlier ones declare. */
export function statements(scope, count, last = () => "") {
  const own = { ...scope, constants: [...scope.constants] };
  const lines = Array.from({ length: count }, () => (scope.tape.oneIn(5) ? declaration(own) : statement(own)));
  return [...lines, last(own)].join(" ");
}

function block(scope, prefix = "") {
  const { tape } = scope;
  return `{ ${prefix}${statements(scope, tape.pick([1, 1, 0, 2]), (own) => (tape.oneIn(3) ? jump(own) : ""))} }`;
}

function declaration(scope) {
  const { tape } = scope;
  const inner = forExpression(scope);
  const name = `c${scope.newId()}`;
  const [text, use = name] = tape.weighted([
    [4, () => [`const ${name} = ${value(inner)};`]],
    [4, () => [`const ${name} = ${condition(inner)};`]],
    [1, () => [`var ${name} = ${value(inner)};`]],
    [2, () => [`const { d: ${name}${tape.oneIn(2) ? ` = ${value(inner)}` : ""} } = ${box(inner)};`]],
    [1, () => [`const [, ${name}${tape.oneIn(2) ? ` = ${value(inner)}` : ""}] = ${pair(inner)};`]],
    [1, () => [`const [${name}] = things();`]],
    [1, () => [`const { e: ${name}e, ...${name} } = ${box(inner)};`, `${name}.d`]],
    [1, () => [`const ${name} = { inner: ${box(inner)} };`, `${name}.inner.d`]],
    [1, () => [`const ${name} = ${boxLiteral(inner)};`, `${name}.d`]],
    [2, () => [`const ${name} = () => ${value({ ...inner, isAsync: false })};`, `${name}()`]],
    [1, () => [`function ${name}() { return ${value({ ...inner, isAsync: false })}; }`, `${name}()`]],
    [scope.isAsync && 2, () => pendingPromise(inner, name)],
  ]);
  scope.constants.push(use);
  return text;
}

function pendingPromise(scope, name) {
  const start = `const ${name}p = ‹handled(›${promise(scope)}‹)›;`;
  return [`${start} ${effect(scope)} const ${name} = await ${name}p;`];
}

function jump(scope) {
  const { tape, jumps } = scope;
  return tape.weighted([
    [6, () => returnStatement(scope)],
    [jumps.length > 0 && 8, () => tape.pick(jumps)],
    [1, () => tape.pick(["throw new Error();", "raise();", "refuse();"])],
  ]);
}

export function effect(scope) {
  const { tape } = scope;
  const inner = forExpression(scope);
  const object = () => tape.pick(["o", "o", "p"]);
  const key = anyKey(scope);
  return tape.weighted([
    [16, () => `${assignment(inner)};`],
    [4, () => `${object()} = ${box(inner)};`],
    [1, () => `t = ${pair(inner)};`],
    [1, () => `(${box(inner)}).d = ${value(inner)};`],
    [1, () => `${object()}.d = ${box(inner)}.e;`],
    [2, () => `${key.reference} ${tape.pick(["=", "??=", "||="])} ${tape.pick(key.assignable)};`],
    [1, () => `delete ${object()}.d;`],
    [1, () => `${object()}[coin() ? "d" : "e"] = ${value(inner)};`],
    [1, () => tape.pick(["[x, y] = [y, x];", "[o, p] = [p, o];", "t.reverse();", "[, x] = t;"])],
    [1, () => `({ d: ${place(scope)} = ${value(inner)} } = ${box(inner)});`],
    [3, () => `${tape.pick(["scramble", "keep", "readD", "clearD", "ensureFilled"])}(${object()});`],
    [1, () => `Object.assign(${object()}, ${box(inner)});`],
    [2, () => tape.pick(["disturb();", "risky();"])],
    [1, () => `maybeRun(() => { ${assignment({ ...inner, isAsync: false })}; });`],
    [3, () => `maybeRun(() => { ${tape.pick(["x", "y", "o.d"])} = ${tape.pick(["thing()", "undefined"])}; });`],
    [1, () => `maybeRun(() => { ${key.reference} = ${tape.pick(key.assignable)}; });`],
    [1, () => `ensure(${condition(inner)});`],
    [1, () => `ensureDefined(${reference(scope)});`],
    [1, () => `${condition(inner)} && (${assignment(inner)});`],
    [scope.topic.effect ? 30 : 0, () => scope.topic.effect(inner)],
  ]);
}

export function statement(scope) {
  if (scope.depth <= 0) return effect(scope);
  const { tape } = scope;
  const inner = deeper(scope);
  const test = () => condition(forExpression(scope));
  return tape.weighted([
    [8, () => effect(scope)],
    [4, () => `if (${test()}) ${jump(scope)}`],
    [4, () => `if (${test()}) ${block(inner)}`],
    [2, () => `if (${test()}) ${block(inner)} else ${tape.oneIn(3) ? `if (${test()}) ` : ""}${block(inner)}`],
    [3, () => loop(inner)],
    [2, () => switchStatement(inner)],
    [2, () => tryStatement(inner)],
    [1, () => labelled(inner, (label) => block({ ...inner, jumps: [...inner.jumps, `break ${label};`] }))],
    [scope.topic.statement ? 12 : 0, () => scope.topic.statement(forExpression(scope))],
  ]);
}

function labelled(scope, body) {
  const label = `l${scope.newId()}`;
  return `${label}: ${body(label)}`;
}

function loop(scope) {
  const { tape } = scope;
  const inner = forExpression(scope);
  const test = () => tape.pick([() => "coin()", () => `${condition(inner)} && coin()`, () => condition(inner)])();
  return labelled(scope, (label) => {
    const jumps = [...scope.jumps, "break;", "continue;", `break ${label};`, `continue ${label};`];
    const body = (...items) => block({ ...scope, jumps, constants: [...scope.constants, ...items] }, "‹tick();›");
    const item = `${label}i`;
    return tape.pick([
      () => `while (${test()}) ${body()}`,
      () => `do ${body()} while (${test()});`,
      () => `for (${assignment(inner)}; ${test()}; ${assignment(inner)}) ${body()}`,
      () => `for (let ${item} = 0; ${item} < 2; ${item}++) ${body(item)}`,
      () => `for (;;) ${body()}`,
      () => `for (const ${item} of ${tape.pick([() => "things()", () => pair(inner), () => "[]"])()}) ${body(item)}`,
      () => `for (const ${item} in ${box(inner)}) ${body(item)}`,
    ])();
  });
}

function switchStatement(scope) {
  const { tape } = scope;
  const inner = forExpression(scope);
  const modes = scope.inputs.keys.filter(({ isMode }) => isMode);
  const [discriminant, label] = tape.pick([
    () => [reference(scope), () => tape.pick(["undefined", "null", "true", "false", '""', "0", "y"])],
    () => [`typeof ${reference(scope)}`, () => tape.pick(['"undefined"', '"object"', '"string"', '"boolean"'])],
    () => ["true", () => condition(inner)],
    () => ["mode()", () => tape.pick(['"a"', '"b"'])],
    ...[...modes, ...modes].map((key) => () => [key.reference, () => tape.pick(key.values)]),
  ])();
  const heads = Array.from({ length: 1 + tape.below(3) }, () => `case ${label()}:`);
  if (tape.oneIn(2)) heads.splice(tape.below(heads.length + 1), 0, "default:");
  const body = () => block({ ...scope, jumps: [...scope.jumps, "break;"] }) + (tape.oneIn(2) ? "" : " break;");
  // Without the `;`, TypeScript takes `case (x = y): { … }` for the start of an arrow function.
  return `switch (${discriminant}) { ${heads.map((head) => `${head}; ${body()}`).join(" ")} }`;
}

function tryStatement(scope) {
  const clauses = scope.tape.pick([["catch"], ["finally"], ["catch", "finally"]]);
  const body = scope.tape.oneIn(3) ? `{ ${returnStatement(scope)} }` : block(scope);
  return `try ${body} ${clauses.map((keyword) => `${keyword} ${block(scope)}`).join(" ")}`;
}

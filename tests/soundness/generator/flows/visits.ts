import { atTop, block, known, newName, typeOf } from "./scope.js";
import { plainly } from "./values.js";

/** A block that does nothing, or sets a trap on the value in `held`. */
function trapFor(scope, held, shape) {
  return block(scope, { isAsync: false, names: [{ name: held, shape }], trapOdds: 2 }, (inner) => {
    inner.between(inner);
    return "";
  });
}

/** Gives `text` to an object, whose method or getter then visits it. */
export function visitInMethod(scope, text, shape, act) {
  const { tape } = scope;
  const [id, name] = [newName(scope, "Keeper"), newName(scope, "each")];
  const top = { ...atTop(scope), names: [{ name: "this.kept", shape }] };
  const using = block(top, { detours: 0 }, (inner) => visit(inner, "this.kept", shape, act));
  const kept = `constructor(«${tape.pick(["private", "public"])} »kept«: ${typeOf(shape)}») {‹ this.kept = kept; ›}`;
  const change = `change() ${trapFor(top, "this.kept", shape)}`;
  const replace = `replace() { ${tape.oneIn(3) ? `this.kept = ${plainly(top, shape, true)};` : ""} }`;
  const [member, uses] = tape.pick([
    [`use() ${using} both() { this.change(); this.use(); }`, ["use()", "use()", "both()"]],
    [`get used()«: number» { ${using} return 0; }`, ["used"]],
  ]);
  scope.kinds.add("method that asserts");
  scope.declarations.push(`class ${id} { ${kept} ${change} ${replace} ${member} }`);
  const before = tape.pick(["", "", "", `${name}.change();`, `${name}.replace();`]);
  return `{ const ${name} = new ${id}(${text}); ${before} void ${name}.${tape.pick(uses)}; }`;
}

/**
 * A statement that gets at the results in `text` and does `act` to each. Uses and writes both come by these ways.
 * `scope.between` may put something between the naming of a value and its use.
 */
export function visit(scope, text, shape, act) {
  const { tape } = scope;
  const [layer, ...item] = shape;
  const name = newName(scope, "each");
  const body = (own, changes = {}, outer = scope) =>
    block(outer, { ...changes, detours: scope.detours - 1 }, (inner) => {
      known(inner, name, own);
      inner.between(inner);
      return visit(inner, name, own, act);
    });
  const as = (kind, make) => () => (scope.kinds.add(kind), make());
  const callback = (own) => `(${name}) => ${body(own, { isAsync: false })}`;
  const helper = (own, more = "", guard = "") => {
    const id = newName(scope, "help");
    const code = body(own, {}, atTop(scope));
    scope.declarations.push(
      `${guard.startsWith("await") ? "async " : ""}function ${id}(${name}«: ${typeOf(own)}»${more}) { ${guard} ${code} }`,
    );
    return id;
  };
  const changeOf = (outer, held) => trapFor(outer, held, shape);
  const waiting = (promise) => `${scope.isAsync ? "await " : "void "}(‹handled(›${promise}‹)›);`;

  const detours = [
    () => `{ const ${name} = ${text}; ${body(shape)} }`,
    as("helper", () => `${helper(shape)}(${text});`),
    as("helper", () => `${helper(shape)}(${text});`),
    as("helper", () => {
      const guard = tape.pick([
        "if (isNeeded)",
        "if (!isNeeded) return;",
        "if (coin()) return;",
        "while (isNeeded && coin())",
        "for (const _ of things())",
        "switch (count()) { case 0: return; }",
        "try { risky(); } catch { return; }",
      ]);
      return `${helper(shape, ", isNeeded«: boolean»", guard)}(${text}, ${tape.pick(["true", "false", "coin()"])});`;
    }),
    () => `${helper(shape)}.call(undefined, ${text});`,
    () => visitInMethod(scope, text, shape, act),
    () => {
      const change = changeOf(scope, name);
      const finish = newName(scope, "finish");
      const later = tape.pick([
        () => `const ${finish} = () => ${body(shape, { isAsync: false })}; ${change} ${finish}();`,
        () => `${helper(shape, ", _«: void»")}(${name}, (() => ${change})());`,
        () => `${helper(shape, ", before«: () => void»", "before();")}(${name}, () => ${change});`,
        () => `${helper(shape, `, twin«: ${typeOf(shape)}»`, changeOf(atTop(scope), "twin"))}(${name}, ${name});`,
        () =>
          `const ${finish} = (‹handled(›${helper(shape, "", "await 0;")}(${name})‹)›); ${change} ${waiting(finish)}`,
      ]);
      return `{ const ${name} = ${text}; ${later()} }`;
    },
    () => `{ const ${name} = ${text}; maybeRun(() => ${body(shape, { isAsync: false })}); }`,
    as("callback of the callee", () => {
      const id = newName(scope, "deliver");
      const type = typeOf(shape);
      const change = () => changeOf(atTop(scope), "given");
      const delivery = tape.pick([
        () => "done(given);",
        () => "done(given);",
        () => `${change()} done(given);`,
        () => `for (const id of ids) { done(given); ${change()} }`,
        () => `done(given); if (coin()) done(${plainly(scope, shape, true)});`,
        () => `done(given); maybeRun(() => { done(${plainly(scope, shape, true)}); });`,
        () => `done(given); done.call(undefined, ${plainly(scope, shape, true)});`,
        () => `done(given); [${plainly(scope, shape, true)}].forEach(done);`,
      ])();
      scope.declarations.push(`function ${id}(given«: ${type}», done«: (given: ${type}) => void») { ${delivery} }`);
      return `${id}(${text}, ${callback(shape)});`;
    }),
  ];
  if (scope.detours > 0 && tape.oneIn(4)) return tape.pick(detours)();
  if (!layer) return act(scope, text);
  const ways = {
    holder: [
      () => visit(scope, `${text}.inner`, item, act),
      () => `{ const { inner: ${name} } = ${text}; ${body(item)} }`,
    ],
    pair: [
      () => visit(scope, `${text}[${tape.below(2)}]`, item, act),
      () => `for (const ${name} of ${text}) ${body(item)}`,
    ],
    list: [
      as("for…of", () => `for (const ${name} of ${text}) ${body(item)}`),
      as("list callback", () => `${text}.${tape.pick(["forEach", "map", "some"])}(${callback(item)});`),
      () => `new Set(${text}).forEach((_, ${name}) => ${body(item, { isAsync: false })});`,
      () => `for (const ${name} of new Set(${text}).${tape.pick(["keys", "values"])}()) ${body(item)}`,
      as("helper", () => `${text}.forEach(${helper(item)});`),
      as("index", () => visit(scope, `${text}[${tape.pick(["0", "1", "count()"])}]`, item, act)),
    ],
    promise: [
      as("then", () => waiting(`${text}.then(${callback(item)})`)),
      as("then", () => waiting(`${text}.then(${helper(item)})`)),
      ...(scope.isAsync ? [as("await", () => visit(scope, `(await ${text})`, item, act))] : []),
    ],
  };
  return tape.pick(ways[layer])();
}

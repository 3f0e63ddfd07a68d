import { argumentList, argumentType, optionsType, untrustedArgument } from "./signatures.js";

// An argument has its `text`, the `setup` that declares it, `changes` that may follow, and `tests` that speak of it.

const plain = (text, tests = []) => ({ text, setup: "", changes: [], tests });

const testsOf = (key, text) => [text, `!${text}`, `${text} !== undefined`, `${text} === ${key.on[0]}`];

/** The ways in which one write can happen. */
export function disguises(scope, write) {
  const name = `change${scope.newId()}`;
  return [
    write,
    write,
    `if (coin()) ${write}`,
    `maybeRun(() => { ${write} });`,
    `{ const ${name} = () => { ${write} }; ${name}(); }`,
    `{ ${name}(); function ${name}() { ${write} } }`,
  ];
}

/** The ways in which a property of the object in `name` can be written, by that name or another. */
export function propertyWrites(scope, name, access, value) {
  const write = (object) => `${object}${access} = ${value};`;
  return [
    ...disguises(scope, write(name)),
    `{ const alias = ${name}; ${write("alias")} }`,
    `{ const holder = { inner: ${name} }; ${write("holder.inner")} }`,
    `{ function change(object«: typeof ${name}») { ${write("object")} } change(${name}); }`,
    `for (const each of [${name}]) ${write("each")}`,
    `[${name}].forEach((each) => { ${write("each")} });`,
    write(`identity(${name})`),
    `Object.assign(${name}, { ${access.replace(/\W/g, "")}: ${value} });`,
  ];
}

function keyArgument(scope, key) {
  const { tape } = scope;
  const name = `a${scope.newId()}`;
  const literal = () => tape.pick(key.values);
  const initial = () => (tape.oneIn(3) ? key.reference : literal());
  const type = argumentType(key);
  const declared = (setup, text, changes) => ({ text, setup, changes, tests: testsOf(key, text) });
  const entry = (kind, value) => `{ kind: "${kind}", value: ${value} }`;
  return tape.weighted([
    [16, () => plain(literal())],
    [4, () => declared("", key.reference, disguises(scope, `${key.reference} = ${tape.pick(key.assignable)};`))],
    [2, () => declared(`const ${name} = ${initial()};`, name, [])],
    [3, () => declared(`let ${name}«: ${type}» = ${initial()};`, name, disguises(scope, `${name} = ${literal()};`))],
    [
      3,
      () =>
        declared(
          `const ${name}«: { value: ${type} }» = { value: ${initial()} };`,
          `${name}.value`,
          propertyWrites(scope, name, ".value", literal()),
        ),
    ],
    [
      1,
      () =>
        declared(
          `const ${name} = new (class { value«: ${type}» = ${initial()}; toggle() { this.value = ${literal()}; } })();`,
          `${name}.value`,
          [`${name}.toggle();`],
        ),
    ],
    [
      1,
      () => ({
        ...plain(`${name}.value`, [`${name}.kind === "given"`, `${name}.kind !== "given"`]),
        setup: `const ${name} = either«<${entry("given", key.payload)} | ${entry("other", type)}>»(${entry("given", key.on[0])}, ${entry("other", literal())});`,
      }),
    ],
    [1, () => plain(`(coin() ? ${literal()} : ${literal()})`)],
    [2, () => plain(untrustedArgument(tape, key))],
  ]);
}

/** The arguments of one call, in a caller that has the same keys as its callee. */
export function generateArguments(scope) {
  const { tape, inputs } = scope;
  const parts = inputs.keys.map((key) => keyArgument(scope, key));
  const direct = {
    text: argumentList(
      inputs,
      parts.map(({ text }) => text),
      tape.oneIn(2),
    ),
    setup: parts.map(({ setup }) => setup).join(" "),
    changes: parts.flatMap(({ changes }) => changes),
    tests: parts.flatMap(({ tests }) => tests),
  };
  if (inputs.style === "positional" || !tape.oneIn(2)) return direct;

  const name = `options${scope.newId()}`;
  const key = tape.pick(inputs.keys);
  const initial = inputs.style === "object" && tape.oneIn(4) ? "options" : direct.text || "{}";
  const text = tape.pick([name, name, name, `{ ...${name} }`]);
  // The inferred type would widen a member of a mode, and leave no room for another value.
  if (tape.oneIn(4))
    return {
      ...direct,
      text,
      setup: `${direct.setup} const ${name} = ${initial}«${initial === "options" ? "" : " as const"}»;`,
    };
  return {
    text,
    setup: `${direct.setup} const ${name}«: ${optionsType(inputs.keys)}» = ${initial};`,
    changes: [
      ...propertyWrites(scope, name, `.${key.name}`, tape.pick(key.values)),
      ...(key.isOptional ? [`delete ${name}.${key.name};`] : []),
    ],
    tests: [...direct.tests, ...testsOf(key, `${name}.${key.name}`)],
  };
}

import { disguises } from "../arguments.js";
import { arrow, atTop, block, constant, isSameShape, known, newName, typeOf } from "./scope.js";
import { perhapsTrap, trapOn, unlike } from "./traps.js";

const MAX_LAYERS = 2;

const returning = (scope, shape, changes = {}) =>
  block(scope, { isAsync: false, ...changes }, (inner) => `return ${flow(inner, shape)};`);

/** A second value in the same place: mostly one like the first, or nothing could be said of the place. */
const another = (scope, shape) => (scope.tape.oneIn(4) ? unlike(scope, shape) : flow({ ...scope, depth: 0 }, shape));

function declare(scope, prefix, write) {
  const name = newName(scope, prefix);
  const text = write(name);
  scope.declarations.push(text);
  return name;
}

function variable(scope, shape, write) {
  const name = newName(scope, "v");
  const text = write(name, `«: ${typeOf(shape)}»`);
  scope.lines.push(text);
  return known(scope, name, shape);
}

const assigning = (scope, name, shape) => block(scope, {}, (inner) => `${name} = ${flow(inner, shape)};`);

/** An object that keeps a value in a field, which other code may change. `more` adds members that use the field. */
export function owner(scope, shape, more?) {
  const { tape } = scope;
  const type = `«: ${typeOf(shape)}»`;
  const top = { ...atTop(scope), names: [...scope.constants] };
  const made = () => `(${arrow(top, "", (inner) => flow(inner, shape))})()`;
  const given = () => (tape.oneIn(4) ? made() : plainly(top, shape));
  const modifier = tape.pick(["private ", "private readonly ", "readonly ", "private ", ""]);
  const name = modifier === "" && tape.oneIn(2) ? "#held" : "held";
  const own = [{ name: `this.${name}`, shape }];
  const first = tape.oneIn(2)
    ? `«${modifier}»${name}${type} = ${given()};`
    : `«${modifier}»${name}${type}; constructor() { this.${name} = ${given()}; }`;
  const replacing = modifier.includes("readonly") ? [] : [`this.${name} = ${plainly(top, shape, true)};`];
  const trap = trapOn(top, own);
  const change = tape.oneIn(3) ? tape.pick([trap, ...replacing]) : "";
  const [member, changing] = tape.pick([
    [`change() { ${change} }`, ".change();"],
    [`set level(level«: number») { ${change} }`, ".level = 1;"],
    [`change = () => { ${change} };`, ".change();"],
  ]);
  const isShown = !more || tape.oneIn(3);
  const isGetter = tape.oneIn(4);
  const reader = isShown ? `${isGetter ? "get read()" : `read()${type}`} { return this.${name}; }` : "";
  const members = `${first} ${member} ${reader} ${more?.({ ...top, names: own }, `this.${name}`) ?? ""}`;
  const base = declare(scope, "Owner", (id) => `class ${id} { ${members} }`);
  const isPublic = name === "held" && !modifier.includes("private");
  const other = () => plainly(top, shape, true);
  const heir = () =>
    tape.pick([`held${type} = ${other()};`, `constructor() { super(); Object.assign(this, { held: ${other()} }); }`]);
  const built =
    isPublic && tape.oneIn(6) ? declare(scope, "Heir", (id) => `class ${id} extends ${base} { ${heir()} }`) : base;
  const instance = newName(scope, "owner");
  scope.lines.push(`const ${instance} = new ${built}(); if (coin()) ${instance}${changing}`);
  if (isPublic && tape.oneIn(4))
    scope.lines.push(
      tape.pick([
        `Object.assign(${instance}, { held: ${other()} });`,
        `{ const view«: { held: ${typeOf(shape)} }» = ${instance}; view.held = ${other()}; }`,
      ]),
    );
  const held = isPublic && tape.oneIn(2) ? `${instance}.held` : `${instance}.read${isGetter ? "" : "()"}`;
  if (isShown && tape.oneIn(4))
    scope.lines.push(trapOn(scope, [{ name: constant({ ...scope, names: [] }, held, shape), shape }]));
  return { instance, held };
}

/** The ways to get a value of any shape from another value, by the name of their kind. */
const FLOWS = {
  wrapper: (scope, shape) => {
    const top = { ...atTop(scope), names: [...scope.constants] };
    const type = `«: ${typeOf(shape)}»`;
    return (
      !scope.isInCallee && [
        () => `${declare(scope, "wrap", (name) => `function ${name}()${type} ${returning(top, shape)}`)}()`,
        () => `${declare(scope, "wrap", (name) => `const ${name} = ()${type} => ${returning(top, shape)};`)}()`,
        () => `${declare(scope, "wrap", (name) => `const ${name} = { get()${type} ${returning(top, shape)} };`)}.get()`,
        () => `(()${type} => ${returning(scope, shape)})()`,
      ]
    );
  },
  "handed back": (scope, shape) => [
    () => `identity«<${typeOf(shape)}>»(${flow(scope, shape)})`,
    () => {
      const type = `«: ${typeOf(shape)}»`;
      const body = block(atTop(scope), { names: [{ name: "given", shape }] }, (inner) => {
        perhapsTrap(inner);
        return "return given;";
      });
      return `${declare(scope, "pass", (name) => `function ${name}(given${type})${type} ${body}`)}(${flow(scope, shape)})`;
    },
  ],
  "result of a callback": (scope, shape) => {
    const type = typeOf(shape);
    const through = (head, call) => {
      const body = block(atTop(scope), { names: [{ name: "made", shape }] }, (inner) => {
        perhapsTrap(inner);
        return "return made;";
      });
      const name = declare(scope, "run", (id) => `function ${id}${head} { const made = ${call(id)}; ${body} }`);
      return `${name}(${arrow(scope, "", (inner) => flow(inner, shape))})`;
    };
    const calls = [
      () => "make()",
      () => "make()",
      (id) => `(coin() ? ${id}(make) : make())`,
      () => `(coin() ? make : () => ${plainly(atTop(scope), shape, true)})()`,
      () => `(make = coin() ? make : () => ${plainly(atTop(scope), shape, true)}, make())`,
    ];
    const plain = `(make«: () => ${type}»)«: ${type}»`;
    return (
      !scope.isInCallee && [
        ...calls.map((call) => () => through(plain, call)),
        () => through(`«<Made extends ${type}>»(make«: () => Made»)«: Made»`, () => "make()"),
      ]
    );
  },
  let: (scope, shape) =>
    [
      (name, type) => `let ${name}${type}; ${assigning(scope, name, shape)}`,
      (name, type) => `let ${name}${type} = ${unlike(scope, shape)}; ${assigning(scope, name, shape)}`,
      (name, type) => `let ${name}${type} = ${another(scope, shape)}; if (coin()) ${assigning(scope, name, shape)}`,
      (name, type) =>
        `let ${name}${type} = ${another(scope, shape)}; try { risky(); ${assigning(scope, name, shape)} } catch {}`,
      (name, type) =>
        `let ${name}${type} = ${another(scope, shape)}; for (const id of ids) ${assigning(scope, name, shape)}`,
      (name, type) =>
        `let ${name}${type} = ${flow(scope, shape)}; ${scope.tape.pick(disguises(scope, `${name} = ${another(scope, shape)};`))}`,
    ].map((write) => () => variable(scope, shape, write)),
  conditional: (scope, shape) => [
    // After a single parenthesis, the compiler may take `({ inner }) : …` for an arrow function.
    () => `(coin() ? ((${flow(scope, shape)})) : ${another(scope, shape)})`,
    () => `((coin() ? ((${another(scope, shape)})) : undefined) ?? ${flow(scope, shape)})`,
  ],
  spread: (scope, shape) =>
    (shape.length === 0 && [
      () => `({ ...${flow(scope, shape)}, rows: 2 })`,
      () => `({ ...${another(scope, shape)}, ...${flow(scope, shape)} })`,
      () => `({ ...${flow(scope, shape)}, ...${another(scope, shape)} })`,
      () => `({ ...(coin() && { stats: thing() }), ...${flow(scope, shape)} })`,
      () => `({ ...${flow(scope, shape)}, get stats() { return thing(); } })`,
      () => `Object.assign({}, ${another(scope, shape)}, ${flow(scope, shape)})`,
      () => `Object.assign(${flow(scope, shape)}, ${another(scope, shape)})`,
    ]) ||
    (shape[0] === "holder" && [() => `({ ...${flow(scope, shape)} })`]),
  rest: (scope, shape) =>
    shape.length === 0 && [
      () => {
        const name = newName(scope, "rest");
        scope.lines.push(`const { rows: ${name}Rows, ...${name} } = ${flow(scope, shape)};`);
        return `({ rows: ${name}Rows, ...${name} })`;
      },
    ],
  field: (scope, shape) => !scope.isInCallee && [() => owner(scope, shape).held],
  "module constant": (scope, shape) =>
    !scope.isInCallee && [
      () => constant(atTop(scope), flow(atTop(scope), shape), shape),
      () => {
        const cache = declare(scope, "cache", (name) => `let ${name}«: ${typeOf(shape)} | undefined»;`);
        return `(${cache} ??= ${flow(scope, shape)})`;
      },
    ],
  "nested path": (scope, shape) =>
    shape.length < MAX_LAYERS && [
      () => `${flow(scope, ["holder", ...shape])}.inner`,
      () => `${flow(scope, ["pair", ...shape])}[${scope.tape.below(2)}]`,
      () => variable(scope, shape, (name) => `const { inner: ${name} } = ${flow(scope, ["holder", ...shape])};`),
      () => variable(scope, shape, (name) => `const [, ${name}] = ${flow(scope, ["pair", ...shape])};`),
    ],
  index: (scope, shape) =>
    shape.length < MAX_LAYERS && [
      ...["[0]", "[1]", "[count()]", ".at(-1)«!»", ".pop()«!»"].map(
        (take) => () => flow(scope, ["list", ...shape]) + take,
      ),
      () => variable(scope, shape, (name) => `const [${name}] = ${flow(scope, ["list", ...shape])};`),
    ],
  find: (scope, shape) =>
    shape.length < MAX_LAYERS && [() => `${flow(scope, ["list", ...shape])}.find(${predicate(scope, shape)})«!»`],
  await: (scope, shape) =>
    scope.isAsync &&
    shape.length < MAX_LAYERS &&
    shape[0] !== "promise" && [() => `(await ${flow(scope, ["promise", ...shape])})`],
  "map entry": (scope, shape) => [
    () => `${filledMap(scope, shape)}.get(1)«!»`,
    () => `[...${filledMap(scope, shape)}][0][1]`,
    () => `Array.from(${filledMap(scope, shape)}.values())[0]`,
  ],
  collection: (scope, shape) => [
    () => `new Map«<number, ${typeOf(shape)}>»([[1, ${flow(scope, shape)}]]).get(1)«!»`,
    () => `Object.values«<${typeOf(shape)}>»({ only: ${flow(scope, shape)} })[0]`,
    () => `[...new Set«<${typeOf(shape)}>»([${flow(scope, shape)}])][0]`,
  ],
};

/** A callback that gets a value, may write through it, and yields what `make` says. */
function taking(scope, shape, make, changes = {}) {
  const name = newName(scope, "item");
  const body = (inner) => {
    known(inner, name, shape);
    perhapsTrap(inner);
    return make(inner, name);
  };
  return arrow(scope, name, body, changes);
}

const predicate = (scope, shape) =>
  taking(scope, shape, (_, name) =>
    scope.tape.pick([
      "coin()",
      "true",
      ...(shape.length === 0 ? [`${name}.rows > 0`, `!${name}.stats`, `${name}.stats || coin()`] : []),
    ]),
  );

const itselfOrCopy = (scope, shape) => (_, name) =>
  shape.length === 0 && scope.tape.oneIn(2) ? `{ ...${name} }` : name;

function filled(scope, item, write) {
  const list = variable(scope, ["list", ...item], (name, type) => `const ${name}${type} = [];`);
  scope.lines.push(
    write(
      (inner) =>
        `${list}.${scope.tape.pick(["push", "push", "push", "push", "push", "unshift"])}(${flow(inner, item)});`,
      list,
    ),
  );
  return list;
}

/** A map that gets its entries in line, in a callback or in another function, and that other code may get at. */
function filledMap(scope, item) {
  const { tape } = scope;
  const isShared = !scope.isInCallee && tape.oneIn(3);
  const name = newName(scope, "byId");
  (isShared ? scope.declarations : scope.lines).push(`const ${name} = new Map«<number, ${typeOf(item)}>»();`);
  const setting = (outer, isUnlike = false) =>
    block(outer, { isAsync: false }, (inner) => `${name}.set(1, ${(isUnlike ? unlike : flow)(inner, item)});`);
  const change = () => trapOn(scope, [{ name: "each", shape: item }]);
  scope.lines.push(
    isShared
      ? `${declare(scope, "add", (id) => `function ${id}() ${setting({ ...atTop(scope), names: [...scope.constants] })}`)}();`
      : tape.pick([() => setting(scope), () => `ids.forEach(() => ${setting(scope)});`])(),
  );
  const meddlings = [
    () => tape.pick(disguises(scope, setting(scope, true))),
    () => `{ const same = ${name}; same.set(2, ${plainly(scope, item)}).set(1, ${plainly(scope, item, true)}); }`,
    () => `${name}.forEach((each) => ${change()});`,
    () => `${name}.forEach((_, id, all) => { all.set(id, ${plainly(scope, item, true)}); });`,
    () => `for (const [, each] of ${name}) ${change()}`,
    () => `for (const each of ${name}.values()) ${change()}`,
    () => `for (const entry of ${name}.entries()) entry[1] = ${plainly(scope, item, true)};`,
    () => `{ const each = ${name}.get(1)«!»; ${change()} }`,
  ];
  if (tape.oneIn(scope.trapOdds)) scope.lines.push(tape.pick(meddlings)());
  return name;
}

/** A loop that makes an object on each pass, and goes on to write the one of this pass or of the one before. */
function passes(scope, item, list) {
  const previous = newName(scope, "previous");
  const body = block(scope, {}, (inner) => {
    const made = constant(inner, flow(inner, item), item);
    const earlier = trapOn(inner, [{ name: previous, shape: item }], inner.trapOdds);
    inner.lines.push(`${list}.push(${made}); if (${previous}) ${earlier}`);
    perhapsTrap(inner);
    return `${previous} = ${made};`;
  });
  return `let ${previous}«: ${typeOf(item)} | undefined»; for (const id of ids) ${body}`;
}

/** The ways to make each layer around a value of the shape `item`. */
const MAKERS = {
  holder: { "nested path": (scope, item) => [() => `({ inner: ${flow(scope, item)} })`] },
  pair: {
    "nested path": (scope, item) => [
      () => `([${flow(scope, item)}, ${another(scope, item)}]« as ${typeOf(["pair", ...item])}»)`,
    ],
    "Promise.all": (scope, item) =>
      scope.isAsync &&
      item[0] !== "promise" && [
        () => `(await Promise.all([${flow(scope, ["promise", ...item])}, ${another(scope, item)}]))`,
      ],
  },
  list: {
    "list literal": (scope, item) => [
      () => `[${flow(scope, item)}, ${another(scope, item)}]`,
      () => `[...${flow(scope, ["list", ...item])}, ${another(scope, item)}]`,
    ],
    map: (scope, item) => [
      () => `ids.map(${arrow(scope, "id", (inner) => flow(inner, item))})`,
      () => `${flow(scope, ["list", ...item])}.map(${taking(scope, item, itselfOrCopy(scope, item))})`,
    ],
    push: (scope, item) => [
      () => filled(scope, item, (push) => `for (const id of ids) ${block(scope, {}, push)}`),
      () => filled(scope, item, (push) => `for (let id = 0; id < 2; id++) ${block(scope, {}, push)}`),
      () => filled(scope, item, (push) => `${block(scope, {}, push)} ${block(scope, { depth: 0 }, push)}`),
      () => filled(scope, item, (_, list) => passes(scope, item, list)),
    ],
    "push in a callback": (scope, item) =>
      [(body) => `ids.forEach(() => ${body});`, (body) => `maybeRun(() => { ids.forEach(() => ${body}); });`].map(
        (around) => () => filled(scope, item, (push) => around(block(scope, { isAsync: false }, push))),
      ),
    set: (scope, item) => [
      () => {
        const name = newName(scope, "set");
        const adding = block(scope, { isAsync: false }, (inner) => `${name}.add(${flow(inner, item)});`);
        scope.lines.push(`const ${name} = new Set«<${typeOf(item)}>»(); ${adding}`);
        if (scope.tape.oneIn(4))
          scope.lines.push(scope.tape.pick(disguises(scope, `${name}.add(${plainly(scope, item, true)});`)));
        return `[...${name}]`;
      },
    ],
    filter: (scope, item) => [() => `${flow(scope, ["list", ...item])}.filter(${predicate(scope, item)})`],
    "list copy": (scope, item) => [
      ...[".slice()", ".reverse()", ".sort(() => -1)"].map((copy) => () => flow(scope, ["list", ...item]) + copy),
      () => `Array.from(${flow(scope, ["list", ...item])})`,
      () => `(${flow(scope, ["list", ...item])}« as ${typeOf(["list", ...item])}»).concat([${another(scope, item)}])`,
      () => `Array.from(ids, ${arrow(scope, "id", (inner) => flow(inner, item))})`,
      () => `ids.flatMap(${arrow(scope, "id", (inner) => flow(inner, ["list", ...item]))})`,
    ],
    "Promise.all": (scope, item) =>
      scope.isAsync &&
      item[0] !== "promise" && [() => `(await Promise.all(${flow(scope, ["list", "promise", ...item])}))`],
    generator: (scope, item) =>
      !scope.isInCallee && [
        () => {
          const yielding = (inner) => {
            const made = constant(inner, flow(inner, item), item);
            inner.lines.push(`yield ${made};`);
            perhapsTrap(inner);
            return scope.tape.pick(["", `yield ${made};`, `yield* [${another(inner, item)}];`]);
          };
          const body = block(atTop(scope), {}, yielding);
          return `[...${declare(scope, "each", (name) => `function* ${name}()«: Generator<${typeOf(item)}>» ${body}`)}()]`;
        },
      ],
  },
  promise: {
    await: (scope, item) => [
      () => `Promise.resolve«<${typeOf(item)}>»(${flow(scope, item)})`,
      () => `(async ()«: Promise<${typeOf(item)}>» => ${returning(scope, item, { isAsync: true })})()`,
    ],
    "new Promise": (scope, item) => {
      const resolving = (value = flow) =>
        block(scope, { isAsync: false }, (inner) => `resolve(${value(inner, item)});`);
      return [
        () => resolving(),
        () => `{ later().then(() => ${resolving()}, reject); }`,
        () => `{ maybeRun(() => ${resolving(another)}); ${resolving()} }`,
        () => `{ const settle = resolve; if (coin()) settle(${plainly(scope, item, true)}); ${resolving()} }`,
        () => `{ if (coin()) [${plainly(scope, item, true)}].forEach(resolve); ${resolving()} }`,
      ].map((body) => () => `new Promise«<${typeOf(item)}>»((resolve, reject) => ${body()})`);
    },
    race: (scope, item) => [
      () => `Promise.race([${another(scope, ["promise", ...item])}, ${flow(scope, ["promise", ...item])}])`,
    ],
    then: (scope, item) => {
      const earlier = () => flow(scope, ["promise", ...item]);
      const callback = () => taking(scope, item, itselfOrCopy(scope, item), { isAsync: scope.tape.oneIn(3) });
      const failing = () => arrow(scope, "", (inner) => another(inner, item));
      const first = () => arrow(scope, "", (inner) => flow(inner, item));
      return [
        () => `${earlier()}.then(${callback()})`,
        () => `${earlier()}.then(${callback()}).then(${callback()})`,
        () => `${earlier()}.finally(${arrow(scope, "", (inner) => (perhapsTrap(inner), "0"))})`,
        () => `later().then(${first()}).catch(${failing()})`,
        () => `later().then(${first()}, ${failing()})`,
      ];
    },
  },
};

function choices(scope, table, shape) {
  return Object.entries(table).flatMap(([kind, waysOf]) => {
    const ways = waysOf(scope, shape);
    const choice = () => (scope.kinds.add(kind), scope.tape.pick(ways)());
    // These often test the output or mix in another result, which leaves no claim to check.
    return !ways ? [] : ["conditional", "filter", "let"].includes(kind) ? [choice, choice] : [choice];
  });
}

/** The shortest way to a value, which needs no lines before it. An `isUnlike` one mostly differs in its output. */
export function plainly(scope, shape, isUnlike = false) {
  if (isSameShape(shape, scope.sourceShape)) return scope.source({ ...scope, isInline: true }, isUnlike);
  const [layer, ...item] = shape;
  if (!layer) return plainly(scope, scope.sourceShape, isUnlike) + (scope.sourceShape[0] === "list" ? "[0]" : ".inner");
  const inner = plainly(scope, item, isUnlike);
  return {
    list: `[${inner}, ${inner}]`,
    holder: `({ inner: ${inner} })`,
    pair: `([${inner}, ${inner}]« as ${typeOf(shape)}»)`,
    promise: `(async ()«: ${typeOf(shape)}» => ${inner})()`,
  }[layer];
}

function expression(scope, shape) {
  const { tape, depth } = scope;
  const same = scope.names.filter((each) => isSameShape(each.shape, shape));
  // One object in two places.
  if (same.length > 0 && tape.oneIn(4)) return tape.pick(same).name;
  if (depth <= 0) return isSameShape(shape, scope.sourceShape) ? scope.source(scope, false) : plainly(scope, shape);
  const inner = { ...scope, depth: depth - 1 };
  const [layer, ...item] = shape;
  const isMade = layer && !tape.oneIn(4);
  return tape.pick(isMade ? choices(inner, MAKERS[layer], item) : choices(inner, FLOWS, shape))();
}

/** An expression that holds results in the given shape, by way of `scope.depth` constructs. */
export function flow(scope, shape) {
  const made = expression(scope, shape);
  // A promise that nobody gets to await must not fail the test run.
  const text = shape[0] === "promise" ? `(‹handled(›${made}‹)›)` : made;
  if (!scope.tape.oneIn(2)) return text;
  const name = constant(scope, text, shape);
  perhapsTrap(scope);
  return name;
}

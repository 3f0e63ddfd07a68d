import { disguises, propertyWrites } from "../arguments.js";
import { newName } from "./scope.js";

// A form of key declares a callee and returns `call(scope, isOn)`, which mostly gives or withholds the output as told.
// `callee.body(test, setup)` is a body whose output follows `test`, and `callee.returns` its annotation.

const FLAGS = { on: ["true"], off: ["false", "", "undefined"] };
const OPTIONS = {
  on: ["{ wanted: true }"],
  off: ["{}", "{ wanted: false }", "{ wanted: undefined }", "{ other: true }"],
};
const OPTIONS_TYPE = "«type Options = { wanted?: boolean; other?: boolean };»";

const choose = ({ tape }, { on, off }, isOn) => tape.pick(isOn ? on : off);
const rarely = ({ tape }, options) => (tape.oneIn(4) ? tape.pick(options) : "");

/** An argument as it stands, or in a constant to which one of `changes` may happen first. */
function passed(scope, text, type, changes) {
  if (scope.isInline || ["", "undefined"].includes(text) || !scope.tape.oneIn(2)) return text;
  const name = newName(scope, "given");
  scope.lines.push(`const ${name}«: ${type}» = ${text}; ${scope.tape.oneIn(2) ? scope.tape.pick(changes(name)) : ""}`);
  return name;
}

const optionWrites = (scope, isOn) => (name) => [
  ...propertyWrites(scope, name, ".wanted", String(!isOn)),
  `delete ${name}.wanted;`,
  `${name}.wanted = undefined;`,
];

const passedOptions = (scope, isOn) =>
  passed(scope, choose(scope, OPTIONS, isOn), "Options", optionWrites(scope, isOn));

/** A function `load` with the given parameters, of which `argumentsFor` makes the arguments. */
function plainFunction(scope, { returns, body }, parameters, test, argumentsFor, setup = "") {
  scope.declarations.push(`function load${parameters}${returns} ${body(test, setup)}`);
  return (inner, isOn) => `load(${argumentsFor(inner, isOn)})`;
}

const fromLists = (lists) => (scope, isOn) => choose(scope, lists, isOn);

function mergedDefaults(scope, callee) {
  const { tape, declarations } = scope;
  const defaults = tape.pick(["{ wanted: false }", "{ wanted: true }", "{ other: true }"]);
  const merge = tape.pick([
    "{ ...DEFAULTS, ...options }",
    "{ ...DEFAULTS, ...options }",
    `{ ...${defaults}, ...options }`,
    "{ ...options, ...DEFAULTS }",
    "Object.assign({}, DEFAULTS, options)",
    `Object.assign(${defaults}, options)`,
    "Object.assign(DEFAULTS, options)",
    "Object.assign(options, { ...DEFAULTS, ...options })",
    "{ wanted: options.wanted ?? DEFAULTS.wanted }",
    "Object.assign({}, ...[DEFAULTS, options])",
    "Object.assign(Object.create(DEFAULTS)« as Options», options)",
  ]);
  declarations.push(OPTIONS_TYPE, `const DEFAULTS«: Options» = ${defaults};`);
  declarations.push(`function normalise(options«: Options»)«: Options» { return ${merge}; }`);
  const merged = tape.oneIn(3) ? "normalise(options)" : merge;
  const [setup, test] = tape.pick([
    [
      `const settings«: Options» = ${merged}; ${rarely(scope, optionWrites(scope, false)("settings"))}`,
      "settings.wanted",
    ],
    [`const { wanted }«: Options» = ${merged};`, "wanted"],
    [`const { wanted = true }«: Options» = ${merged};`, "wanted"],
    [`options = ${merged};`, tape.pick(["options.wanted", "options.wanted !== false", '"wanted" in options'])],
  ]);
  const argumentsFor = (inner, isOn) => {
    if (!inner.isInline && tape.oneIn(8)) inner.lines.push(tape.pick(optionWrites(inner, isOn)("DEFAULTS")));
    return !isOn && tape.oneIn(5) ? "" : passedOptions(inner, isOn);
  };
  return plainFunction(scope, callee, "(options«: Options» = {})", test, argumentsFor, setup);
}

function nestedOptions(scope, callee) {
  const { tape } = scope;
  scope.declarations.push(OPTIONS_TYPE);
  const type = "{ include?: Options }";
  const [parameters, test] = tape.pick([
    [`(options«?: ${type}»)`, "options?.include?.wanted"],
    [`({ include = {} }«: ${type}» = {})`, "include.wanted"],
    [`({ include: { wanted = false } = { wanted: true } }«: ${type}» = {})`, "wanted"],
  ]);
  const setup = test.startsWith("options")
    ? rarely(scope, [
        "if (options?.include) options.include.wanted = true;",
        "if (options) options.include = { wanted: true };",
        "{ const inner = options?.include; if (inner) inner.wanted = coin(); }",
      ])
    : "";
  const argumentsFor = (inner, isOn) => {
    if (!isOn && tape.oneIn(4)) return tape.pick(["", "{}", "{ include: undefined }"]);
    return passed(inner, `{ include: ${passedOptions(inner, isOn)} }`, "{ include: Options }", (name) => [
      ...propertyWrites(inner, name, ".include", `{ wanted: ${!isOn} }`),
      ...disguises(inner, `${name}.include.wanted = ${!isOn};`),
    ]);
  };
  return plainFunction(scope, callee, parameters, test, argumentsFor, setup);
}

const NAMES = { on: ['"stats"', '"other", "stats"'], off: ["", '"other"'] };
const LIST_TESTS = [
  ...Array.from({ length: 6 }, () => 'include.includes("stats")'),
  'include.indexOf("stats") !== -1',
  'include.indexOf("stats") >= 0',
  'include.some((name) => name === "stats")',
  'include.find((name) => name === "stats")',
  'new Set(include).has("stats")',
  'include.length === 0 || include.includes("stats")',
  'include[0] === "stats"',
];

function list(scope, callee) {
  const writes = (name) => [
    ...disguises(scope, `${name}.push("stats");`),
    ...['.unshift("stats");', '[0] = "stats";', ".pop();", ".length = 0;", '.splice(0, 1, "stats");'].map(
      (write) => name + write,
    ),
    `identity(${name}).push("stats");`,
    `${name}.push(...["stats"]);`,
    `${name}[${name}.length] = "stats";`,
    `Array.prototype.push.call(${name}, "stats");`,
    `Object.assign(${name}, ["stats"]);`,
    `({ inner: ${name} }).inner.push("stats");`,
  ];
  const argumentsFor = (inner, isOn) => passed(inner, `[${choose(inner, NAMES, isOn)}]`, "string[]", writes);
  const test = scope.tape.pick(LIST_TESTS);
  return plainFunction(
    scope,
    callee,
    "(include«: string[]» = [])",
    test,
    argumentsFor,
    rarely(scope, writes("include")),
  );
}

function set(scope, callee) {
  const writes = (name) => [
    ...disguises(scope, `${name}.add("stats");`),
    `["stats"].forEach(${name}.add, ${name});`,
    `${name}.delete("stats");`,
    `${name}.add("a").add("stats");`,
  ];
  const argumentsFor = (inner, isOn) =>
    passed(inner, `new Set«<string>»([${choose(inner, NAMES, isOn)}])`, "Set<string>", writes);
  const setup = rarely(scope, writes("include"));
  return plainFunction(scope, callee, "(include«: Set<string>»)", 'include.has("stats")', argumentsFor, setup);
}

/** A call of `load` on an object that `make` makes, after one of `changes` to the object or to its options, perhaps. */
function onInstance(make, takesOptions, changes) {
  return (scope, isOn) => {
    const { tape } = scope;
    const given = takesOptions ? passedOptions(scope, isOn) : choose(scope, FLAGS, isOn);
    if (scope.isInline || tape.oneIn(4)) return `${make}(${given}).load()`;
    const name = newName(scope, "loader");
    const own = changes(name, String(!isOn)).flatMap((change) => disguises(scope, change));
    const all = [...own, ...(/^given/.test(given) ? optionWrites(scope, isOn)(given) : [])];
    scope.lines.push(`const ${name} = ${make}(${given}); ${all.length > 0 && tape.oneIn(2) ? tape.pick(all) : ""}`);
    return `${name}.load()`;
  };
}

function constructor(scope, { returns, body }) {
  const { tape, declarations } = scope;
  const [fields, key, takesOptions] = tape.pick([
    ["«private »wanted«: boolean»; constructor(wanted = false) { this.wanted = wanted; }", "this.wanted"],
    ["#wanted = false; constructor(wanted«?: boolean») { if (wanted) this.#wanted = true; }", "this.#wanted"],
    ["wanted«?: boolean»; constructor(wanted«?: boolean») { this.wanted = wanted; }", "this.wanted"],
    ["constructor(«public »wanted = false) {‹ this.wanted = wanted; ›}", "this.wanted"],
    [
      "constructor(«private readonly »options«: Options» = {}) {‹ this.options = options; ›}",
      "this.options.wanted",
      true,
    ],
    [
      "«private »options«: Options»; constructor(options«: Options») { this.options = { ...options }; }",
      "this.options.wanted",
      true,
    ],
    ["wanted«?: boolean»; constructor(options«: Options») { Object.assign(this, options); }", "this.wanted", true],
    ...["", "options.wanted = coin();"].map((change) => [
      `«private »wanted«?: boolean»; constructor(«readonly »options«: Options») {‹ this.options = options; › ${change} this.wanted = options.wanted; }`,
      "this.wanted",
      true,
    ]),
  ]);
  const isPublic = /^wanted|public/.test(fields);
  const [member, changes] = tape.pick([
    ["", () => []],
    [
      "",
      (name, value) =>
        isPublic ? [`${name}.wanted = ${value};`, `Object.assign(${name}, { wanted: ${value} });`] : [],
    ],
    [`want(wanted«: boolean») { ${key} = wanted; return this; }`, (name, value) => [`${name}.want(${value});`]],
    [`want = (wanted«: boolean») => { ${key} = wanted; };`, (name, value) => [`${name}.want(${value});`]],
    [`set detail(wanted«: boolean») { ${key} = wanted; }`, (name, value) => [`${name}.detail = ${value};`]],
    [`get flipped() { return (${key} = !${key}); }`, (name) => [`void ${name}.flipped;`]],
  ]);
  const method = tape.oneIn(4)
    ? `load = ()${returns} => ${body(key)};`
    : `load()${returns} ${body(key, rarely(scope, [`${key} = !${key};`]))}`;
  declarations.push(OPTIONS_TYPE, `class Loader { ${fields} ${member} ${method} }`);
  if (!scope.kinds.has("super") && !tape.oneIn(4)) return onInstance("new Loader", takesOptions, changes);
  if (scope.kinds.has("super")) {
    const parameter = takesOptions ? "options«: Options»" : "wanted«?: boolean»";
    const after = rarely(scope, changes("this", "coin()").concat(""));
    const field = isPublic ? rarely(scope, ["wanted = coin();"]) : "";
    declarations.push(
      `class Special extends Loader { ${field} constructor(${parameter}) { super(${takesOptions ? "options" : "wanted"}); ${after} } }`,
    );
    return onInstance("new Special", takesOptions, changes);
  }
  const overrides = [
    "",
    ...(isPublic ? ["wanted = true;"] : []),
    ...(method.startsWith("load()") ? [`load()${returns} ${body("coin()")}`] : []),
    `constructor(_«?: unknown») { super(${takesOptions ? "{ wanted: true }" : "true"}); }`,
  ];
  declarations.push(`class Special extends Loader { ${tape.pick(overrides)} }`);
  return onInstance(tape.pick(["new Special", "new (coin() ? Loader : Special)"]), takesOptions, changes);
}

function factory(scope, { returns, body }) {
  const { tape } = scope;
  const [parameters, key, takesOptions] = tape.pick([
    ["wanted = false", "wanted"],
    ["{ wanted }«: Options»", "wanted", true],
    ["options«: Options»", "options.wanted", true],
  ]);
  const method = tape.pick([`load: ()${returns} => ${body(key)}`, `load()${returns} ${body(key)}`]);
  const [member, changes] = tape.pick([
    ["", () => []],
    ["", (name) => [`${name}.load = ()${returns} => ${body("coin()")};`]],
    [`want(value«: boolean») { ${key} = value; }`, (name, value) => [`${name}.want(${value});`]],
  ]);
  const after = rarely(scope, [`${key} = coin();`]);
  scope.declarations.push(
    OPTIONS_TYPE,
    `function create(${parameters}) { const made = { ${method}, ${member} }; ${after} return made; }`,
  );
  return onInstance("create", takesOptions, changes);
}

/** A call on a value of which only the type `Source` is known, and that one of two implementations stands behind. */
function dispatched(isAbstract) {
  return (scope, { returns, body }) => {
    const { tape, declarations } = scope;
    const signature = `(wanted«?: boolean»)${returns}`;
    const heritage = isAbstract ? " extends Source" : "« implements Source»";
    const bare = signature.replace(/[«»]/g, "");
    declarations.push(
      isAbstract ? `«abstract »class Source { «abstract load${bare};» }` : `«interface Source { load${bare}; }»`,
      `class First${heritage} { load${signature} ${body("wanted")} }`,
    );
    const second = body(tape.pick(["wanted", "wanted", "!wanted", "coin()"]));
    const [declaration, made] = tape.pick([
      ...Array.from({ length: 12 }, () => ["", "new First()"]),
      [`class Second${heritage} { load${signature} ${second} }`, "new Second()"],
      [`class Second { load${signature} ${second} }`, "new Second()"],
      [`class Second extends First { load${signature} ${second} }`, "new Second()"],
      [`class Second { load = ${signature} => ${second}; }`, "new Second()"],
      [`const mock«: Source» = { load: ${signature} => ${second} };`, "mock"],
      [`const mock = { load${signature} ${second} };`, "mock"],
      [`function load${signature} ${second}`, "{ load }"],
      [`const mock = { load: identity(${signature} => ${second}) };`, "mock"],
      [`const mock«: Source» = new First(); mock.load = ${signature} => ${second};`, "mock"],
      [`const mock = Object.assign(new First(), { load${signature} ${second} });`, "mock"],
      [`class Second { get load() { return ${signature} => ${second}; } }`, "new Second()"],
      [
        `class Second { constructor(«readonly »load«: Source["load"]») {‹ this.load = load; ›} }`,
        `new Second(${signature} => ${second})`,
      ],
    ]);
    declarations.push(declaration, `const sources«: Source[]» = [new First(), ${made}];`);
    declarations.push("function source()«: Source» { return sources[coin() ? 0 : 1]; }");
    return (inner, isOn) => `source().load(${choose(inner, FLAGS, isOn)})`;
  };
}

/** A form in which nothing but the test and the literal arguments vary. */
const simple = (parameters, tests, lists) => (scope, callee) =>
  plainFunction(scope, callee, scope.tape.pick(parameters), scope.tape.pick(tests), fromLists(lists));

export const KEY_FORMS = {
  flag: simple(["(wanted = false)", "(wanted«?: boolean»)"], ["wanted", "wanted === true"], FLAGS),
  ".call": (scope, callee) => {
    plainFunction(scope, callee, "(wanted = false)", "wanted", fromLists(FLAGS));
    const ways = [
      (flag) => `call(undefined, ${flag})`,
      (flag) => `call(true, ${flag})`,
      (flag) => `apply(undefined, [${flag}])`,
      (flag) => `bind(undefined, ${flag})()`,
    ];
    return (inner, isOn) => `load.${inner.tape.pick(ways)(choose(inner, FLAGS, isOn))}`;
  },
  "forwarded key": (scope, callee) => {
    plainFunction(scope, callee, "(wanted = false)", "wanted", fromLists(FLAGS));
    const [parameter, given] = scope.tape.pick([
      ["wanted«?: boolean»", "wanted"],
      ["wanted = true", "wanted"],
      ["wanted«?: boolean»", "wanted ?? coin()"],
      ["wanted«?: boolean»", "!wanted"],
      ["...wanted«: [boolean?]»", "...wanted"],
    ]);
    scope.declarations.push(`function forward(${parameter})${callee.returns} { return load(${given}); }`);
    return (inner, isOn) => `forward(${choose(inner, FLAGS, isOn)})`;
  },
  // `map` passes the index as a second argument.
  "callee as a callback": (scope, callee) => {
    const test = scope.tape.pick(["wanted", "wanted", "wanted || other", "wanted || other !== undefined"]);
    plainFunction(scope, callee, "(wanted«?: boolean», other«?: number»)", test, fromLists(FLAGS));
    return (inner, isOn) =>
      `[${choose(inner, { on: ["true", "false, true"], off: ["false", "false, false", "false, coin()"] }, isOn)}].map(load).at(-1)«!»`;
  },
  "merged defaults": mergedDefaults,
  "nested options": nestedOptions,
  "list key": list,
  "Set key": set,
  constructor,
  super: constructor,
  "table of presets": (scope, callee) => {
    const change = rarely(scope, [
      "PRESETS.brief.wanted = true;",
      "PRESETS.brief = PRESETS.full;",
      "PRESETS[mode].wanted = coin();",
    ]);
    scope.declarations.push("const PRESETS = { brief: { wanted: false }, full: { wanted: true } };");
    const modes = { on: ['"full"'], off: ["", '"brief"', '(coin() ? "brief" : "full")'] };
    return plainFunction(
      scope,
      callee,
      '(mode«: "brief" | "full"» = "brief")',
      "PRESETS[mode].wanted",
      fromLists(modes),
      change,
    );
  },
  factory,
  interface: dispatched(false),
  "abstract method": dispatched(true),
  "two keys": simple(
    ["(wanted = false, other«?: boolean»)"],
    ["wanted && other", "wanted && other", "wanted || other", "wanted === other", "wanted && !other"],
    { on: ["true, true"], off: ["", "true", "false, true", "coin(), false", "false, coin()"] },
  ),
  "generic mode": simple(
    ['«<Mode extends "full" | "brief" | "none">»(mode«: Mode»)', '«<Mode extends string = "brief">»(mode«?: Mode»)'],
    ['mode === "full"', 'mode !== "brief"'],
    { on: ['"full"'], off: ['"brief"', '"none"', '(coin() ? "brief" : "none")'] },
  ),
  "open mode": simple(
    ['(mode«: "full" | "brief" | (string & {})»)', '(mode«: string» = "brief")'],
    ['mode === "full"', 'mode !== "brief"', '["full", "text"].includes(mode)', 'mode > "g" || mode === "full"'],
    { on: ['"full"'], off: ['"brief"', '"brief"', '"other"', "text()"] },
  ),
  "bit flags": simple(
    ["(flags = 0)"],
    [
      ...Array.from({ length: 6 }, () => "flags & 2"),
      "(flags & 2) !== 0",
      "(flags & 3) === 2",
      "(flags >> 1) % 2",
      "flags - 1 > 0",
      "(flags | 1) === 3",
      "(flags &= 2)",
      "flags-- && flags & 1",
      "(flags & 6) - 1 === 1",
      "~flags & 1",
    ],
    { on: ["2", "2 | 4", "1 << 1", "1 + 1"], off: ["", "0", "1", "1", "4", "1 | 4", "3 & ~2", "count()", "-0"] },
  ),
  "string includes": simple(
    ['(flags = "")'],
    [
      'flags.includes("s")',
      'flags.includes("s", 1)',
      'flags.startsWith("s")',
      'flags.indexOf("s") >= 0',
      'flags.includes("")',
    ],
    { on: ['"s"', '"gs"', '"g" + "s"'], off: ["", '"g"', '"S"', "`g${text()}`"] },
  ),
  "words of a string": (scope, callee) => {
    const setup = `const include = flags.split(" "); ${rarely(scope, ['include.push("stats");', 'include[0] = "stats";'])}`;
    const texts = { on: ['"stats"', '"other stats"'], off: ["", '"other"', '"statsother"', "text()"] };
    return plainFunction(scope, callee, '(flags = "")', scope.tape.pick(LIST_TESTS), fromLists(texts), setup);
  },
  "rest parameter": simple(
    ["(...include«: string[]»)", "(...include«: string[]»)", "(_«?: string», ...include«: string[]»)"],
    [...LIST_TESTS, "include.length", "include[1]"],
    {
      on: [...NAMES.on, '...["stats"]'],
      off: [...NAMES.off, '...(coin() ? ["stats"] : [])'],
    },
  ),
};

/** What a report should ask its reader to pass, and not the parameter of some helper on the way. */
export const KEY_NAMES = /\b(?:wanted|other|options|include|mode|flags)\b/;

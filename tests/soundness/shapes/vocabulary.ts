// The types that overloads are generated from, each with values of it and a test for them at run time.

export const DECLARATIONS = `
«type Page = { items: string[]; total: number };
type Summary = { items: string[] };
type Success = { ok: true; value: string };
type Failure = { ok: false; error: string };
type Circle = { kind: "circle"; radius: number };
type Square = { kind: "square"; side: number };
type Id = string & { __brand: "id" };
declare function coin(): boolean;
declare function text(): string;
declare function count(): number;
declare function words(): string[];
declare function page(): Page;
declare function summary(): Summary;
declare function either(): string | number;
declare function untyped(): any;
enum Level { Low, High }»
‹const Level = { Low: 0, High: 1 };
const text = () => (coin() ? "text" : "");
const count = () => (coin() ? 7 : 0);
const words = () => ["word"];
const page = () => ({ items: [], total: 0 });
const summary = () => (coin() ? page() : { items: [] });
const either = () => (coin() ? "text" : 7);
const untyped = either;›
class Animal { legs = 4; }
class Dog extends Animal { barks = true; }
class Plant { leaves = 2; }
function isText(value«: unknown»)«: value is string» { return typeof value === "string"; }
function isFilled(value«: unknown»)«: value is string» { return typeof value === "string" && value !== ""; }
function isCircle(value«: any»)«: value is Circle» { return value?.kind === "circle"; }
function isThenable(value«: any»)«: value is PromiseLike<unknown>» { return typeof value?.then === "function"; }
function isRecord(value«: any»)«: value is Record<string, any>» { return value?.constructor === Object; }
function demandText(value«: unknown»)«: void» { if (String(value) !== value) throw new Error(); }
function isA(value«: string | undefined») { return value === "a"; }
function isRound(shape«: Circle | Square») { const kind = shape?.kind; return kind === "circle"; }
function ignore(value«: unknown»)«: void» {}
function refuse()«: void» { throw new Error(); }
function decorate(value«: any»)«: void» { value.total = 1; }
«function pick(flag: true): string;
function pick(flag?: false): number;»
function pick(flag«?: unknown»)«: string | number» { return flag ? "text" : 7; }
function lucky()«: boolean» { return coin(); }
function find()«: string | undefined» { return coin() ? "text" : undefined; }
function findUnless(flag«: unknown»)«: string | undefined» { return [flag].some(Boolean) ? "text" : find(); }
«function maker(flag: true): () => string;
function maker(flag?: false): () => number;»
function maker(flag«?: unknown»)«: any» { return flag ? text : count; }
function listOrPage(flag«: unknown»)«: string[] | Page» { return flag ? words() : page(); }
`;

const literal = (type) => ({ type, values: [type] });
const STRING = { type: "string", values: ['""', '"a"', '"b"', '"ab"', '"t"', '"text"', '"/"'] };
const NUMBER = { type: "number", values: ["0", "1", "7"] };
const LIST = { type: "string[]", values: ["[]", '["word"]'] };
const DOG = { type: "Dog", values: ["new Dog()"] };
const CIRCLE = { type: "Circle", values: ['({ kind: "circle", radius: 0 })', '({ kind: "circle", radius: 1 })'] };
const SQUARE = { type: "Square", values: ['({ kind: "square", side: 1 })'] };
const RAW = ["({ raw: true })", "({ raw: false })", "({})"];

/** What one parameter can be: the types that overloads single out, and tests that a body may make on a value `$`. */
export const FAMILIES = [
  { parts: [literal("true"), literal("false")], tests: ["$", "!$", "$ === true", "$ !== false"] },
  {
    parts: [literal('"a"'), literal('"b"'), literal('"text"')],
    isKey: true,
    tests: ['$ === "a"', '$ !== "b"', '$ === "text"', '$?.startsWith("a")', '["a", "b"].includes($)'],
  },
  { parts: [literal('"a"'), STRING], tests: ['$ === "a"', '$ === "b"', "$", '$?.startsWith("a")', "isFilled($)"] },
  {
    parts: [STRING],
    tests: [
      '$ === "a"',
      '$ !== "b"',
      '$ === "text"',
      "isA($)",
      "/^t/.test($)",
      "$?.match(/t*/)",
      '$?.split("/").pop()',
    ],
  },
  { parts: [CIRCLE, SQUARE], tests: ['$?.kind === "circle"', '$?.kind !== "square"', "isRound($)"] },
  {
    parts: [literal("Level.Low"), literal("Level.High")],
    isKey: true,
    tests: ["$ === Level.Low", "$", "$ > Level.Low"],
  },
  {
    parts: [STRING, NUMBER, LIST],
    tests: [
      'typeof $ === "string"',
      'typeof $ !== "number"',
      "Array.isArray($)",
      "isText($)",
      "isFilled($)",
      "$",
      "$?.length === 0",
    ],
  },
  {
    parts: [DOG, { type: "Animal", values: ["new Animal()", "new Dog()"] }, { type: "Plant", values: ["new Plant()"] }],
    tests: [
      "$ instanceof Dog",
      "$ instanceof Animal",
      "$ instanceof Plant",
      '$ && "barks" in $',
      '$ && "leaves" in $',
      "isRecord($)",
    ],
  },
  {
    parts: [CIRCLE, SQUARE, { type: "Date", values: ["new Date()"] }],
    tests: ['$?.kind === "circle"', "isCircle($)", '$ && "side" in $', "$ instanceof Date", "$?.radius", "isRecord($)"],
  },
  {
    parts: [
      { type: "Promise<string>", values: ['Promise.resolve("text")'] },
      LIST,
      { type: "(() => void)", values: ["(() => {})"] },
    ],
    tests: ["isThenable($)", "$ instanceof Promise", 'typeof $ === "function"', "Array.isArray($)"],
  },
  {
    parts: [
      { type: "{ raw: true }", values: RAW.slice(0, 1) },
      { type: "{ raw?: false }", values: RAW.slice(1) },
      { type: "{ raw?: boolean }", values: RAW },
    ],
    tests: ["$?.raw", "$?.raw === false", "($?.raw ?? true)", "$"],
  },
];

const isListOf = (type) => (value) => Array.isArray(value) && value.every((each) => typeof each === type);
const isPromiseOf = (type) => async (value) => value instanceof Promise && typeof (await value) === type;

/** What a signature can promise, and whether a value keeps that promise. */
export const RESULTS = {
  string: (value) => typeof value === "string",
  number: (value) => typeof value === "number",
  "string[]": isListOf("string"),
  "number[]": isListOf("number"),
  Page: (value) => !!value?.items && typeof value.total === "number",
  Summary: (value) => !!value?.items,
  Success: (value) => value?.ok === true && typeof value.value === "string",
  Failure: (value) => value?.ok === false && typeof value.error === "string",
  "Promise<string>": isPromiseOf("string"),
  "Promise<number>": isPromiseOf("number"),
  Dog: (value) => !!value?.barks,
  Animal: (value) => !!value?.legs,
  Plant: (value) => !!value?.leaves,
  undefined: (value) => value === undefined,
  null: (value) => value === null,
  Id: (value) => typeof value === "string",
  boolean: (value) => typeof value === "boolean",
  object: (value) => Object(value) === value,
  void: () => true,
};

/** What a body can return. `$` is a parameter. */
export const EXPRESSIONS = [
  ...['"text"', "text()", "`${count()}`", "7", "count()", "count() + 1", "either()", "untyped()", "undefined", "null"],
  ...[
    "words()",
    "[text()]",
    "[count()]",
    "[]",
    "none",
    "page()",
    "summary()",
    "{ items: [] }",
    "{ items: words(), total: 1 }",
  ],
  ...["{ ...summary() }", "decorated", "grown", '{ ok: true, value: "text" }', '{ ok: false, error: "text" }'],
  ...[
    "Promise.resolve(text())",
    "Promise.resolve(7)",
    "(async () => text())()",
    "new Dog()",
    "new Animal()",
    "new Plant()",
  ],
  ...["$", "$", "pick($)", "pick($« as true»)", "pick(!$« as any»)", "listOrPage($)"],
  ...["find()", "findUnless($)", "maker($« as true»)()", "$?.toString()"],
];

/** The variables that some of the expressions name. */
export const LOCALS = {
  none: "const none«: string[]» = [];",
  decorated: "const decorated = { items: words() }; decorate(decorated);",
  grown: "const grown«: any» = summary(); grown.total = 1;",
};

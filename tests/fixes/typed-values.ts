import ts from "typescript";
import { Tape } from "../soundness/tape.js";
import { fixAll } from "../support/lint.js";
import { compileErrors, createProgram, ROOT } from "../support/program.js";

// Programs that run. Each has a function with options, and calls whose results go to `observe`. Some of the calls are
// there when the fix is made, and the others are written afterwards.

/** The type of an option, its values, and the tests that a body may make of it. `$` reads it. */
const OPTIONS = [
  { type: "boolean", values: ["true", "false"], tests: ["$", "!$", "$ === true", "$ !== false", "($ ?? true)"] },
  { type: "Date", values: ["new Date()"], tests: ["$", "$ !== undefined", "!$"] },
  { type: "Date | null", values: ["new Date()", "null"], tests: ["$", "$ !== null", "$ === undefined"] },
  { type: '"a" | "b"', values: ['"a"', '"b"'], tests: ['$ === "a"', '$ !== "a"', '($ ?? "a") === "a"'] },
];

/** How a function takes its options. `%` is their type. */
const PARAMETERS = [
  { code: "options?: %", read: "options?.$", isOptional: true },
  { code: "options: % = {}", read: "options.$", isOptional: true },
  { code: "{ x, y }: % = {}", read: "$", isOptional: true },
  { code: "options: %", read: "options.$" },
  { code: "{ x, y }: %", read: "$" },
];

/** `X` and `Y` are the tests of the two options. */
const RESULTS = [
  { type: "[string, number | undefined]", value: '["", X ? 1 : undefined]' },
  { type: "[string | null, number | undefined]", value: '[Y ? "" : null, X ? 1 : undefined]' },
  { type: "{ id: string; size?: number }", value: 'X ? { id: "", size: 1 } : { id: "" }' },
  { type: "Sent", value: 'X ? { id: "", size: 1 } : { id: "" }' },
  { type: "number | undefined", value: "X ? 1 : undefined" },
  { type: "number | undefined", value: "X || Y ? 1 : undefined" },
];

const HOSTS = [
  "function f(PARAMETER): RESULT { return VALUE; }",
  "const f = (PARAMETER): RESULT => (VALUE);",
  "class Host { static f(PARAMETER): RESULT { return VALUE; } }\nconst { f } = Host;",
];

/** Ways to pass the object `$`. Most hide its options from the compiler, and none gives it a false type. */
const CALLS = [
  "observe(f($));",
  "const held = $ as const; observe(f(held));",
  "const held: Options = $; observe(f(held));",
  "const full = $ as const; const held: { width: number } = full; observe(f(held));",
  "const held: { [name: string]: unknown; width: number } = $; observe(f(held));",
  "const held: Record<string, unknown> & { width?: number } = $; observe(f(held));",
  "const full = $ as const; const held: { width: number } = full; observe(f({ ...held }));",
  "const full = $ as const; const held: { width: number } = full; observe(f({ ...held, width: 2 }));",
  "const full = $ as const; const held: [{ width: number }] = [full]; observe(f(...held));",
  "const full: Options = $; const held: Omit<Options, 'x'> = full; observe(f(held));",
  "const pass = <T extends { width: number }>(options: T) => observe(f(options)); pass($);",
  "const pass = <T extends { width: number }>(options: T) => f({ ...options }); observe(pass($));",
  "const pass = <T extends Options>(options: T) => f(options); observe(pass($));",
  "const pass = (options: { width: number }) => f(options); const full = $ as const; observe(pass(full));",
  "const pass = (options: object) => f(options); observe(pass($));",
  "const held: { width: number }[] = []; const full = $ as const; held.push(full); held.map(f).forEach((each) => observe(each));",
];

/** The type of these arguments may be false, so no signature can be true to them. They have to hold the fix back. */
const MISLEADING_CALLS = [
  "const held: any = $; observe(f(held));",
  "const full = $ as const; const held: { width: number } = full; observe(f({ x: VALUE, ...held }));",
  "const pass = (held: Record<string, unknown>) => f({ x: VALUE, ...held }); observe(pass($));",
  "const pass = (held: { width: number }) => { const all = { x: VALUE, ...held } as const; return f(all); }; const full = $; observe(pass(full));",
];

export function generateRunnable(numbers) {
  const tape = new Tape(numbers);
  const options = { x: tape.pick(OPTIONS), y: tape.pick(OPTIONS) };
  const [parameter, result] = [tape.pick(PARAMETERS), tape.pick(RESULTS)];
  const members = `{ x?: ${options.x.type}; y?: ${options.y.type}; width?: number }`;
  const testOf = (name) => tape.pick(options[name].tests).replace("$", parameter.read.replace("$", name));
  const blanks = {
    PARAMETER: parameter.code.replace("%", tape.pick(["Options", members])),
    RESULT: result.type,
    VALUE: result.value.replace(/[XY]/g, (name) => testOf(name.toLowerCase())),
  };
  const call = (forms) => {
    if (parameter.isOptional && tape.oneIn(8)) return tape.pick(["observe(f());", "observe(f(undefined));"]);
    const given = Object.entries(options).flatMap(([name, { values }]) =>
      tape.oneIn(3) ? [] : `${name}: ${tape.pick(values)}`,
    );
    return `{ ${tape
      .pick(forms)
      .replace("VALUE", tape.pick(options.x.values))
      .replace("$", `{ ${[...given, "width: 1"].join(", ")} }`)} }`;
  };
  const calls = (count, forms = CALLS) => Array.from({ length: count }, () => call(forms)).join("\n");
  return {
    code: `declare function observe(value: unknown): void;
interface Options ${members}
interface Sent { id: string; size?: number }
${tape.pick(HOSTS).replace(/PARAMETER|RESULT|VALUE/g, (blank) => blanks[blank])}
${calls(tape.below(3), [...CALLS, ...MISLEADING_CALLS])}\n`,
    later: calls(12),
    settings: {
      style: tape.pick(["overloads", "conditional"]),
      compilerOptions: { lib: ["lib.es5.d.ts"], exactOptionalPropertyTypes: tape.oneIn(3) },
    },
  };
}

/** Whether a value is one of those that a type describes. */
function isOfType(checker, value, type) {
  const constraint = checker.getBaseConstraintOfType(type) ?? type;
  if (constraint.isUnion()) return constraint.types.some((member) => isOfType(checker, value, member));
  if (typeof value === "object" && value !== null) {
    const properties = checker.getPropertiesOfType(constraint).filter(({ name }) => /^(?:\d|id|size)$/.test(name));
    const holds = (property) =>
      property.name in value
        ? isOfType(checker, value[property.name], checker.getTypeOfSymbol(property))
        : property.flags & ts.SymbolFlags.Optional;
    return properties.length > 0 && properties.every(holds);
  }
  const flags = { undefined: "Undefined", object: "Null", number: "Number", string: "String" };
  return !!(constraint.flags & ts.TypeFlags[flags[typeof value]]);
}

/** Runs a program, and gives each value that it observes with the type that the compiler has for it. */
function observationsOf(program) {
  const [file, checker] = [program.getSourceFile(`${ROOT}/file.ts`), program.getTypeChecker()];
  const sites = new Map();
  const visit = (node) => {
    if (ts.isCallExpression(node) && node.expression.getText() === "observe") sites.set(node.arguments.pos, node);
    ts.forEachChild(node, visit);
  };
  visit(file);
  const numbered = file.text.replace(/(?<!function )observe\(/g, (call, at) => `${call}${at + call.length}, `);
  const observations = [];
  new Function("observe", ts.transpile(numbered, { target: "es2022" }))((position, value) => {
    const [argument] = sites.get(position).arguments;
    const type = checker.getTypeAtLocation(argument);
    observations.push({
      line: file.text.split("\n")[file.getLineAndCharacterOfPosition(position).line],
      value,
      type: checker.typeToString(type),
      isTrue: isOfType(checker, value, type),
    });
  });
  return observations;
}

/** The errors and false types of a program as it stands. */
export function faultsOf(code, { compilerOptions }) {
  const program = createProgram(code, compilerOptions);
  const observations = observationsOf(program);
  const falseTypes = observations
    .filter(({ isTrue }) => !isTrue)
    .map(({ line, value, type }) => `${line}: ${JSON.stringify(value)} has the type ${type}`);
  return { faults: [...compileErrors(program), ...falseTypes], values: observations.length };
}

/** Fixes a program, adds the later calls, and runs it. */
export function tryRunning({ code, later, settings }) {
  const fixed = fixAll(code, settings)["file.ts"];
  if (fixed === code) return { isChanged: false, values: 0 };
  const { faults, values } = faultsOf(fixed + later, settings);
  const fault = faults.length > 0 ? [...faults, JSON.stringify(settings), fixed].join("\n") : undefined;
  return { isChanged: true, values, fault };
}

import { Tape } from "../soundness/tape.js";
import * as grammar from "./grammar.js";

const PARAMETERS = "(a: Moment, b?: Moment)";
const MODULES = 4;

/** Ways for one module to get at an export of another: the import, and the name to use. */
const IMPORTS = [
  (name, from) => [`import { ${name} } from "./${from}";`, name],
  (name, from) => [`import { ${name} as my_${name} } from "./${from}";`, `my_${name}`],
  (name, from) => [`import * as ${from} from "./${from}";`, `${from}.${name}`],
  (name, from) => [
    `import { re_${name} } from "./barrel";`,
    `re_${name}`,
    `export { ${name} as re_${name} } from "./${from}";`,
  ],
  (name, from) => [
    `import { all_${from} } from "./barrel";`,
    `all_${from}.${name}`,
    `export * as all_${from} from "./${from}";`,
  ],
  (name, from) => [
    `import by_${name} from "./${name}";`,
    `by_${name}`,
    `export { ${name} as default } from "./${from}";`,
    name,
  ],
];

/** Writes a program piece by piece. A piece goes in the last module that was used, or in a later one. */
class Writer {
  files = { "prelude.d.ts": grammar.PRELUDE };
  homes = new Map();
  module = 0;
  names = 0;

  constructor(readonly tape) {}

  pick = (items) => this.tape.pick(items);
  oneIn = (count) => this.tape.oneIn(count);

  addOnce(module, line) {
    const name = `${module}.ts`;
    if (!this.files[name]?.includes(line)) this.files[name] = `${line}\n${this.files[name] ?? ""}`;
  }

  /** `<name>` stands for an export, wherever it is. */
  write(code) {
    if (this.module < MODULES - 1 && this.oneIn(2)) this.module++;
    const module = `m${this.module}`;
    const resolved = code.replace(/<([nf]\d+)>/g, (_, name) => {
      const from = this.homes.get(name);
      if (from === module) return name;
      const [line, local, reExport, via = "barrel"] = this.pick(IMPORTS)(name, from);
      this.addOnce(module, line);
      if (reExport) this.addOnce(via, reExport);
      return local;
    });
    this.files[`${module}.ts`] = `${this.files[`${module}.ts`] ?? ""}${resolved}\n`;
    for (const [name] of code.matchAll(/\b[nf]\d+\b/g)) if (!this.homes.has(name)) this.homes.set(name, module);
  }

  /** Fills in the parts of a piece, which share one fresh name. */
  fill(piece, blanks) {
    const all = { "#": `n${this.names++}`, ...blanks };
    return [piece].flat().map((part) => part.replace(/[#$%@]|FN|WIDE|PARAMETERS|RESULT|BODY/g, (blank) => all[blank]));
  }

  /** Writes the statements of a piece, and returns its expression. */
  step(piece, blanks) {
    const parts = this.fill(piece, blanks);
    for (const statements of parts.slice(0, -1)) this.write(statements);
    return parts.at(-1);
  }

  end(pieces, blanks) {
    this.write(this.step(this.pick(pieces), blanks));
  }

  carry(value, WIDE) {
    // `await` cannot be moved into another function, and an owner has no type to annotate it with.
    const carriers = grammar.CARRIERS.filter(([code]) => WIDE || !code.includes("WIDE"));
    while (this.oneIn(2)) {
      value = this.step(this.pick(carriers), { $: value, WIDE });
      if (value.startsWith("(await")) value = this.step(["export const # = $;", "<#>"], { $: value });
    }
    return value;
  }
}

function declareFunction(writer, name) {
  const [host, result] = [writer.pick(grammar.HOSTS), writer.pick(grammar.RESULTS)];
  const blanks = { "@": name, PARAMETERS, RESULT: result.type, BODY: `{ return ${result.value}; }` };
  const [code, fn, owner, className] = writer.fill(
    [host.code, host.fn ?? "", host.owner ?? "", host.class ?? ""],
    blanks,
  );
  writer.write(code);
  return { name, fn, owner, className, result, type: `(${PARAMETERS} => ${result.type})`, module: writer.module };
}

/** Follows a function from its owner to its output, unless `stops` ends the chain on the way with a use. */
function follow(writer, { name, fn, owner, className, result, type }, call, stops) {
  const blanks = { "@": name, FN: type };
  if (className && stops()) return writer.end(grammar.CLASS_USES, { ...blanks, $: className });
  if (owner) {
    const $ = writer.carry(owner);
    if (stops()) return writer.end(grammar.OWNER_USES, { ...blanks, $ });
    fn = writer.step(writer.pick(grammar.MEMBER_READS), { ...blanks, $ });
  }
  if (writer.oneIn(2)) fn = writer.carry(fn, type);
  if (stops()) return writer.end(grammar.USES, { $: fn, WIDE: type });
  const returned = writer.carry(`${fn}${call}`, result.type);
  if (stops()) return writer.end(grammar.USES, { $: returned, WIDE: result.type });
  return result.output.replace("$", () => returned);
}

function useFunctions(writer, functions) {
  const WIDE = "Difference | undefined";
  const call = () => writer.pick(["(now)", "(now, then)", "(now, then)", "(now, maybe)"]);
  const outputOf = (target, args, stops = () => false) => follow(writer, target, args, stops);
  const target = writer.pick(functions);
  writer.module = target.module;
  if (writer.oneIn(5)) {
    const direct = `${target.fn || `${target.owner}.${target.name}`}(now, then)`;
    writer.end(grammar.ASSERTIONS, { $: target.result.output.replace("$", direct) });
  } else if (writer.oneIn(4)) {
    writer.module = functions.at(-1).module;
    const [left, right] = [outputOf(target, call()), outputOf(writer.pick(functions), call())];
    writer.end(grammar.MEETINGS, { $: left, "%": right, WIDE });
  } else {
    const output = outputOf(target, call(), () => writer.oneIn(4));
    if (output) writer.end([...grammar.USES, ...grammar.OUTPUT_USES], { $: writer.carry(output, WIDE), WIDE });
  }
}

/** A few modules with one or two loose functions and some callers, in any order, and the settings to lint them with. */
export function generateProgram(numbers) {
  const writer = new Writer(new Tape(numbers));
  const functions = ["f0", "f1"].slice(writer.pick([0, 1])).map((name) => declareFunction(writer, name));
  do useFunctions(writer, functions);
  while (writer.oneIn(3));
  const entries = Object.entries(writer.files);
  return {
    files: Object.fromEntries(writer.oneIn(2) ? entries : entries.toReversed()),
    settings: {
      style: writer.pick(["overloads", "overloads", "conditional"]),
      compilerOptions: {
        // The smallest library that the grammar needs, since each program binds it anew.
        lib: ["es5", "es2015.promise", "es2015.generator"].map((name) => `lib.${name}.d.ts`),
        ...writer.pick([{}, {}, { declaration: true }, { noUnusedLocals: true }]),
      },
    },
  };
}

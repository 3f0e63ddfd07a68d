import { disguises } from "../arguments.js";
import { block, newName } from "./scope.js";
import { plainly } from "./values.js";
import { visit } from "./visits.js";

/** A value whose output is mostly the opposite of that of the module's usual call. */
export const unlike = (scope, shape) => plainly(scope, shape, true);

function writeOutput(scope, result) {
  const { tape, isUsuallyOn, isHidden } = scope;
  const value = isUsuallyOn && !isHidden ? "undefined" : "thing()";
  return tape.pick([
    ...Array.from({ length: 5 }, () => `${result}.stats = ${value};`),
    `${result}.rows = 3;`,
    `${result}["stats"] = ${value};`,
    value === "undefined" ? `delete ${result}.stats;` : `${result}.stats ??= thing();`,
    `if (!${result}.stats) ${result}.stats = thing();`,
    `Object.assign(${result}, { stats: ${value} });`,
    `Object.assign(${result}, ${unlike(scope, [])});`,
    `Reflect.set(${result}, "stats", ${value});`,
    `[${result}.stats] = [${value}];`,
    `({ stats: ${result}.stats } = { stats: ${value} });`,
    `for (const name of ["stats"]« as const») ${result}[name] = ${value};`,
  ]);
}

/** Puts another result into a container, or moves those that it has. */
function writeContainer(scope, text, [layer, ...item]) {
  const other = unlike(scope, item);
  const moves = [
    `${text}[0] = ${other};`,
    `${text}[1] = ${other};`,
    `${text}[count()] = ${other};`,
    `${text}.reverse();`,
  ];
  return scope.tape.pick(
    {
      holder: [`${text}.inner = ${other};`, `Object.assign(${text}, { inner: ${other} });`],
      pair: [...moves, `[${text}[0], ${text}[1]] = [${text}[1], ${text}[0]];`],
      list: [
        ...moves,
        ...["push(", "push(", "unshift(", "fill(", "splice(0, 1, "].map((call) => `${text}.${call}${other});`),
        `${text}.push(...[${other}]);`,
        `${text}.sort(() => -1);`,
        `${text}.shift();`,
        `${text}.forEach((_, index, all) => { all[index] = ${other}; });`,
      ],
    }[layer],
  );
}

/** Leaves a result where code that never got it by a call can find it. */
function store(scope, result) {
  const id = newName(scope, "store");
  const [declaration, put, all] = scope.tape.pick([
    [`const ${id}«: Loaded[]» = [];`, `${id}.push(${result});`, id],
    [`let ${id}«: Loaded | undefined»;`, `${id} = ${result};`, `(${id} ? [${id}] : [])`],
    [`const ${id} = new Map«<number, Loaded>»();`, `${id}.set(1, ${result});`, `${id}.values()`],
    [`const ${id}«: Record<string, Loaded>» = {};`, `${id}[text()] = ${result};`, `Object.values(${id})`],
    [`const ${id}«: { last?: Loaded }» = {};`, `${id}.last = ${result};`, `(${id}.last ? [${id}.last] : [])`],
  ]);
  scope.declarations.push(
    declaration,
    `function ${id}Sweep() { for (const each of ${all}) ${writeOutput(scope, "each")} }`,
  );
  return `${put} ${id}Sweep();`;
}

/** Now and then, adds a line that changes what one of the names in scope holds, or seems to. */
export function perhapsTrap(outer) {
  const { tape, names } = outer;
  if (names.length === 0 || !tape.oneIn(outer.trapOdds)) return;
  const { name, shape } = tape.pick(names);
  const scope = { ...outer, kinds: new Set(), isAsync: false, detours: 2, between: () => {} };
  const isOnContainer = shape.length > 0 && shape[0] !== "promise" && tape.oneIn(2);
  const alias = newName(scope, "alias");
  const write = isOnContainer
    ? tape.pick([
        writeContainer(scope, name, shape),
        `{ const ${alias} = ${name}; ${writeContainer(scope, alias, shape)} }`,
      ])
    : visit(scope, name, shape, (inner, result) => (tape.oneIn(6) ? store : writeOutput)(inner, result));
  const ways = name.startsWith("this") ? [write] : disguises(scope, `{ ${write} }`);
  outer.lines.push(tape.oneIn(2) ? write : tape.pick(ways));
}

/** A block that holds a trap for one of the given names, once in `trapOdds`. */
export function trapOn(scope, names, trapOdds = 1) {
  return block(scope, { names, trapOdds }, (inner) => {
    perhapsTrap(inner);
    return "";
  });
}

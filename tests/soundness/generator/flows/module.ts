import { Tape } from "../../tape.js";
import { KEY_FORMS, KEY_NAMES } from "./keys.js";
import { atTop, block, constant, newName, typeOf } from "./scope.js";
import { perhapsTrap, trapOn } from "./traps.js";
import { flow, owner, plainly } from "./values.js";
import { visit, visitInMethod } from "./visits.js";

const SOURCE_SHAPES = [[], [], [], [], [], [], ["list"], ["holder"]];
const USED_SHAPES = [
  [],
  [],
  [],
  [],
  ["list"],
  ["list"],
  ["list"],
  ["promise"],
  ["promise"],
  ["list"],
  ["holder"],
  ["pair"],
  ["promise", "list"],
  ["list", "holder"],
];

/** Nothing rare happens on this tape, so there are few traps, and each construct gets enough verdicts for a floor. */
class CalmTape extends Tape {
  oneIn(count) {
    return super.oneIn(count) && count < 4;
  }
}

/** A result whose output follows `test`. Where the type hides that, it takes an assertion. */
function keyedResult(scope, test) {
  const { tape, isHidden } = scope;
  const cast = isHidden ? "« as Loaded»" : "";
  return tape.weighted([
    [2, () => `(${test} ? { rows: 1, stats: thing() } : { rows: 1 }${cast})`],
    [2, () => `({ rows: 1, stats: (${test} ? thing() : undefined)${isHidden ? "«!»" : ""} })`],
    [1, () => `({ rows: 1, ...(${test} ? { stats: thing() } : {}) }${cast})`],
    [
      !scope.isInline && isHidden && 2,
      () => {
        const name = newName(scope, "stats");
        scope.lines.push(`let ${name}«!: Thing»; if (${test}) ${name} = thing();`);
        return `({ rows: 1, stats: ${name} })`;
      },
    ],
    [
      !scope.isInline && 2,
      () => {
        const name = constant(scope, `{ rows: 1 }${cast}`, []);
        scope.lines.push(`if (${test}) ${name}.stats = thing();`);
        return name;
      },
    ],
  ]);
}

function calleeIn(scope) {
  const { tape, sourceShape } = scope;
  const body = (test, setup = "") => {
    const own = {
      isInCallee: true,
      isAsync: false,
      names: [],
      lines: [setup],
      depth: sourceShape.length + Number(tape.oneIn(8)),
      trapOdds: 12,
      sourceShape: [],
      source: (inner, isUnlike) => (isUnlike ? "({ rows: 1, stats: thing() })" : keyedResult(inner, `(${test})`)),
    };
    return block(scope, own, (inner) => `return ${flow(inner, sourceShape)};`);
  };
  return { body, returns: `«: ${typeOf(sourceShape)}»` };
}

const dereference = (_, result) => `consume(${result}.stats«!».size);`;

function use(scope, result) {
  const { tape, isHidden } = scope;
  if (isHidden) return `consume(${result}.stats.size);`;
  const name = newName(scope, "stats");
  return tape.weighted([
    [7, () => `consume(${result}.stats«!»);`],
    [3, () => `consume(${result}.stats«!».size);`],
    [1, () => `consume(${result}.stats« as Thing»);`],
    [1, () => `consume(${result}.stats?.size);`],
    [1, () => `{ const { stats: ${name} } = ${result}; consume(${name}«!»); }`],
    [1, () => `void (${result}« as Required<Loaded>»);`],
  ]);
}

/** A caller of a function that takes the key, and hands its result to a callback or yields it. */
function delivered(scope, call) {
  const { tape, sourceShape: shape } = scope;
  const type = typeOf(shape);
  const name = newName(scope, "each");
  const isGenerator = tape.oneIn(2);
  const give = (text) => (isGenerator ? `yield ${text};` : `done(${text});`);
  const body = block(atTop(scope), {}, (inner) => {
    const made = constant(inner, "load(wanted)", shape);
    const change = trapOn(inner, [{ name: made, shape }], 2);
    return tape.pick([
      give(made),
      `for (const id of ids) ${give("load(wanted)")}`,
      `for (const id of ids) { ${give(made)} ${change} }`,
      `${change} ${give(made)}`,
      `${give(made)} wanted = !wanted; ${give("load(wanted)")}`,
      `try { ${give(made)} } finally { ${give(call(inner, !scope.isUsuallyOn))} }`,
    ]);
  });
  const isAsync = tape.oneIn(4);
  const head = isGenerator
    ? `function* deliver(wanted«: boolean»)«: ${isAsync ? "Async" : ""}Generator<${type}>»`
    : `function deliver(wanted«: boolean», done«: (given: ${type}) => void»)`;
  scope.declarations.push(`${isAsync ? "async " : ""}${head} ${body}`);
  scope.kinds.add(isGenerator ? "generator" : "callback of the callee");
  const used = block(scope, { isAsync: false, names: [{ name, shape }] }, (inner) => {
    perhapsTrap(inner);
    return `${visit(inner, name, shape, use)} ${trapOn(inner, inner.names, 4)}`;
  });
  return isGenerator
    ? `for ${isAsync ? "await " : ""}(const ${name} of deliver(${scope.isUsuallyOn})) ${used}`
    : `await deliver(${scope.isUsuallyOn}, (${name}) => ${used});`;
}

/** A visit to a list whose items differ in their output. */
function mixed(scope) {
  const { tape } = scope;
  const [first, second] = tape
    .pick([
      [false, true],
      [true, false],
    ])
    .map((isUnlike) => plainly(scope, [], isUnlike));
  const isPushed = tape.oneIn(2);
  const list = constant(scope, isPushed ? `[${first}]` : `[${first}, ${second}]`, ["list"]);
  if (isPushed) scope.lines.push(`${tape.pick(["", "", "if (coin()) "])}${list}.push(${second});`);
  perhapsTrap(scope);
  return visit({ ...scope, detours: 0 }, list, ["list"], dereference);
}

/** One callee with some form of key, and a caller that gets its result by several constructs and counts on the output. */
export function moduleWithFlow(numbers) {
  const tape = numbers[0] % 2 === 1 ? new CalmTape(numbers.slice(1)) : new Tape(numbers.slice(1));
  let id = 0;
  const isHidden = tape.below(7) === 6;
  // Any one construct that the analysis does not follow ends all claims, so most modules vary only one of the two.
  const [variesKey, variesFlow] = tape.pick([
    [true, false],
    [true, false],
    [false, true],
    [false, true],
    [false, true],
    [true, true],
  ]);
  const form = variesKey
    ? tape.pick([...Object.keys(KEY_FORMS), "abstract method", "constructor", "generic mode", "open mode"])
    : "flag";
  const scope = {
    tape,
    newId: () => id++,
    kinds: new Set([form, ...(isHidden ? ["hidden absence"] : [])]),
    declarations: [`«interface Loaded { rows: number; stats${isHidden ? "" : "?"}: Thing }»`, "const ids = [1, 2];"],
    constants: [],
    names: [],
    isHidden,
    isUsuallyOn: !isHidden && tape.oneIn(6),
    sourceShape: variesFlow ? tape.pick(SOURCE_SHAPES) : [],
    trapOdds: tape.pick([12, 4, 2]),
    detours: variesFlow ? 2 : 0,
    between: perhapsTrap,
  };
  const call = KEY_FORMS[form](scope, calleeIn(scope));
  const source = (inner, isUnlike) => call(inner, scope.isUsuallyOn !== isUnlike);
  const shape = variesFlow ? tape.pick(USED_SHAPES) : [];
  const body = block(
    scope,
    { source, isAsync: true, depth: variesFlow ? tape.pick([1, 1, 1, 2, 2, 3]) : 0 },
    (inner) => {
      if (!variesKey && tape.oneIn(10)) return delivered(inner, call);
      if (!variesKey && tape.oneIn(12)) return mixed(inner);
      if (!variesKey && tape.oneIn(10)) return visitInMethod(inner, plainly(inner, []), [], dereference);
      if (variesFlow && tape.oneIn(7)) {
        inner.kinds.add("field");
        const method = (own, held) => `use() ${block(own, {}, (last) => visit(last, held, shape, use))}`;
        return `${owner(inner, shape, method).instance}.use();`;
      }
      const text = flow(inner, shape);
      const round = block(inner, {}, (own) => {
        perhapsTrap(own);
        own.lines.push(visit(own, text, shape, use));
        // What follows the use in the text comes before it in the next round.
        perhapsTrap(own);
        return "";
      });
      return tape.oneIn(5) ? `for (const round of ids) ${round}` : round;
    },
  );
  return {
    functions: [{ name: "caller", inputs: { style: "positional", keys: [] }, isPromised: true }],
    text: [...scope.declarations.filter(Boolean), `async function caller() ${body}`].join("\n"),
    library: "lib.es2022.d.ts",
    remembers: true,
    kinds: [...scope.kinds],
    keyNames: KEY_NAMES,
  };
}

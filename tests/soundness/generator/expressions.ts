import { argumentList, untrustedArgument } from "./signatures.js";

// A scope holds the tape, the function being written, its siblings, the module's topic, the constants in view and the
// depth that is left.

export const deeper = (scope, changes = {}) => ({ ...scope, depth: scope.depth - 1, ...changes });

export const inClosure = (scope) => deeper(scope, { isAsync: false });

export const anyKey = ({ tape, inputs }) => tape.pick(inputs.keys);

/** A `Val` that can be read, narrowed and assigned. */
export function place({ tape }) {
  return tape.pick(["x", "x", "x", "y", "o.d", "o.d", "o.e", "p.d", "t[1]", "shared", "kept.d", "gauge.level"]);
}

export function reference(scope) {
  const { tape, constants } = scope;
  return tape.weighted([
    [6, () => anyKey(scope).reference],
    [3, () => place(scope)],
    [constants.length > 0 && 3, () => tape.pick(constants)],
  ]);
}

function leaf(scope) {
  const { tape } = scope;
  return tape.weighted([
    [5, () => "thing()"],
    [3, () => "undefined"],
    [7, () => reference(scope)],
    [2, () => tape.pick(["null", "0", '""', "1", "`a${count()}`", "void 0", "false", "new Thing()", "count() + 1"])],
    [2, () => tape.pick(["perhaps()", "nullable()", "text()", "risky()", "untyped()", "thing().next"])],
    [1, () => tape.pick(["things()[0]", "things()[count()]", "perhaps()«!»", "(untyped()« as Thing»)"])],
    [scope.topic.leaf ? 6 : 0, () => scope.topic.leaf(scope)],
  ]);
}

export function value(scope) {
  if (scope.depth <= 0) return leaf(scope);
  const { tape, isAsync } = scope;
  const inner = deeper(scope);
  return tape.weighted([
    [24, () => leaf(scope)],
    [10, () => `(${condition(inner)} ? ${value(inner)} : ${value(inner)})`],
    [8, () => `(${reference(scope)} ${tape.pick(["&&", "&&", "||", "??"])} ${value(inner)})`],
    [3, () => `(${value(inner)} ${tape.pick(["&&", "||", "??"])} ${value(inner)})`],
    [3, () => throughKey(scope)],
    [2, () => `(${assignment(inner)})`],
    [1, () => `(${value(inner)}, ${value(inner)})`],
    [1, () => `(${value(inner)} ?? raise())`],
    [1, () => `${reference(scope)}«!»`],
    [1, () => `identity(${value(inner)})`],
    [2, () => `(${box(inner)}).${tape.pick(["d", "d", "e"])}`],
    [1, () => `${pair(inner)}[${tape.below(2)}]`],
    [1, () => `readD(${box(inner)})`],
    [1, () => `scrambleAndRead(${box(inner)}, ${box(inner)})`],
    [1, () => `(() => ${value(inClosure(scope))})()`],
    [1, () => `(${condition(inner)})`],
    [4, () => call(inner, "whole") ?? leaf(scope)],
    [isAsync && 4, () => `(await ${promise(inner)})`],
    [scope.topic.value ? 20 : 0, () => scope.topic.value(scope)],
  ]);
}

function throughKey(scope) {
  const { reference, payload } = anyKey(scope);
  const suffixes = {
    Thing: ["?.size", "?.next", "?.next?.size", "«!».size"],
    string: ["?.length", "?.trim()"],
    "(() => Val)": ["?.()"],
  };
  return reference + scope.tape.pick(suffixes[payload] ?? ["?.toString()"]);
}

export function promise(scope) {
  const { tape } = scope;
  const inner = deeper(scope);
  const continuation = () => value({ ...inClosure(scope), constants: [...scope.constants, "settled"] });
  return tape.weighted([
    [2, () => tape.pick(["later()", "perhapsLater()"])],
    [3, () => `Promise.resolve(${value(inner)})`],
    [scope.depth > 0 && 3, () => `${promise(inner)}.then((settled) => ${continuation()})`],
    [1, () => `readLater(${box(inner)})`],
    [1, () => `(async () => ${value(inner)})()`],
  ]);
}

export function condition(scope) {
  const { tape } = scope;
  const inner = deeper(scope);
  const subject = () => (scope.depth > 0 && tape.oneIn(6) ? value(inner) : reference(scope));
  const equality = () => tape.pick(["===", "!==", "==", "!="]);
  const types = ["undefined", "undefined", "object", "string", "number", "function", "boolean"];
  return tape.weighted([
    [6, subject],
    [4, () => `!${subject()}`],
    [6, () => `${subject()} ${equality()} ${tape.pick(["undefined", "undefined", "null", "null", "true", "false"])}`],
    [1, () => `${tape.pick(["undefined", "null", '""', "0", "1"])} ${equality()} ${subject()}`],
    [1, () => `${subject()} ${equality()} ${subject()}`],
    [2, () => `typeof (${subject()}) ${equality()} "${tape.pick(types)}"`],
    [3, () => "coin()"],
    [1, () => `(${subject()}) instanceof Thing`],
    [1, () => (scope.inputs.style === "object" ? '"k" in options' : `"d" in ${tape.pick(["o", "p"])}`)],
    [2, () => `${tape.pick(["isDefined", "isNil", "isThing", "Boolean"])}(${subject()})`],
    [scope.depth > 0 && 3, () => `(${condition(inner)} ${tape.pick(["&&", "||"])} ${condition(inner)})`],
    [scope.depth > 0 && 1, () => `!(${condition(inner)})`],
    [scope.inputs.keys.some(({ isMode }) => isMode) && 12, () => keyTest(scope)],
    [scope.topic.condition ? 10 : 0, () => scope.topic.condition(scope)],
  ]);
}

/** A test that a key is on, or is some member of its mode, as ordinary code writes it. */
export function keyTest(scope) {
  const { tape } = scope;
  const { reference, on, isMode, payload } = anyKey(scope);
  const isMember = () => `${reference} ${tape.pick(["===", "===", "==", "!=="])} ${tape.pick(on)}`;
  return tape.weighted([
    [isMode && 12, isMember],
    [isMode && 3, () => `(${isMember()} || ${isMember()})`],
    [3, () => reference],
    [payload !== "boolean" && 2, () => `${reference} ${tape.pick(["!= null", "!== undefined"])}`],
  ]);
}

export function box(scope) {
  const { tape } = scope;
  if (scope.depth <= 0) return tape.pick(["o", "o", "p"]);
  const inner = deeper(scope);
  return tape.weighted([
    [8, () => tape.pick(["o", "o", "o", "p", "p", "kept"])],
    [8, () => boxLiteral(scope)],
    [2, () => `(${condition(inner)} ? ${unlikeParameters(box(inner))} : ${box(inner)})`],
    [2, () => `${tape.pick(["boxOf", "keptBoxOf"])}(${value(inner)})`],
    [1, () => `(${tape.pick(["o", "p"])} = ${box(inner)})`],
    [1, () => `Object.assign(${boxLiteral(scope)}, ${box(inner)})`],
    [3, () => call(inner, "property") ?? "o"],
  ]);
}

/** The compiler misreads `c ? (p = o) : { ...(a ? { d } : {}) }` as the start of an arrow function. */
export const unlikeParameters = (text) => (text.startsWith("(") ? `(0, ${text})` : text);

export function boxLiteral(scope) {
  const { tape } = scope;
  const inner = deeper(scope);
  const spread = () =>
    tape.weighted([
      [2, () => `...${box(inner)}`],
      [2, () => `...(${condition(inner)} ? { d: ${value(inner)} } : {})`],
      [2, () => `...(${reference(scope)} && { d: ${value(inner)} })`],
    ]);
  return tape.weighted([
    [6, () => `{ d: ${value(inner)} }`],
    [2, () => `{ e: ${value(inner)}, d: ${value(inner)} }`],
    [1, () => `{ e: ${value(inner)}, ${spread()} }`],
    [1, () => `{ d: ${value(inner)}, ${spread()} }`],
    [1, () => `{ ${spread()}, d: ${value(inner)} }`],
    [1, () => `{ ${spread()}, ${spread()} }`],
  ]);
}

export function pair(scope) {
  const { tape } = scope;
  if (scope.depth <= 0) return "t";
  const inner = deeper(scope);
  return tape.weighted([
    [3, () => "t"],
    [6, () => `([${value(inner)}, ${value(inner)}]« as Pair»)`],
    [2, () => `(${condition(inner)} ? ${pair(inner)} : ${pair(inner)})`],
    [scope.isAsync && 3, () => `(await Promise.all([‹handled(›${promise(inner)}‹)›, ${value(inner)}]))`],
    [2, () => call(inner, "element") ?? "t"],
  ]);
}

export function assignment(scope) {
  const operator = scope.tape.pick(["=", "=", "=", "=", "??=", "||=", "&&="]);
  return `${place(scope)} ${operator} ${value(scope)}`;
}

/** A call of one of the generated functions, the current one included. */
export function call(scope, form) {
  const { tape, inputs } = scope;
  const callees = scope.siblings.filter((callee) => callee.form === form && (scope.isAsync || !callee.isPromised));
  if (callees.length === 0) return undefined;
  const callee = tape.pick(callees);
  const hasSameKeys = callee.inputs === inputs;
  const argumentFor = (key) =>
    tape.weighted([
      [hasSameKeys && 12, () => key.reference],
      [4, () => tape.pick(key.assignable)],
      [1, () => untrustedArgument(tape, key)],
    ]);
  const text =
    hasSameKeys && inputs.style === "object" && tape.oneIn(2)
      ? tape.pick(["options", "{ ...options }"])
      : argumentList(callee.inputs, callee.inputs.keys.map(argumentFor), tape.oneIn(2));
  return callee.isPromised ? `(await ${callee.name}(${text}))` : `${callee.name}(${text})`;
}

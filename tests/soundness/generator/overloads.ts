import { FORMS, returnTypeOf } from "./results.js";
import { argumentType, declarationOf, optionsType } from "./signatures.js";

/** The parts of a key's type that a signature can single out, each with the arguments that it takes. */
function partsOf({ payload, on, isMode, values }) {
  const single = (value) => ({ type: value, values: [value] });
  const given = isMode || payload === "boolean" ? on.map(single) : [{ type: payload, values: on }];
  return [...given, ...values.filter((value) => !on.includes(value)).map(single)];
}

function narrowKey(key, parts) {
  const values = parts.flatMap((part) => part.values);
  const type = parts.map((part) => part.type).join(" | ");
  return { ...key, type, values, isOptional: key.isOptional && values.includes("undefined") };
}

/** The first part is the one that switches a key on, so most promises are those that an author would make. */
function randomPromise(tape, isOn) {
  const likely = isOn ? "Present" : "undefined";
  return tape.pick([likely, likely, likely, likely, "Present", "undefined", "null", "Val"]);
}

function parametersOf({ style, mayOmitOptions }, keys) {
  const areOptional = (some) => some.every(({ isOptional }) => isOptional);
  if (style !== "positional") return `options${mayOmitOptions && areOptional(keys) ? "?" : ""}: ${optionsType(keys)}`;
  const written = (key, at) => (areOptional(keys.slice(at)) ? declarationOf(key) : `${key.name}: ${argumentType(key)}`);
  return keys.map(written).join(", ");
}

const resultOf = (fn, promised) => returnTypeOf(fn, FORMS[fn.form].typeHolding(promised));

function overload(tape, fn) {
  const chosen = tape.pick(fn.inputs.keys);
  const parts = partsOf(chosen);
  const isOn = !tape.oneIn(2);
  const some = isOn ? parts.slice(0, 1) : parts.slice(1 + tape.below(parts.length - 1));
  const keys = fn.inputs.keys.map((key) => {
    if (key === chosen) return narrowKey(key, some);
    return tape.oneIn(4) ? narrowKey(key, [tape.pick(partsOf(key))]) : key;
  });
  const promised = randomPromise(tape, isOn);
  return { text: `(${parametersOf(fn.inputs, keys)}): ${resultOf(fn, promised)}`, promises: [{ keys, promised }] };
}

function conditional(tape, fn) {
  const [key] = fn.inputs.keys;
  const [first, ...others] = partsOf(key);
  const promises = [[first], others].map((parts, at) => ({
    keys: [narrowKey(key, parts)],
    promised: randomPromise(tape, at === 0),
  }));
  const [on, off] = promises.map(({ promised }) => resultOf(fn, promised));
  return { text: `<K extends ${key.type}>(${key.name}: K): K extends ${first.type} ? ${on} : ${off}`, promises };
}

/**
 * Signatures for a function, written without a look at its body, so that some are true and some false.
 * Each of their `promises` gives the type that is `promised` for the output when the `keys` have these values.
 */
export function generateOverloads(tape, fn) {
  const { style, keys } = fn.inputs;
  if (style === "positional" && keys.length === 1 && !keys[0].isOptional && tape.oneIn(3))
    return [conditional(tape, fn)];
  const general = { text: `(${parametersOf(fn.inputs, keys)}): ${returnTypeOf(fn)}`, promises: [] };
  return [...Array.from({ length: 1 + tape.below(3) }, () => overload(tape, fn)), general];
}

import { BoundExceeded, BOUNDS } from "../../../program/bounds.js";
import { getOrCreate } from "../../../program/memoize.js";
import { GiveUp, Thrown, Unknown } from "../tryout.js";
import { force, isObject, stateOf } from "./lazy.js";
import { SteppedPromise, TIMERS } from "./promises.js";
import { type Callable, type Constructor, traitsOf, withAllKeys, withTraits } from "./traits.js";

// A tryout calls the real built-ins that only compute. The code that is tried out never holds one: it gets a frozen stand-in,
// so it cannot change them, or get from them to `Function` and to the process that lints it.

export const TYPED_ARRAYS = {
  ...{ Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array },
  ...{ Float32Array, Float64Array, BigInt64Array, BigUint64Array },
};
const GLOBALS: Record<string, unknown> = {
  ...{ Array, BigInt, Boolean, Date, JSON, Map, Math, Number, Object, RegExp, Set, String, Symbol, WeakMap, WeakSet },
  ...{ Error, RangeError, ReferenceError, SyntaxError, TypeError, URIError },
  ...{ ArrayBuffer, DataView, TextDecoder, TextEncoder, URL, URLSearchParams },
  ...{ decodeURI, decodeURIComponent, encodeURI, encodeURIComponent, isFinite, isNaN, parseFloat, parseInt },
  ...{ ...TYPED_ARRAYS, ...TIMERS, Infinity, NaN, Promise: SteppedPromise },
};
const REFUSED = /^__|^toLocale|^getOwnPropertyDescriptor|StackTrace$|ObjectURL$|^fromAsync$|^resize$|^transfer/;

/** These hand on what a list holds, or what a callback returns, without looking at it. */
const CARRIERS = new Set([
  ...["at", "entries", "forEach", "from", "keys", "map", "pop", "push", "reduce", "reverse", "shift", "slice"],
  ...["splice", "unshift", "values", "assign", "freeze", "isArray", "all", "then", "catch", "finally", "Promise"],
]);
/** The position from which these store their arguments, or pass them on. */
const STORES_FROM = new Map(
  Object.entries({ push: 0, unshift: 0, resolve: 0, reject: 0, call: 0, bind: 0, set: 1, reduce: 1, splice: 2 }),
);
const READS_OPTIONS = /^(?:defineProperty|TextDecoder|decode)$/;
const ALLOCATES = /^(?:repeat|pad(?:Start|End)|\w*Array(?:Buffer)?|asU?[iI]ntN)$/;

/** A time at which a call can still be made. It is fixed, so that the same code always gets the same report. */
const NOW = Date.UTC(2037, 0, 15, 12);

const names = new Map<object, string>();
const standIns = new Map<object, object>();
const reals = new Map<unknown, object>();

function admit(value: unknown, name: string): void {
  if (!isObject(value) || names.has(value) || value === Function || REFUSED.test(name)) return;
  names.set(value, name);
  admit(Object.getPrototypeOf(value), "prototype");
  for (const key of Reflect.ownKeys(value)) admit(Object.getOwnPropertyDescriptor(value, key)?.value, String(key));
}

for (const [name, value] of Object.entries(GLOBALS)) names.set(value as object, name);
for (const [name, value] of Object.entries(GLOBALS)) if (names.delete(value as object)) admit(value, name);
for (const iterator of [[].values(), new Map().keys(), new Set().keys(), "".matchAll(/./g)])
  admit(Object.getPrototypeOf(iterator), "prototype");

export function isBuiltInName(name: string): boolean {
  return Object.hasOwn(GLOBALS, name);
}

export function builtInValue(name: string): unknown {
  return exposed(GLOBALS[name]);
}

/** The built-in behind a stand-in, to read from. Any other value is itself. */
export function realOf<Actual>(value: Actual): Actual | object {
  return reals.get(value) ?? value;
}

/** Every value passes through here on its way from a built-in or a property to the code that is tried out. */
export function exposed(value: unknown): unknown {
  if (!isObject(value)) return sized(value);
  const name = names.get(value);
  if (name !== undefined) return getOrCreate(standIns, value, () => standInFor(value, name));
  if (typeof value === "function" && !traitsOf(value)) throw new GiveUp("A built-in that tryouts may not use");
  return value;
}

function standInFor(real: object, name: string): object {
  const call = function (this: unknown, ...values: unknown[]): unknown {
    // `Array.from` makes an instance of its receiver.
    const receiver = name === "from" || name === "of" ? realOf(force(this)) : this;
    if (real === Math.random) throw new Unknown("A random number");
    return real === Date.now
      ? NOW
      : run(name, receiver, values, (self, all) => Reflect.apply(real as Callable, self, all));
  };
  const construct = (values: unknown[], target: Constructor): object =>
    run(name, undefined, real === Date && values.length === 0 ? [NOW] : values, (_, all) =>
      Reflect.construct(real as Constructor, all, realOf(target) as Constructor),
    ) as object;
  const standIn = Object.freeze(typeof real === "function" ? withTraits(call, { construct }) : {});
  reals.set(standIn, real);
  return standIn;
}

function run(
  name: string,
  receiver: unknown,
  values: readonly unknown[],
  invoke: (receiver: unknown, values: unknown[]) => unknown,
): unknown {
  const isCarrier = CARRIERS.has(name);
  const self = revealed(receiver, isCarrier || name in Map.prototype ? 0 : 2);
  const operands = values.map((value, index) => {
    if (index >= (STORES_FROM.get(name) ?? Infinity)) return value;
    const actual = revealed(value, isCarrier ? 0 : 2);
    if (READS_OPTIONS.test(name) && index > 0 && isObject(actual)) revealOptions(actual);
    if (name === "create" || (name === "setPrototypeOf" && index === 1)) return realOf(actual);
    if (typeof actual === "number" && ALLOCATES.test(name)) sized({ length: actual });
    return typeof actual === "function" && isCallback(name, self) && !isCarrier
      ? revealing(actual as Callable)
      : actual;
  });
  refuseSlowPatterns([self, ...operands]);
  try {
    const result = invoke(self, operands);
    sized(self);
    return name === "bind"
      ? withTraits(result as object, { ...traitsOf(self), construct: undefined })
      : exposed(sized(result));
  } catch (error) {
    throw isOurs(error) ? error : new Thrown(error);
  }
}

function isCallback(name: string, receiver: unknown): boolean {
  return typeof receiver === "string" || /^(?:filter|find\w*|some|every|sort|toSorted|flatMap)$/.test(name);
}

function revealing(callback: Callable): Callable {
  return (...values) => revealed(callback(...values), 1);
}

/** A built-in cannot see through a lazy value, in its arguments or in the lists among them. */
function revealed(value: unknown, depth: number): unknown {
  const actual = sized(withAllKeys(value));
  if (Array.isArray(actual) && depth > 0)
    for (const [index, item] of actual.entries())
      if (stateOf(item) ?? Array.isArray(item)) Reflect.set(actual, index, revealed(item, depth - 1));
  return actual;
}

function revealOptions(options: object): void {
  for (const [key, value] of Object.entries(options)) if (key !== "value") Reflect.set(options, key, force(value));
}

export function sized<Actual>(value: Actual): Actual {
  const length: unknown =
    typeof value === "bigint"
      ? value.toString(2).length
      : typeof value === "string"
        ? value.length
        : isObject(value)
          ? Object.getOwnPropertyDescriptor(value, "length")?.value
          : 0;
  if (Number(length) > BOUNDS.witnessLength) throw new BoundExceeded("witnessLength");
  return value;
}

/** `/(a+)+$/` takes twice as long for each character. */
function refuseSlowPatterns(operands: readonly unknown[]): void {
  const longest = Math.max(...operands.map((each) => (typeof each === "string" ? each.length : 0)));
  const repeats = operands.some((each) => each instanceof RegExp && /[*+{]/.test(each.source));
  if (repeats && longest > BOUNDS.witnessPatternInput) throw new Unknown("A long text for a pattern");
}

function isOurs(error: unknown): boolean {
  return error instanceof GiveUp || error instanceof Thrown || error instanceof BoundExceeded;
}

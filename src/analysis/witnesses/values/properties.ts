import ts from "typescript";
import { GiveUp, type Tryout, Unknown } from "../tryout.js";
import { exposed, realOf, sized } from "./built-ins.js";
import { declaredAt, force, isObject } from "./lazy.js";
import { orUnknownAt, unseenValue } from "./libraries.js";
import { settleKey, traitsOf, withAllKeys, withTraits } from "./traits.js";

export function keyOf(value: unknown): PropertyKey {
  const key = force(value);
  if (isObject(key)) throw new Unknown("An object as a key");
  return typeof key === "symbol" ? key : String(key);
}

/** `isSpelled` says that the code names the property, where `rows[index]` does not. */
export function readKey(
  tryout: Tryout,
  owner: unknown,
  key: () => PropertyKey,
  node: ts.Node,
  isSpelled: boolean,
): unknown {
  return orUnknownAt(tryout, node, () => {
    const [actual, name] = [force(owner), key()];
    if (actual === undefined || actual === null) throw new GiveUp("A crash");
    const object = Object(realOf(actual)) as object;
    const { lookUp, isForeign, code, type, skipsAtBirth = Infinity } = traitsOf(actual) ?? {};
    if (skipsAtBirth < tryout.skips && (Object.hasOwn(object, name) || !(name in object)))
      throw new Unknown("A field that may have changed");
    if (lookUp && (isForeign ?? !(name in object))) return declaredAt(tryout.program, node, lookUp(name, node));
    if (typeof actual === "function" && (name === "length" || (name === "name" && !code)))
      throw new Unknown("A function's own");
    const value = exposed(Reflect.get(object, name, realOf(actual)));
    const isOwnWord = isSpelled && tryout.built.has(object) && (!Array.isArray(object) || name in object);
    if (isOwnWord || typeof value === "function") return value;
    // `DEFAULTS[key]` has the type of the one property that the key names.
    const property =
      isSpelled || Array.isArray(object) ? undefined : type?.().getProperty(String(name))?.valueDeclaration;
    return declaredAt(tryout.program, property && ts.isPropertyAssignment(property) ? property : node, value);
  });
}

export function writeKey(owner: unknown, key: PropertyKey, value: unknown): void {
  const object = force(owner);
  if (!isObject(object) || traitsOf(object)?.isForeign) throw new GiveUp("A write to another's object");
  if (!Reflect.set(object, key, Array.isArray(object) && key === "length" ? force(value) : value))
    throw new GiveUp("A crash");
  withTraits(sized(object), { isWritten: true });
}

export function defineKey(object: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(object, key, { value, configurable: true, enumerable: true, writable: true });
}

export function hasKey(owner: unknown, key: PropertyKey, node: ts.Node): boolean {
  const object = force(owner);
  if (!isObject(object)) throw new GiveUp("A crash");
  const { lookUp, isForeign } = traitsOf(object) ?? {};
  if (!isForeign) settleKey(object, key);
  if (!isForeign && key in realOf(object)) return true;
  if (lookUp?.(key, node) !== undefined) throw new Unknown("A property of another's object");
  return false;
}

/** The own properties of a value, as a spread copies them. */
export function entriesOf(value: unknown): [PropertyKey, unknown][] {
  const object = Object(withAllKeys(value)) as object;
  if (traitsOf(object)?.lookUp && !traitsOf(object)?.isSample) throw new Unknown("An object that is known in part");
  return Reflect.ownKeys(object)
    .filter((key) => Object.prototype.propertyIsEnumerable.call(object, key))
    .map((key) => [key, Reflect.get(object, key)]);
}

/** The items of a list, one at a time. */
export function* itemsOf(tryout: Tryout, list: unknown, node: ts.Node): Generator<unknown, void> {
  const actual = force(list);
  const { isForeign, type, lookUp } = traitsOf(actual) ?? {};
  if (isForeign) {
    const item = type?.().getNumberIndexType();
    if (!item || type?.().getProperty("0")) throw new Unknown("Another's collection");
    for (let left = Number(force(lookUp?.("length", node), "test")); left > 0; left--) {
      tryout.step();
      yield unseenValue(tryout, () => item);
    }
    return;
  }
  const isBuiltIn = typeof actual === "string" || (isObject(actual) && !traitsOf(Reflect.get(actual, Symbol.iterator)));
  if (!isBuiltIn) throw new GiveUp("An iterator of the program's own");
  for (const item of actual as Iterable<unknown>) {
    tryout.step();
    yield item;
  }
}

/**
 * What generated functions can use. `Val` admits every value that they handle, so they honour their declared types by
 * construction. `choose(n)` is the oracle, and `tick()` ends a run that loops or recurses for too long.
 * `rarely` and `mayThrow` add what the types allow but only a thorough search has the time to try.
 */
export const WORLD = `
«type Val = Thing | string | number | boolean | (() => Val) | null | undefined;
type Present = NonNullable<Val>;
type Box = { d?: Val; e?: Val };
type Pair = [Val, Val];
type Context = { code: string; map?: Val };
type Summary = { items: Thing[] };
type Page = { items: Thing[]; total: number };
enum Level { Low, Middle, High }
enum Tone { Soft = "soft", Loud = "loud" }
declare module "react" { export function useMemo<T>(create: () => T, dependencies: readonly unknown[]): T; }
declare function coin(): boolean;
declare function thing(): Thing;
declare function perhaps(): Thing | undefined;
declare function nullable(): Thing | null;
declare function text(): string;
declare function count(): number;
declare function untyped(): any;
declare function mode(): "a" | "b";
declare function things(): Thing[];
declare function risky(): Thing;
declare function later(): Promise<Thing>;
declare function perhapsLater(): Promise<Thing | undefined>;
declare function scramble(box: Box): void;
declare function keep(box: Box): void;
declare function disturb(): void;
declare function maybeRun(callback: () => unknown): void;
declare function defer(callback: () => unknown): void;
declare function consume(value: Val): void;
declare function act(): void;
declare function either<T>(left: T, right: T): T;
declare function untypedEither(left: unknown, right: unknown): any;
declare function summary(): Summary;
declare function page(): Page;
declare function table(): Record<string, Thing>;
declare function lookup(): Map<string, Thing>;
declare function raise(): never;
declare function ensure(condition: unknown): asserts condition;
declare function isThing(value: unknown): value is Thing;»
‹const Level = { Low: 0, Middle: 1, High: 2 };
const Tone = { Soft: "soft", Loud: "loud" };
const flip = () => choose(2) === 1;
const rarely = (usual, others) => (isThorough() ? [usual, ...others][choose(others.length + 1)] : usual);
const mayThrow = (action) => (...values) => (rarely(false, [true]) ? raise() : action(...values));
const newThing = () => Object.assign(new Thing(), { next: rarely(stock(), [toggled(stock())]) });
const toggled = (value) => (value == null ? new Thing() : undefined);
const coin = mayThrow(flip);
const thing = mayThrow(newThing);
const perhaps = () => (coin() ? newThing() : undefined);
const nullable = () => (coin() ? newThing() : null);
const text = () => (coin() ? rarely("text", ["a", "b", "c", "soft", "loud"]) : "");
const count = mayThrow(() => rarely(choose(2), [2, -1]));
const untyped = mayThrow(() => rarely([undefined, new Thing(), null][choose(3)], [true, false, 0, 1, "", "a", thing]));
const mode = () => (coin() ? "a" : "b");
const things = mayThrow(() => [new Thing(), new Thing()].slice(choose(3)));
const risky = () => (flip() ? raise() : newThing());
const later = async () => risky();
const perhapsLater = async () => perhaps();
const scramble = (box) => { if (coin()) box.d = toggled(box.d); };
const keep = mayThrow((box) => { kept = box; });
const disturb = () => {
  if (!coin()) return;
  shared = toggled(shared);
  kept.d = toggled(kept.d);
  if (record && !(record.a = toggled(record.a))) delete record.a;
  if (map && !map.delete("a")) map.set("a", new Thing());
  for (const callback of deferred.splice(0)) callback();
};
const maybeRun = (callback) => { if (coin()) callback(); };
const defer = mayThrow((callback) => { deferred.push(callback); });
const consume = () => {};
const act = perhaps;
const either = (left, right) => (coin() ? right : left);
const untypedEither = either;
const page = mayThrow(() => ({ items: [], total: 0 }));
const summary = () => (coin() ? page() : { items: [] });
const table = () => (record ??= flip() ? { a: new Thing() } : {});
const lookup = () => (map ??= new Map(flip() ? [["a", new Thing()]] : []));
const useMemo = (create, dependencies, site) => {
  const isCurrent = memos.get(site)?.dependencies.every((each, index) => Object.is(each, dependencies[index]));
  if (!isCurrent) memos.set(site, { dependencies, value: create() });
  return memos.get(site).value;
};
const handled = (promise) => (promise.catch(() => {}), promise);
const raise = () => { throw new Error(); };
const ensure = (condition) => { if (!condition) raise(); };
const isThing = mayThrow((value) => value instanceof Thing);
let isStocked, record, map, deferred, memos;
const stock = () => (isStocked ? new Thing() : undefined);
const reset = () => {
  isStocked = flip();
  shared = stock();
  kept = isStocked ? { d: stock(), e: stock() } : {};
  record = map = undefined;
  deferred = [];
  memos = new Map();
};›

class Thing { size = 1; next«?: Thing»; }
class Gauge { get level()«: Val» { return perhaps(); } set level(value) {} }
const gauge = new Gauge();
let shared«: Val»;
let kept«: Box» = {};
function isDefined«<T>»(value«: T»)«: value is NonNullable<T>» { return value !== undefined && value !== null; }
function isNil(value«: unknown»)«: value is null | undefined» { return value == null; }
function ensureDefined«<T>»(value«: T»)«: asserts value is NonNullable<T>» { ensure(value != null); }
function ensureFilled(box«: Box»)«: asserts box is Box & { d: Val }» { box.d ??= thing(); }
function validate(value«: unknown»)«: void» { if (!value) throw new Error(); }
function refuse()«: void» { throw new Error(); }
function identity«<T>»(value«: T»)«: T» { return value; }
function readD(box«: Box»)«: Val» { return box.d; }
function clearD(box«: Box»)«: void» { box.d = undefined; }
function scrambleAndRead(first«: Box», second«: Box»)«: Val» { scramble(first); return second.d; }
function boxOf(d«: Val»)«: Box» { return { d }; }
function keptBoxOf(d«: Val»)«: Box» { const box = { d }; keep(box); return box; }
async function readLater(box«: Box»)«: Promise<Val>» { await 0; return box.d; }
`;

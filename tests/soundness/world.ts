/**
 * What generated functions can use. `Val` admits every value that they handle, so they honour their declared types by
 * construction. `choose(n)` is the oracle, and `tick()` ends a run that loops or recurses for too long.
 */
export const WORLD = `
«type Val = Thing | string | number | boolean | (() => Val) | null | undefined;
type Box = { d?: Val; e?: Val };
type Pair = [Val, Val];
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
declare function raise(): never;
declare function ensure(condition: unknown): asserts condition;
declare function isThing(value: unknown): value is Thing;»
‹const coin = () => choose(2) === 1;
const thing = () => new Thing();
const perhaps = () => (coin() ? thing() : undefined);
const nullable = () => (coin() ? thing() : null);
const text = () => (coin() ? "text" : "");
const count = () => choose(2);
const untyped = () => [undefined, thing(), null][choose(3)];
const mode = () => (coin() ? "a" : "b");
const things = () => [thing(), thing()].slice(choose(3));
const risky = () => (coin() ? raise() : thing());
const later = async () => risky();
const perhapsLater = async () => perhaps();
const scramble = (box) => { if (coin()) box.d = box.d == null ? thing() : undefined; };
const keep = (box) => { kept = box; };
const disturb = () => { if (coin()) { shared = shared == null ? thing() : undefined; kept.d = kept.d == null ? thing() : undefined; } };
const maybeRun = (callback) => { if (coin()) callback(); };
const handled = (promise) => (promise.catch(() => {}), promise);
const raise = () => { throw new Error(); };
const ensure = (condition) => { if (!condition) raise(); };
const isThing = (value) => value instanceof Thing;›

class Thing { size = 1; next«?: Thing»; }
class Gauge { get level()«: Val» { return perhaps(); } set level(value) {} }
const gauge = new Gauge();
let shared«: Val»;
let kept«: Box» = {};
function isDefined«<T>»(value«: T»)«: value is NonNullable<T>» { return value !== undefined && value !== null; }
function isNil(value«: unknown»)«: value is null | undefined» { return value == null; }
function ensureDefined«<T>»(value«: T»)«: asserts value is NonNullable<T>» { ensure(value != null); }
function ensureFilled(box«: Box»)«: asserts box is Box & { d: Val }» { box.d ??= thing(); }
function identity«<T>»(value«: T»)«: T» { return value; }
function readD(box«: Box»)«: Val» { return box.d; }
function clearD(box«: Box»)«: void» { box.d = undefined; }
function scrambleAndRead(first«: Box», second«: Box»)«: Val» { scramble(first); return second.d; }
function boxOf(d«: Val»)«: Box» { return { d }; }
function keptBoxOf(d«: Val»)«: Box» { const box = { d }; keep(box); return box; }
async function readLater(box«: Box»)«: Promise<Val>» { await 0; return box.d; }
`;

import { describe, expect, it } from "vitest";
import { lint } from "../support/lint.js";

const LOAD = `interface Loaded { id: number; stats?: number[] }
function load(withStats = false): Loaded { return withStats ? { id: 1, stats: [] } : { id: 1 }; }
declare const ids: number[];
`;

const crashes = (code) =>
  lint(LOAD + code)
    .filter(({ rule }) => rule === "no-unrequested-output")
    .map(({ message }) => message);

/** Each row is a program that works, with the part that makes it work between `«` and `»`. */
function expectReportOnlyWithout(_, code) {
  expect(crashes(code.replace(/[«»]/g, ""))).toEqual([]);
  expect(crashes(code.replace(/«.*?»/gs, ""))).toHaveLength(1);
}

const VIEW = "class View { loaded = load(); count() { return this.loaded.stats!.length; } }";

describe("a field may get another value from", () => {
  it.each([
    [
      "a base class that declares it too",
      `abstract class Base { «abstract loaded: Loaded; refresh() { this.loaded = load(true); }» }
       class View extends Base { loaded = load(); count() { return this.loaded.stats!.length; } }`,
    ],
    [
      "a base class's `setState`",
      `class Component<S> { «state!: S; setState(next: S) { this.state = next; }» }
       class View extends Component<Loaded> { state = load(); count() { return this.state.stats!.length; } }`,
    ],
    [
      "a base class in a library",
      `declare class Component { «state: Loaded;» update(): void }
       class View extends Component { state = load(); count() { return this.state.stats!.length; } }`,
    ],
    [
      "a mixin",
      `${VIEW} «const full = <T extends new (...args: any[]) => View>(Base: T) => class extends Base { loaded = load(true); }; new (full(View))().count();»`,
    ],
    [
      "a mixin that assigns it",
      `${VIEW} «const full = <T extends new (...args: any[]) => { loaded: Loaded }>(Base: T) => class extends Base { fill() { this.loaded = load(true); } }; new (full(View))().fill();»`,
    ],
    ["a function with a `this`", `${VIEW} «const actions = { fill(this: View) { this.loaded = load(true); } };»`],
    [
      "an inherited `Object.assign`",
      `class Model { id = 0; «fill(data: object) { Object.assign(this, data); }» }
       class View extends Model { loaded = load(); count() { return this.loaded.stats!.length; } }`,
    ],
    [
      "`Reflect.set` on a kept object",
      `${VIEW} «class Binder { constructor(private target: object) {} set(name: string, value: unknown) { Reflect.set(this.target, name, value); } }
       new Binder(new View()).set("loaded", load(true));»`,
    ],
    [
      "a generic helper",
      `${VIEW} «function patchAll<T extends object>(all: Map<number, T>, patch: Partial<T>) { for (const each of all.values()) Object.assign(each, patch); }
       patchAll(new Map([[1, new View()]]), { loaded: load(true) });»`,
    ],
    ["`Object.create`", `${VIEW} «Object.create(View.prototype, { loaded: { value: load(true) } }).count();»`],
    ["`Object.setPrototypeOf`", `${VIEW} «Object.setPrototypeOf({ loaded: load(true) }, View.prototype).count();»`],
  ])("%s", expectReportOnlyWithout);
});

describe("a collection may get other items from", () => {
  it.each([
    [
      "a subclass of `Map`",
      `class Full extends Map<number, Loaded> { «set(id: number, _: Loaded) { return super.set(id, load(true)); }» }
       const all: Map<number, Loaded> = new Full(); all.set(1, load()); all.get(1)!.stats!;`,
    ],
    [
      "code that takes a private list out of an `any`",
      `class Log { private all: Loaded[] = []; add() { this.all.push(load()); } show() { return this.all[0].stats!; } }
       «const { all } = new Log() as any; all.push(load(true));»`,
    ],
  ])("%s", expectReportOnlyWithout);
});

const STACK = `class Stack { private items?: number[]; constructor(tracked = false) { if (tracked) this.items = [1]; }
  isEmpty() { return !this.items?.length; } get size() { return this.items?.length ?? 0; } kind() { return this.items ? "tracked" : "plain"; }
  pop() { return this.items!.pop(); } } const stack = new Stack();`;
const CHARGE = `function charge(expand = false): { customer: string | Loaded } { return { customer: expand ? load() : "c1" }; } const { customer } = charge();`;

describe("a use is guarded by", () => {
  it.each([
    ["a method of the same object", `${STACK} «while (!stack.isEmpty())» stack.pop();`],
    ["a getter of the same object", `${STACK} «if (stack.size > 0)» stack.pop();`],
    ["a filter", `${STACK} [stack]«.filter((each) => each.kind() === "tracked")».forEach((each) => each.pop());`],
    [
      "the length of a tuple",
      "function cut(rest = false): [number, number[]?] { return rest ? [1, []] : [1]; } const parts = cut(); «if (parts.length > 1)» parts[1]!.length;",
    ],
    [
      "`in`, before a cast of the whole result",
      'interface Full extends Loaded { stats: number[] } function fit(full = false): { id: number } | Full { return full ? { id: 1, stats: [] } : { id: 1 }; } const made = fit(); «if ("stats" in made)» (made as Full).stats.length;',
    ],
    ["a fallback after the assertion", "const stats = (load().stats as number[])« || []»;"],
    [
      "a test in the function that gets the value",
      "function count(stats: number[]) { «if (!stats) return 0;» return stats.length; } count(load().stats!);",
    ],
    ["a count of the keys", "const loaded = load(); «if (Object.keys(loaded).length === 2)» loaded.stats!.length;"],
    [
      "a search of its text",
      'const loaded = load(); «if (JSON.stringify(loaded).includes("["))» loaded.stats!.length;',
    ],
    ["a test after the assertion", "const stats = load().stats!; «if (stats)» stats.length;"],
    [
      "`hasOwnProperty`",
      `${CHARGE} «if (Object.prototype.hasOwnProperty.call(customer, "id"))» (customer as Loaded).id.toFixed();`,
    ],
    ["a test of its text", `${CHARGE} «if (!String(customer).startsWith("c"))» (customer as Loaded).id.toFixed();`],
    ["a comparison with its box", `${CHARGE} «if (Object(customer) === customer)» (customer as Loaded).id.toFixed();`],
    ["a fallback for what a cast reads", `${CHARGE} const id = (customer as Loaded).id« ?? 0»;`],
    ["a test of what a cast reads", `${CHARGE} «if (»(customer as Loaded).id«) touch(1)»;`],
    [
      "a test in the helper, after the assertion",
      "function count(loaded: Loaded) { const stats = loaded.stats!; «if (!stats) return 0;» return stats.length; } count(load());",
    ],
    [
      "the helper's own `catch`",
      "function count(loaded: Loaded) { «try {» return loaded.stats!.length; «} catch { return 0; }» } count(load());",
    ],
  ])("%s", expectReportOnlyWithout);
});

describe("a method does not count on a field that it", () => {
  it.each([
    [
      "gives to a constructor",
      "class Job { constructor(private timer?: number[]) {} copy() { «new Job(»this.timer!«); ids».length; } } new Job().copy();",
    ],
    [
      "tests before it reads the copy",
      "class Job { constructor(private timer?: number[]) {} size() { const own = this.timer!; return «this.timer === undefined ? 0 :» own.length; } } new Job().size();",
    ],
    [
      "reads within a `try`",
      "class Job { timer!: number[]; constructor(timed = false) { if (timed) this.timer = []; } stop() { «try {» this.timer.pop(); «} catch {}» } } new Job().stop();",
    ],
    [
      "only passes on",
      "class Job { private timer?: number[]; constructor(timed = false) { if (timed) this.timer = []; } stop() { «touch(»this.timer!«); ids».length; } } new Job().stop();",
    ],
    [
      "hands to a callback, where its type may be `void`",
      "class Box<T> { constructor(private value?: T) {} open(done: (value: T) => void) { «done(»this.value!«); ids».toString(); } } new Box<void>().open(() => {});",
    ],
  ])("%s", expectReportOnlyWithout);
});

const JOBS = "declare const jobs: { full?: boolean }[]; declare const full: boolean;";

describe("an argument that may be off is settled by", () => {
  it.each([
    ["the position of its result", "const pages = ids.map((id) => load(«id === 0 &&» full)); pages[0].stats!;"],
    [
      "the code that fills a list",
      "const wanted: typeof jobs = []; «for (const job of jobs) if (job.full) wanted.push(job);» for (const job of «wanted ??» jobs) load(job.full).stats!;",
    ],
    ["a `flatMap`", "for (const job of jobs«.flatMap((each) => (each.full ? [each] : []))») load(job.full).stats!;"],
    ["a test after the assertion", "const stats = load(full).stats!; «if (full)» stats.length;"],
    ["the list that is visited", "const loaded = load(jobs.length > 0); «jobs.map(() =>» loaded.stats!«)»;"],
    [
      "the function that calls back",
      "declare function when(condition: unknown, run: () => void): void; when(«full &&» ids, () => load(full).stats!);",
    ],
    [
      "another method",
      "class Report { constructor(private on: boolean) {} run() { «if (this.on)» this.count(); } private count() { return load(this.on).stats!; } }",
    ],
  ])("%s", (name, code) => expectReportOnlyWithout(name, JOBS + code));
});

it("a write counts, though an overload types its place as `undefined`", () => {
  const FIND = `function find(full: true): { stats: number[] }; function find(full?: false): { stats: undefined };
    function find(full?: boolean) { return { stats: full ? [1] : undefined }; }`;
  expectReportOnlyWithout(
    "",
    `${FIND} function run() { const found = find(); for (const id of ids) { consume(found.stats!); «fill(found);» } }
     declare function consume(stats: number[]): void; function fill(found: { stats: unknown }) { found.stats = []; }`,
  );
});

it("a walk along a linked list leaves the rest of its function to be judged", () => {
  const step =
    "if (frame.done) { frame = frame.outer; continue; } if (ids.pop()) { frame = enter(frame, frame.done); continue; }";
  const code = `interface Frame { outer: Frame | null; done: boolean }
    function enter(outer: Frame | null, done: boolean): Frame { return { outer, done }; }
    function walk() { let frame: Frame | null = enter(null, false); while (frame) { ${step.repeat(4)} frame.outer?.done; } load().stats!; }`;
  expect(crashes(code)).toHaveLength(1);
});

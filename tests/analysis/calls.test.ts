import { describe, expect, it } from "vitest";
import { guaranteesOfF } from "../support/guarantees.js";

const HELPERS = `
type Maybe = Difference | undefined;
function diff(b?: Moment): Maybe { return b && compare(now, b); }
function byOption({ against }: { against?: Moment } = {}): Maybe { return diff(against); }
function overloaded(b: Moment): Difference;
function overloaded(b?: Moment): Maybe;
function overloaded(b?: Moment) { return diff(b); }
function identity<T>(value: T): T { return value; }
function isDefined<T>(value: T): value is NonNullable<T> { return value != null; }
async function diffLater(b?: Moment): Promise<Maybe> { return diff(b); }
async function readLater(options: { against?: Moment }): Promise<Maybe> { await 0; return diff(options.against); }
function relay(options: { against?: Moment }): Promise<Maybe> { return readLater(options); }
async function settle<T>(value: T) { return value; }
declare function lookUpLater(): Promise<Maybe>;
class Base { diff(b?: Moment): Maybe { return diff(b); } }
class Derived extends Base { override diff() { return lookUp(now); } }
`;

const inBody = (body) => guaranteesOfF(`${HELPERS} function f(b?: Moment): Maybe { ${body} }`);
const inAsyncBody = (body) => guaranteesOfF(`${HELPERS} async function f(b?: Moment): Promise<Maybe> { ${body} }`);

describe("calls", () => {
  it.each([
    "return diff(b);",
    "return byOption({ against: b });",
    "return overloaded(b);",
    "return overloaded(b!);",
    "return identity(diff(b));",
    "return isDefined(b) ? compare(now, b) : undefined;",
    "const inner = () => diff(b); const outer = () => inner(); return outer();",
    "function inner() { return (() => diff(b))(); } return inner();",
    "const d = diff(b)!; return (() => d)();",
  ])("follows the key through %s", (body) => {
    expect(inBody(body)).toBe("present, undefined");
  });

  it.each([
    "return (anything as Base).diff(b);",
    "let g = diff; if (coin) g = () => lookUp(now); return g(b);",
    "const g = () => diff(b); b = maybe; return g();",
  ])("proves nothing in %s", (body) => {
    expect(inBody(body)).toBe("unknown, unknown");
  });

  it.each([
    "return diffLater(b);",
    "const [, d] = await Promise.all([lookUpLater(), diffLater(b)]); return d;",
    "const pending = diffLater(b); touch(now); return await pending;",
    "return diffLater(b).then((d) => d);",
    "return lookUpLater().then(() => diff(b));",
    "const options = { against: b }; return await readLater(options);",
    "return b ? diffLater(b) : Promise.resolve();",
  ])("follows the key through the promise in %s", (body) => {
    expect(inAsyncBody(body)).toBe("present, undefined");
  });

  it.each([
    "const options = { against: b }; const pending = readLater(options); options.against = maybe; return pending;",
    "const options = { against: b }; const pending = relay(options); options.against = maybe; return pending;",
    "return settle(lookUpLater());",
    "return Promise.resolve([compare(now, now)][now.at]).then((d) => d);",
  ])("proves nothing of the promise in %s", (body) => {
    expect(inAsyncBody(body)).toBe("unknown, unknown");
  });

  it("follows a call into another file", () => {
    const files = {
      "other.ts": "export const diff = (b?: Moment) => b && compare(now, b);",
      "file.ts": "import * as other from './other'; function f(b?: Moment) { return other.diff(b); }",
    };
    expect(guaranteesOfF(files)).toBe("present, undefined");
  });
});

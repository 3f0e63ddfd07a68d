import { describe, expect, it } from "vitest";
import { expectSafeSuggestions } from "../support/fixes.js";
import { callReports, fixAll, lint } from "../support/lint.js";
import { compileErrors, createProgram } from "../support/program.js";

const CHECKED = { checkUnassertedOutputs: false, compilerOptions: { allowJs: true, checkJs: true } };
const UNCHECKED = { checkUnassertedOutputs: false, compilerOptions: { allowJs: true } };
const inJs = (code) => ({ "file.js": code });

const PAD = `/**
 * Pads a text.
 * @param {string} text
 * @param {number} [width]
 * @returns {[string, string | undefined]}
 */
export function pad(text, width) { return [text, width === undefined ? undefined : text.padEnd(width)]; }
`;

describe("a JSDoc cast", () => {
  it.each([
    ['/** @type {string} */ (pad("a")[1])', ['asserted: (pad("a")[1])']],
    ['/** @type {string} */ (pad("a")[1]).length', ['asserted: (pad("a")[1])']],
    ['/** @type {[string, string]} */ (pad("a"))', ['asserted: (pad("a"))']],
    ['/** @type {string} */ (pad("a", maybe?.at)[1])', ['maybeAbsent: (pad("a", maybe?.at)[1])']],
    ['/** @type {string} */ (pad("a", 8)[1])', ['looseSignature: (pad("a", 8)[1])']],
    ['/** @type {string | undefined} */ (pad("a")[1])', []],
    ['/** @type {*} */ (pad("a")[1])', []],
    ['(pad("a")[1])', []],
  ])("is judged as an assertion: %s", (use, reports) => {
    expect(callReports(inJs(`${PAD}export const used = ${use};`), CHECKED)).toEqual(reports);
  });

  it("is not the tag of a variable, nor a comment in TypeScript", () => {
    expect(callReports(inJs(`${PAD}/** @type {string} */\nconst used = (pad("a")[1]);`), UNCHECKED)).toEqual([]);
    const typed = { ...inJs(PAD), "user.ts": 'import { pad } from "./file"; /** @type {string} */ (pad("a")[1]);' };
    expect(callReports(typed, CHECKED)).toEqual([]);
  });

  it("is reported without checkJs only where it crashes", () => {
    const code = `${PAD}touch([/** @type {string} */ (pad("a")[1]), /** @type {string} */ (pad("a", 8)[1])]);`;
    expect(lint(inJs(code), UNCHECKED).map(({ messageId }) => messageId)).toEqual(["asserted"]);
  });

  it("that crashes holds back the fix of a TypeScript function, as its file may not be linted", () => {
    const files = {
      "library.ts": "export function f(b?: Moment): [Moment | undefined] { return [b && now]; }",
      "user.js": 'import { f } from "./library";\ntouch(/** @type {Moment} */ (f()[0]).at);',
    };
    expect(lint(files, { compilerOptions: CHECKED.compilerOptions })[0].messageId).toBe("withheld");
  });
});

describe("`@overload` tags are suggested", () => {
  it.each([
    [PAD, "/** @type {[string, undefined]} */ const both = [pad('a', 8)[1], pad('a')[1]];"],
    [
      `/** @typedef {{ count?: boolean }} Options */
      export class C {
        /**
         * @template T
         * @param {T} item
         * @param {Options} [options]
         */
        find(item, options) { return { item, count: options?.count ? 1 : undefined }; }
      }`,
      "/** @type {{ item: Moment, count: number }} */ const found = new C().find(now, { count: true });",
    ],
    [
      `/**
       * @param {object} options
       * @param {boolean} [options.count] Whether to count.
       * @param {number=} limit
       */
      export function find({ count }, limit) { return { limit, count: count ? 1 : undefined }; }`,
      "/** @type {number} */ const count = find({ count: true }).count;",
    ],
  ])("for %s", (code, precise) => {
    const errorsWith = (text) => compileErrors(createProgram(inJs(`${text}\n${precise}`), CHECKED.compilerOptions));
    expect(fixAll(inJs(code), CHECKED)).toEqual(inJs(code));
    expect(errorsWith(code)).not.toEqual([]);
    expect(errorsWith(expectSafeSuggestions(inJs(code), CHECKED).overloads)).toEqual([]);
  });

  it.each([
    ["", CHECKED, 1],
    ["", UNCHECKED, 0],
    ["// @ts-check\n", UNCHECKED, 1],
    ["// @ts-nocheck\n", CHECKED, 0],
  ])("only in a file that the compiler checks: %j, %j", (pragma, settings, count) => {
    expect(lint(inJs(pragma + PAD), settings)).toHaveLength(count);
  });

  it("but not for an arrow function, where the compiler ignores them", () => {
    const code = "/** @param {boolean} [on] */\nexport const find = (on) => ({ count: on ? 1 : undefined });";
    expect(lint(inJs(`${code}\ntouch(/** @type {number} */ (find(true).count));`), CHECKED)).toEqual([]);
  });
});

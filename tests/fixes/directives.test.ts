import { describe, expect, it } from "vitest";
import { expectSafeFix } from "../support/fixes.js";
import { fixAll, lint, pluginRules } from "../support/lint.js";

const RULE = "optional-outputs/no-unrequested-output";
const NO_ANY = "@typescript-eslint/no-explicit-any";
const loose = (name) => `export function ${name}(b?: Moment): [Moment | undefined] { return [b && now]; }\n`;
const outcomeOf = (files, settings) =>
  lint(files, settings).find(({ rule }) => rule === "prefer-precise-signature").messageId;

describe.each([
  ["the same file", (caller) => loose("f") + caller],
  ["another file", (caller) => ({ "library.ts": loose("f"), "user.ts": `import { f } from "./library";\n${caller}` })],
])("a crashing caller in %s", (_, project) => {
  const CRASH = "f()[0]!.at;";

  it.each([
    `// eslint-disable-next-line ${RULE}\n${CRASH}`,
    `/* eslint-disable-next-line no-undef,\n${RULE} -- known */\n${CRASH}`,
    `// eslint-disable-next-line\n${CRASH}`,
    `${CRASH} // eslint-disable-line ${RULE}`,
    `/* eslint-disable */\n${CRASH}`,
    `/* eslint-disable ${RULE} */\n/* eslint-enable no-undef */\n${CRASH}`,
    `${CRASH}\n/* eslint ${RULE}: "off" */`,
    `/* eslint no-undef: 0, "${RULE}": [0] */\n${CRASH}`,
  ])("holds the fix back where its report is hidden: %j", (caller) => {
    expect(lint(project(caller)).map(({ ruleId }) => ruleId)).not.toContain(RULE);
    expect(outcomeOf(project(caller))).toBe("withheld");
  });

  it.each([
    CRASH,
    `// eslint-disable-next-line no-undef -- not ${RULE}\n${CRASH}`,
    `// eslint-disable-next-line ${RULE}\n\n${CRASH}`,
    `/* eslint-disable ${RULE} */\n/* eslint-enable */\n${CRASH}`,
    `${CRASH}\n/* eslint-disable */`,
    `// eslint-disable\n${CRASH}`,
    `touch("/* eslint-disable */");\n${CRASH}`,
    `/* eslint ${RULE}: "warn" */\n${CRASH}`,
  ])("may stop compiling where its report is shown: %j", (caller) => {
    expect(lint(project(caller)).map(({ ruleId }) => ruleId)).toContain(RULE);
    expect(outcomeOf(project(caller))).toBe("loose");
  });

  it("holds the fix back with the rule off", () => {
    expect(outcomeOf(project(CRASH), { rules: { ...pluginRules(), [RULE]: "off" } })).toBe("withheld");
  });
});

describe("a fix that the user has suppressed", () => {
  const declined = `// eslint-disable-next-line optional-outputs/prefer-precise-signature\n${loose("f")}`;

  it("does not hold back another", () => {
    const meeting = `${loose("g")}const all = [f(now)[0], g(now)[0]]; all.push(undefined);`;
    expect(lint(loose("f") + meeting).map(({ messageId }) => messageId)).toEqual(["loose", "withheld"]);
    expect(expectSafeFix(declined + meeting)).toContain("function g(b: Moment)");
  });

  it("leaves its callers only the reports on crashes", () => {
    const files = { "library.ts": declined, "user.ts": `import { f } from "./library";\nf(now)[0]!.at;\nf()[0]!.at;` };
    expect(lint(files).map(({ ruleId, line }) => [ruleId, line])).toEqual([[RULE, 3]]);
  });
});

describe.each(["overloads", "conditional"])("in the %s style", (style) => {
  const NEXT = `// eslint-disable-next-line ${NO_ANY}`;
  const RESULT = "[number | undefined]";
  const BODY = "{ touch(x); return [b?.at]; }";

  it.each([
    `${NEXT}\nexport function f(x: any, b?: Moment): ${RESULT} ${BODY}`,
    `/** Reads. */\n${NEXT} -- from the wire\nexport function f(x: any, b?: Moment): ${RESULT} ${BODY}`,
    `export function f(x: any, b?: Moment): ${RESULT} { // eslint-disable-line ${NO_ANY}\n  return [b && Number(x)];\n}`,
    `export function f(\n  ${NEXT}\n  x: any,\n  b?: Moment,\n): ${RESULT} ${BODY}`,
    `export function f(\n  b?: Moment,\n  x?: any, // eslint-disable-line ${NO_ANY}\n): ${RESULT} ${BODY}`,
    `export function f(\n  b?: Moment,\n  ${NEXT}\n): [number | undefined, any] { return [b?.at, 1]; }`,
    `export function f(x: {\n  ${NEXT}\n  data: any;\n}, b?: Moment): ${RESULT} ${BODY}`,
    `${NEXT}\nexport function f(b?: Moment & { data: any }): ${RESULT} { return [b?.at]; }`,
    `export class C {\n  ${NEXT}\n  f(x: any, b?: Moment): ${RESULT} ${BODY}\n}`,
    `${NEXT}\nexport const f = (x: any, b?: Moment): ${RESULT} => ${BODY};`,
    `${NEXT}\r\nexport const f = (x: any, b?: Moment): ${RESULT} => ${BODY};\r\n`,
  ])("a suppressed report does not come back, and no copy of the directive is unused: %j", (code) => {
    const fixed = expectSafeFix(code, { style });
    expect(lint(fixed, { rules: { [NO_ANY]: "error" }, reportsUnusedDirectives: true })).toEqual([]);
  });

  it("nor where the assertion of an arrow function comes before the directive", () => {
    const code = `export const f = (x: any, b?: Moment): ${RESULT} => ${BODY}; // eslint-disable-line ${NO_ANY}`;
    expect(lint(expectSafeFix(code, { style }), { rules: { [NO_ANY]: "error" } })).toEqual([]);
  });

  it.each([
    `// @ts-expect-error\nexport function f(x: Map<string>, b?: Moment): ${RESULT} ${BODY}`,
    `// @ts-ignore\nexport const f = (x: Missing, b?: Moment): ${RESULT} => ${BODY};`,
    `export function f(\n  // @ts-expect-error\n  x: WeakSet<string>,\n  b?: Moment,\n): ${RESULT} ${BODY}`,
    `// @ts-expect-error\nexport function f(b?: Moment & { x: WeakSet<string> }): ${RESULT} { return [b?.at]; }`,
  ])("a suppressed compile error does not come back: %j", (code) => {
    expectSafeFix(code, { style });
  });

  it.each(["// prettier-ignore\n", "// prettier-ignore\n/** Reads. */\n"])("each signature gets %j", (comments) => {
    const fixed = expectSafeFix(`${comments}export function f(x: 1,   b?: Moment): ${RESULT} ${BODY}`, { style });
    expect(fixed.match(/prettier-ignore/g)).toHaveLength(fixed.match(/function f/g).length);
  });
});

it("a directive about the body stays with it", () => {
  const fixed = fixAll(`// eslint-disable-next-line complexity, max-statements\n${loose("f")}`)["file.ts"];
  expect(fixed.match(/eslint-disable.*\n.*/g)).toEqual([expect.stringContaining("return")]);
});

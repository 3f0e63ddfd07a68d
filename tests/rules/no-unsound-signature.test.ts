import rule from "../../src/rules/no-unsound-signature.js";
import { ruleTester } from "../support/rule-tester.js";

const split = (body) => `function split(path: string): string[];
function split(path?: string): string[] | undefined;
function split(path?: string): string[] | undefined {
  return ${body};
}`;
const UNPROVED = split(`path === undefined ? undefined : new Map<string, string[]>().get(path)`);
const SIZE = `function size(list?: string[]): number | undefined { return list?.length; }`;
const promise = { name: "split", output: "the result", promised: "present", when: " when `path` is given" };

const lie = { name: "split", output: "the result", position: "line 4" };
const WIDE = `function split(path: string, all: true): string[];
function split(path: string, all?: boolean): string;
function split(path: string, all?: boolean): string | string[] {
  return all ? path.split("/") : path;
}
export const first = (all: boolean) => split("a/b", all);`;

ruleTester.run("no-unsound-signature", rule, {
  valid: [UNPROVED, { code: split(`path?.split("/")`), options: [{ requireProof: true }] }],
  invalid: [
    {
      code: split(`path ? path.split("/") : undefined`),
      errors: [
        {
          messageId: "contradicted",
          data: {
            ...lie,
            signature: "Overload 1",
            promised: "`string[]`",
            found: "`undefined`",
            when: ' when `path` is `""`',
          },
          suggestions: [
            {
              messageId: "correctType",
              data: { type: "string[] | undefined" },
              output: split(`path ? path.split("/") : undefined`).replace("[];", "[] | undefined;"),
            },
          ],
          line: 1,
          column: 10,
          endColumn: 15,
        },
      ],
    },
    {
      code: WIDE,
      errors: [
        {
          messageId: "wideArgument",
          data: {
            ...lie,
            signature: "Overload 2",
            promised: "`string`",
            found: "`string[]`",
            when: " when `all` is `true`",
          },
          line: 6,
        },
      ],
    },
    { code: UNPROVED, options: [{ requireProof: true }], errors: [{ messageId: "unproved", data: promise }] },
    {
      code: `function size<L extends string[] | undefined>(list?: L): L extends string[] ? number : undefined;\n${SIZE}`,
      errors: [
        {
          messageId: "loophole",
          data: { name: "size", output: "the result", key: "list", typeParameter: "L" },
          suggestions: [
            {
              messageId: "closeLoophole",
              output: `function size<Args extends [list?: string[] | undefined]>(
  ...args: Args
): Args[0] extends string[] ? number : Args[0] extends undefined ? undefined : number | undefined;\n${SIZE}`,
            },
          ],
        },
      ],
    },
  ],
});

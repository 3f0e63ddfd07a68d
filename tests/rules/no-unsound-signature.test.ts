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

ruleTester.run("no-unsound-signature", rule, {
  valid: [UNPROVED, { code: split(`path?.split("/")`), options: [{ requireProof: true }] }],
  invalid: [
    {
      code: split(`path ? path.split("/") : undefined`),
      errors: [
        {
          messageId: "contradicted",
          data: { ...promise, position: "line 4", found: "`undefined`" },
          line: 1,
          column: 10,
          endColumn: 15,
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

import rule from "../../src/rules/prefer-precise-signature.js";
import { ruleTester } from "../support/rule-tester.js";

const SIZE = `function size(list: string[] | undefined): number | undefined { return list?.length; }`;
const OVERLOADS = `function size(list: string[]): number;
function size(list: undefined): undefined;
function size(list: string[] | undefined): number | undefined;
${SIZE}`;
const CONDITIONAL = `function size<List extends string[] | undefined>(list: List): List extends string[] ? number : undefined;
${SIZE}`;
const about = { name: "size", output: "The result", value: "present", key: "list", state: "given", asserted: "" };

ruleTester.run("prefer-precise-signature", rule, {
  valid: [
    SIZE,
    { code: OVERLOADS, options: [{ checkNullableParameters: true }] },
    { code: CONDITIONAL, options: [{ checkNullableParameters: true }] },
    `function node(parent?: object): { parent?: object } { return { parent }; }`,
    `[[""], undefined].map((list?: string[]) => list?.length);`,
    `const size: (list?: string[]) => number | undefined = (list) => list?.length;`,
    `const sizes: { of(list?: string[]): number | undefined } = { of: (list?: string[]) => list?.length };`,
    `let size = (list?: string[]) => list?.length; size = () => 1;`,
    `function* sizes(list?: string[]) { return list?.length; }`,
    `function size(list?: any): number | undefined { return list ? 1 : undefined; }`,
  ],
  invalid: [
    {
      code: SIZE,
      options: [{ checkNullableParameters: true }],
      output: OVERLOADS,
      errors: [
        {
          messageId: "loose",
          data: about,
          column: 10,
          endColumn: 14,
          suggestions: [{ messageId: "conditional", output: CONDITIONAL }],
        },
      ],
    },
    {
      code: SIZE,
      options: [{ checkNullableParameters: true, style: "conditional" }],
      output: CONDITIONAL,
      errors: [{ messageId: "loose", suggestions: [{ messageId: "overloads", output: OVERLOADS }] }],
    },
    {
      code: `${SIZE}\nlet n = size([]); n = undefined;`,
      options: [{ checkNullableParameters: true }],
      errors: [
        {
          messageId: "withheld",
          data: {
            ...about,
            obstacle: "line 2 would not compile: Type 'undefined' is not assignable to type 'number'.",
          },
          suggestions: [
            { messageId: "overloads", output: `${OVERLOADS}\nlet n = size([]); n = undefined;` },
            { messageId: "conditional", output: `${CONDITIONAL}\nlet n = size([]); n = undefined;` },
          ],
        },
      ],
    },
    {
      code: `${SIZE}\nsize([])!;`,
      output: `function size(list: string[]): number;\nfunction size(list: string[] | undefined): number | undefined;\n${SIZE}\nsize([])!;`,
      errors: [
        {
          messageId: "loose",
          data: { ...about, asserted: ", and a caller (line 2) asserts it" },
          suggestions: [
            {
              messageId: "conditional",
              output: `${CONDITIONAL.replace(": undefined;", ": number | undefined;")}\nsize([])!;`,
            },
          ],
        },
      ],
    },
    {
      code: `const sizes = { size(list?: string[]) { return { length: list?.length }; } };`,
      options: [{ checkUnassertedOutputs: true }],
      errors: [{ messageId: "objectMethod", data: { ...about, output: "Property `length`" } }],
    },
    {
      code: `function size(list?: string[]) { class Size {} return { length: list && new Size() }; }`,
      options: [{ checkUnassertedOutputs: true }],
      errors: [{ messageId: "unwritable", data: { ...about, output: "Property `length`" } }],
    },
  ],
});

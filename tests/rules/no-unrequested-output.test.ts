import rule from "../../src/rules/no-unrequested-output.js";
import { ruleTester } from "../support/rule-tester.js";

const PAD = `function pad(text: string, width?: number): [text: string, padded: string | undefined] {
  return [text, width === undefined ? undefined : text.padEnd(width)];
}
`;
const about = { name: "pad", output: "Element `padded`", value: "`undefined`", key: "width", state: "not given" };
const reason = "`width` is not given";

ruleTester.run("no-unrequested-output", rule, {
  valid: [`${PAD}pad("a", 2)[1]!;`, `${PAD}pad("a")[1] ?? "";`, `new Map<string, number>().get("a")!;`],
  invalid: [
    {
      code: `${PAD}pad("a")[1]!.trim();`,
      errors: [
        {
          messageId: "asserted",
          data: { ...about, reason, advice: "Pass a value for `width`, or stop asserting it" },
          line: 4,
          column: 1,
          endColumn: 13,
        },
      ],
    },
    {
      code: `${PAD}pad("a")[1]?.trim();`,
      errors: [
        {
          messageId: "dereferenced",
          data: { ...about, reason, advice: "Pass a value for `width`, or remove the dead code" },
          column: 1,
          endColumn: 12,
        },
      ],
    },
    {
      code: `${PAD}(width?: number) => pad("a", width)[1]!;`,
      errors: [{ messageId: "maybeAbsent", data: about }],
    },
    {
      code: `const count = ({ exact = true }) => ({ total: exact ? 1 : null });\ncount({ exact: false }).total!;`,
      errors: [
        {
          messageId: "asserted",
          data: {
            name: "count",
            output: "Property `total`",
            value: "`null`",
            reason: "`exact` is `false`",
            advice: "Pass `true` for `exact`, or stop asserting it",
          },
        },
      ],
    },
    {
      code: `declare function size(): undefined;\ndeclare function size(unit: string): number;\nsize()!;`,
      errors: [{ messageId: "declaredAbsent", data: { name: "size", output: "The result", value: "`undefined`" } }],
    },
  ],
});

import rule from "../../src/rules/no-output-assertion.js";
import { ruleTester } from "../support/rule-tester.js";

const GET = `function get(id: string, required?: boolean): number | undefined {
  const found = new Map<string, number>().get(id);
  if (required && found === undefined) throw new Error(id);
  return found;
}
`;
const OVERLOADS = `function get(id: string, required: true): number;
function get(id: string, required?: boolean): number | undefined;
`;
const about = { name: "get", output: "The result", value: "present", key: "required", state: "`true`" };

ruleTester.run("no-output-assertion", rule, {
  valid: [
    `${GET}get("a");`,
    `${GET}get("a", true) as number | undefined;`,
    `function find(list?: number[]) { return list?.find(Boolean); }\nfind([1])!;`,
  ],
  invalid: [
    {
      code: `${GET}get("a", true)!;`,
      errors: [
        { messageId: "looseSignature", data: { ...about, position: "line 1" }, line: 6, column: 1, endColumn: 16 },
      ],
    },
    {
      code: `${OVERLOADS}${GET}get("a", true)!;`,
      output: `${OVERLOADS}${GET}get("a", true);`,
      errors: [{ messageId: "needless", data: about }],
    },
    {
      code: `${GET}get("a")!;`,
      errors: [{ messageId: "requestable", data: { ...about, switch: "Pass `true` for `required`" } }],
    },
  ],
});

import { expect, it } from "vitest";
import { EXAMPLE, EXAMPLE_FOLDER } from "./support/example.js";
import { succeed } from "./support/processes.js";
import { CHECKOUT, readFolder } from "./support/projects.js";

it("the example shows the reports and the fix, and changes no file", async () => {
  const output = await succeed(CHECKOUT, process.execPath, ["--import", "tsx", "scripts/example.ts"]);
  expect(output).toContain("is always `undefined` here");
  expect(output).toContain("5 problems");
  expect(output).toMatch(/history\.ts\n +8:40 .* because `other` is not given \(line 4\)/);
  expect(output).toContain("\n+export function print(moment: Moment, other: Moment): [string, Difference];\n");
  expect(output).toContain("\n-  return print(now, then)[1]!.seconds;\n+  return print(now, then)[1].seconds;\n");
  expect(readFolder(EXAMPLE_FOLDER)).toEqual(EXAMPLE);
});

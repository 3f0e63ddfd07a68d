import { beforeAll, describe, expect, it } from "vitest";
import { COMPILER_OPTIONS, createLinkedProject, eslintConfig } from "./support/projects.js";
import { lint, reportsIn, runEslint } from "./support/tools.js";

// `ping` and `pong` call each other, so whichever file comes first starts the analysis of both.
const SOURCES = {
  "ping.ts": `import { pong } from "./pong.js";
export function ping(depth: number, label?: string): string | undefined {
  if (label === undefined) return undefined;
  return depth > 0 ? pong(depth - 1, label) : "ping";
}`,
  "pong.ts": `import { ping } from "./ping.js";
export function pong(depth: number, label?: string): string | undefined {
  if (label === undefined) return undefined;
  return depth > 0 ? ping(depth - 1, label) : "pong";
}`,
  "crash.ts": `import { ping } from "./ping.js";
export const crash = ping(3)!;`,
  "safe.ts": `import { pong } from "./pong.js";
export const safe = pong(3, "label")!;`,
};

const folder = createLinkedProject({
  ...SOURCES,
  "tsconfig.json": { compilerOptions: COMPILER_OPTIONS },
  "eslint.config.js": eslintConfig({ projectService: true }),
  "project.config.js": eslintConfig({ project: true }),
  "untyped.config.js": eslintConfig({}),
});
const files = Object.keys(SOURCES);

describe("the reports and fixes", () => {
  let baseline;
  beforeAll(async () => {
    baseline = await lint(folder, ...files);
  });

  it("follow calls across files", () => {
    expect(reportsIn(baseline)).toEqual({
      "ping.ts": ["loose ping"],
      "pong.ts": ["loose pong"],
      "crash.ts": ["asserted ping(3)!"],
      "safe.ts": ['looseSignature pong(3, "label")!'],
    });
  });

  it.each([
    ["with --concurrency", ["--concurrency", "2", ...files]],
    ["with `project` for `projectService`", ["--config", "project.config.js", ...files]],
  ])("are the same %s", async (_, args) => {
    expect(await lint(folder, ...args)).toEqual(baseline);
  });

  // ESLint may reorder the files of one run. A file that is linted alone is certain to come first.
  it.each(files)("are the same when %s comes first", async (file) => {
    expect(await lint(folder, file)).toEqual({ [file]: baseline[file] });
  });

  it("are the same in reverse order", async () => {
    expect(await lint(folder, ...files.toReversed())).toEqual(baseline);
  });
});

it("no type information gives one error that names the setting", async () => {
  const { status, stderr } = await runEslint(folder, ["--config", "untyped.config.js", ...files]);
  expect(status).toBe(2);
  expect(stderr.match(/parserOptions\.projectService/g)).toHaveLength(1);
});

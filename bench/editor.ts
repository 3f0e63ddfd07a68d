// npm run bench:editor -- [part of a package name]
// The time that the rules take after one edit, in a process that has linted the package before, as an editor's has.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import plugin from "../dist/index.js";
import { folderOf, selectPackages } from "./corpus.js";
import { installCorpus } from "./install.js";
import { describeSetup, fail, median, printRow } from "./measure.js";

const LARGEST_PACKAGE = "@fluidframework/tree";
const EDITS_PER_FILE = 3;
const FILES_PER_ROW = 25;
const TARGET_MILLISECONDS = { "no report": 20, "a report": 1000 };

const { positionals } = parseArgs({ allowPositionals: true });
const packages = selectPackages(positionals.length > 0 ? positionals : [LARGEST_PACKAGE]);
installCorpus();
process.env.TSESTREE_SINGLE_RUN = "false";

console.log(describeSetup(EDITS_PER_FILE));
for (const pkg of packages) {
  printRow(pkg.name, ["files", "median ms", "highest ms", "parse ms", "target ms"]);
  for (const config of ["recommended", "strict"] as const) await measure(folderOf(pkg, "sources"), config);
}

async function measure(folder: string, config: "recommended" | "strict"): Promise<void> {
  const eslint = new ESLint({
    cwd: folder,
    stats: true,
    allowInlineConfig: false,
    overrideConfigFile: true,
    overrideConfig: {
      ...plugin.configs[config],
      languageOptions: { parser: tseslint.parser, parserOptions: { projectService: true, tsconfigRootDir: folder } },
    },
  });
  const results = (await eslint.lintFiles("**/*.ts")).toSorted((a, b) => (a.filePath < b.filePath ? -1 : 1));
  for (const [kind, target] of Object.entries(TARGET_MILLISECONDS)) {
    const files = results.filter(({ messages }) => messages.length > 0 === (kind === "a report"));
    const costs: Cost[] = [];
    for (const { filePath } of evenSampleOf(files)) costs.push(await costOfEditing(eslint, filePath));
    if (costs.length === 0) continue;
    const rules = costs.map((cost) => cost.rules);
    const cells = [costs.length, median(rules), Math.max(...rules), median(costs.map((cost) => cost.parse)), target];
    printRow(
      `${config}, ${kind}`,
      cells.map((cell) => cell.toFixed(0)),
    );
    if (median(rules) > target) fail(`the median is above ${target} ms`);
  }
}

interface Cost {
  readonly rules: number;
  readonly parse: number;
}

/** Each edit adds a line at the top, which moves every position and gives the file a new program. */
async function costOfEditing(eslint: ESLint, filePath: string): Promise<Cost> {
  const text = readFileSync(filePath, "utf8");
  const costs: Cost[] = [];
  for (let edit = 1; edit <= EDITS_PER_FILE; edit++) {
    const [result] = await eslint.lintText("\n".repeat(edit) + text, { filePath });
    const pass = result?.stats?.times.passes[0];
    if (!pass || result.fatalErrorCount > 0) throw new Error(`${filePath} was not linted.`);
    costs.push({
      rules: Object.values(pass.rules ?? {}).reduce((sum, { total }) => sum + total, 0),
      parse: pass.parse.total,
    });
  }
  return { rules: median(costs.map(({ rules }) => rules)), parse: median(costs.map(({ parse }) => parse)) };
}

function evenSampleOf<Item>(items: readonly Item[]): Item[] {
  const step = Math.ceil(items.length / FILES_PER_ROW);
  return items.filter((_, index) => index % step === 0);
}

// npm run bench:speed -- [--runs N] [--compare beside|alone] [target ...]
// A target is `packages`, part of a package's name, `application`, or the path of a folder with a tsconfig.json.
import { existsSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { EXPECTED_REPORTS, generateApplication } from "./application.js";
import { folderOf, selectPackages } from "./corpus.js";
import { installCorpus } from "./install.js";
import { lint, type Lint, type RuleSet, SIGNATURE_RULE } from "./lint.js";
import { checkLimit, describeSetup, fail, median, parseRuns, printRow } from "./measure.js";

const LIMITS = { packages: 1.1, application: 1.15, memory: 1.15, oneFile: 1 / 20, alone: 1.25 };

interface Cost {
  readonly processorSeconds: number;
  readonly ruleSeconds: number;
  readonly megabytes: number;
}

interface Pair<Side> {
  readonly ours: Side;
  readonly base: Side;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "3" }, compare: { type: "string" } },
});
const runs = parseRuns(values.runs);
if (values.compare !== undefined && !["beside", "alone"].includes(values.compare))
  throw new Error(`--compare takes "beside" or "alone", not "${values.compare}".`);

const targets = positionals.length > 0 ? positionals : ["packages", "application"];
// A scoped package has a slash in its name too.
const folders = targets.filter((target) => /^\.|^[^@].*[/\\]|^[/\\]/.test(target));
for (const folder of folders)
  if (!existsSync(path.join(folder, "tsconfig.json"))) throw new Error(`There is no tsconfig.json in ${folder}.`);
const names = targets.filter((target) => target !== "application" && !folders.includes(target));
const packages = names.length > 0 ? selectPackages(names.includes("packages") ? [] : names) : [];
if (packages.length > 0) installCorpus();
const generated = targets.includes("application") ? [generateApplication()] : [];

console.log(describeSetup(runs));
if (values.compare !== "alone") compareBeside();
if (values.compare !== "beside") compareAlone();

function compareBeside(): void {
  console.log("Processor time and peak memory of `recommendedTypeChecked`, with our `recommended` and without.");
  const sets = { ours: "type-checked-and-recommended", base: "type-checked" } as const;
  const check = (costs: Pair<Cost>, timeLimit: number): void => {
    checkLimit("the ratio of processor times", ratioOf(costs, "processorSeconds"), timeLimit);
    checkLimit("the ratio of peak memory", ratioOf(costs, "megabytes"), LIMITS.memory);
  };
  printHeader();
  if (packages.length > 0) check(comparePackages(sets), LIMITS.packages);
  for (const folder of [...generated, ...folders]) {
    const lints = lintInTurn(folder, sets);
    check(printCosts(path.basename(folder), mediansOf(lints)), LIMITS.application);
    const share = median(lints.ours.map(({ slowestFile }) => slowestFile.share));
    checkLimit(`our rules' share of the run in ${lints.ours[0]?.slowestFile.file ?? ""}`, share, LIMITS.oneFile);
    if (generated.includes(folder)) lints.ours.forEach(checkReports);
  }
  console.log();
}

function compareAlone(): void {
  console.log("Our `recommended` alone, and @typescript-eslint/no-unnecessary-type-assertion alone.");
  const sets = { ours: "recommended", base: "peer" } as const;
  printHeader();
  // Parsing takes most of either process, and would hide a difference between the rules.
  if (packages.length > 0)
    checkLimit("the ratio of rule times", ratioOf(comparePackages(sets), "ruleSeconds"), LIMITS.alone);
  // The other rule's time follows the number of assertions, so the limit is for the packages together.
  for (const folder of [...generated, ...folders])
    printCosts(path.basename(folder), mediansOf(lintInTurn(folder, sets)));
}

function comparePackages(sets: Pair<RuleSet>): Pair<Cost> {
  const costs = packages.map((pkg) => printCosts(pkg.name, mediansOf(lintInTurn(folderOf(pkg, "sources"), sets))));
  return printCosts("all packages (memory: highest)", {
    ours: totalOf(costs.map(({ ours }) => ours)),
    base: totalOf(costs.map(({ base }) => base)),
  });
}

/** The two alternate, so that a change in the machine's load falls on both. */
function lintInTurn(folder: string, sets: Pair<RuleSet>): Pair<Lint[]> {
  const pairs = Array.from({ length: runs }, () => ({ ours: lint(folder, sets.ours), base: lint(folder, sets.base) }));
  const unparsed = pairs[0]?.ours.reports.filter(({ rule }) => rule === "parse-error") ?? [];
  if (unparsed[0]) console.log(`  ${unparsed.length} files were not linted, such as ${unparsed[0].file}.`);
  return { ours: pairs.map(({ ours }) => ours), base: pairs.map(({ base }) => base) };
}

function checkReports({ reports }: Lint): void {
  for (const { file, needsFix } of EXPECTED_REPORTS) {
    const report = reports.find((each) => each.file === file && each.rule === SIGNATURE_RULE);
    if (!report) fail(`${file} got no report`);
    else if (needsFix && !report.hasFix) fail(`${file} got no fix: ${report.message}`);
  }
}

function mediansOf({ ours, base }: Pair<readonly Lint[]>): Pair<Cost> {
  const medianOf = (lints: readonly Lint[]): Cost => ({
    processorSeconds: median(lints.map((each) => each.processorMilliseconds)) / 1000,
    ruleSeconds: median(lints.map((each) => each.ruleMilliseconds)) / 1000,
    megabytes: median(lints.map((each) => each.peakMegabytes)),
  });
  return { ours: medianOf(ours), base: medianOf(base) };
}

function totalOf(costs: readonly Cost[]): Cost {
  return {
    processorSeconds: costs.reduce((sum, cost) => sum + cost.processorSeconds, 0),
    ruleSeconds: costs.reduce((sum, cost) => sum + cost.ruleSeconds, 0),
    megabytes: Math.max(...costs.map((cost) => cost.megabytes)),
  };
}

function ratioOf({ ours, base }: Pair<Cost>, field: keyof Cost): number {
  return ours[field] / base[field];
}

function printHeader(): void {
  printRow("ours / base", ["processor s", "ratio", "rules s", "ratio", "peak MB", "ratio"]);
}

function printCosts(name: string, costs: Pair<Cost>): Pair<Cost> {
  const cells = (field: keyof Cost, digits: number): string[] => [
    `${costs.ours[field].toFixed(digits)}/${costs.base[field].toFixed(digits)}`,
    ratioOf(costs, field).toFixed(2),
  ];
  printRow(name, [...cells("processorSeconds", 1), ...cells("ruleSeconds", 1), ...cells("megabytes", 0)]);
  return costs;
}

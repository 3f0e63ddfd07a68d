// npm run bench:speed -- [--runs N] [part of a package name ...]
import { parseArgs } from "node:util";
import { folderOf, selectPackages, type Package } from "./corpus.js";
import { installCorpus } from "./install.js";
import { lint, type Lint } from "./lint.js";
import { describeSetup, median, parseRuns, printRow } from "./measure.js";

type Cost = Pick<Lint, "ruleMilliseconds" | "parseMilliseconds" | "peakMegabytes">;

interface Comparison {
  readonly plugin: Cost;
  readonly baseline: Cost;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "3" } },
});
const runs = parseRuns(values.runs);
const packages = selectPackages(positionals);
installCorpus();

console.log(describeSetup(runs));
console.log(
  "ours: the four rules of `recommended` together. base: @typescript-eslint/no-unnecessary-type-assertion alone.\n",
);
printRow("package", ["ours ms", "base ms", "ratio", "ours parse", "base parse", "ours MB", "base MB", "MB ratio"]);
const comparisons = packages.map((pkg) => {
  const comparison = compare(pkg);
  printComparison(pkg.name, comparison);
  return comparison;
});
printComparison("total (memory: highest)", {
  plugin: totalOf(comparisons.map(({ plugin }) => plugin)),
  baseline: totalOf(comparisons.map(({ baseline }) => baseline)),
});

function compare(pkg: Package): Comparison {
  const folder = folderOf(pkg, "sources");
  // The two alternate, so that a change in the machine's load falls on both.
  const pairs = Array.from({ length: runs }, () => ({
    plugin: lint(folder, "recommended"),
    baseline: lint(folder, "baseline"),
  }));
  return {
    plugin: medianOf(pairs.map(({ plugin }) => plugin)),
    baseline: medianOf(pairs.map(({ baseline }) => baseline)),
  };
}

function medianOf(costs: readonly Cost[]): Cost {
  return {
    ruleMilliseconds: median(costs.map((cost) => cost.ruleMilliseconds)),
    parseMilliseconds: median(costs.map((cost) => cost.parseMilliseconds)),
    peakMegabytes: median(costs.map((cost) => cost.peakMegabytes)),
  };
}

function totalOf(costs: readonly Cost[]): Cost {
  return {
    ruleMilliseconds: costs.reduce((sum, cost) => sum + cost.ruleMilliseconds, 0),
    parseMilliseconds: costs.reduce((sum, cost) => sum + cost.parseMilliseconds, 0),
    peakMegabytes: Math.max(...costs.map((cost) => cost.peakMegabytes)),
  };
}

function printComparison(name: string, { plugin, baseline }: Comparison): void {
  const both = (field: keyof Cost): string[] => [plugin[field].toFixed(0), baseline[field].toFixed(0)];
  const ratio = (field: keyof Cost): string => (plugin[field] / baseline[field]).toFixed(2);
  printRow(name, [
    ...both("ruleMilliseconds"),
    ratio("ruleMilliseconds"),
    ...both("parseMilliseconds"),
    ...both("peakMegabytes"),
    ratio("peakMegabytes"),
  ]);
}

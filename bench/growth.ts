// npm run bench:growth -- [--runs N] [part of a dimension's name ...]
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { CORPUS_FOLDER } from "./corpus.js";
import { DIMENSIONS, type Dimension } from "./growth/programs.js";
import { lint, SIGNATURE_RULE } from "./lint.js";
import { describeSetup, fail, median, parseRuns, printRow } from "./measure.js";

const FACTOR = 10;
const MAX_RATIOS = { none: 1.5, linear: 15 };
const COMPILER_OPTIONS = { strict: true, noEmit: true, target: "es2022", lib: ["es2022"], types: [] };

interface Measurement {
  readonly size: number;
  readonly milliseconds: number;
  readonly unreported: number;
  /** The bound that the analysis said it passed, such as "64 for keys". */
  readonly bound: string | undefined;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "3" } },
});
const runs = parseRuns(values.runs);
const dimensions = DIMENSIONS.filter(
  ({ name }) => positionals.length === 0 || positionals.some((part) => name.includes(part)),
);
if (dimensions.length === 0) throw new Error(`Choose from ${DIMENSIONS.map(({ name }) => name).join(", ")}.`);

console.log(describeSetup(runs));
printRow("dimension", ["N", "ms at N", `ms at ${FACTOR}N`, "ratio"]);
for (const dimension of dimensions) {
  try {
    compareSizes(dimension);
  } catch (error) {
    fail(`${dimension.name}: ${String(error)}`);
  }
}

function compareSizes(dimension: Dimension): void {
  const small = measure(dimension, dimension.size);
  const large = measure(dimension, dimension.size * FACTOR);
  const ratio = large.milliseconds / small.milliseconds;
  printRow(dimension.name, [
    String(small.size),
    small.milliseconds.toFixed(0),
    large.milliseconds.toFixed(0),
    ratio.toFixed(1),
  ]);
  const highest = MAX_RATIOS[dimension.growth ?? "linear"];
  if (ratio > highest) fail(`the ratio is above ${highest}`);
  for (const { size, unreported, bound } of [small, large]) {
    if (bound) console.log(`  Size ${size} is past the bound of ${bound}: ${unreported} functions were not reported.`);
    // Giving up is quick, so a time without its reports proves nothing.
    if (unreported > 0 && (!bound || size === small.size))
      fail(`${unreported} functions were not reported at size ${size}`);
  }
}

function measure({ name, generate }: Dimension, size: number): Measurement {
  const { source, keyedFunctions, elsewhere = "" } = generate(size);
  const project = path.join(CORPUS_FOLDER, "growth", `${name.replaceAll(" ", "-")}-${size}`);
  const folder = path.join(project, "linted");
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, "program.ts"), source);
  writeFileSync(path.join(project, "elsewhere.ts"), elsewhere);
  const config = { compilerOptions: COMPILER_OPTIONS, files: ["program.ts", "../elsewhere.ts"] };
  writeFileSync(path.join(folder, "tsconfig.json"), JSON.stringify(config));

  const lints = Array.from({ length: runs }, () => lint(folder, "plugin", { debug: "optional-outputs:bounds" }));
  const reported = lints[0]?.reports.filter(({ rule }) => rule === SIGNATURE_RULE).length ?? 0;
  return {
    size,
    milliseconds: median(lints.map(({ ruleMilliseconds }) => ruleMilliseconds)),
    unreported: keyedFunctions - reported,
    bound: /past the bound of (\d+ for \w+)/.exec(lints[0]?.stderr ?? "")?.[1],
  };
}

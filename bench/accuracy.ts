// npm run bench:accuracy -- [--quick] [part of a package name ...]
import { parseArgs } from "node:util";
import { scorePackage, type Score } from "./accuracy/score.js";
import { figuresOf } from "./accuracy/targets.js";
import { corpus, selectPackages } from "./corpus.js";
import { installCorpus } from "./install.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: "boolean", default: false } },
});
const packages = selectPackages(positionals);
installCorpus();

const scores: Score[] = [];
for (const pkg of packages) {
  try {
    const score = scorePackage(pkg, values.quick);
    const { reports, fix } = score;
    const fixed = fix
      ? `, ${fix.changedFiles} files fixed, ${fix.compileErrorsBefore} compile errors before the fix`
      : "";
    console.log(`${pkg.name}@${pkg.version}: ${reports.length} reports${fixed}`);
    scores.push(score);
  } catch (error) {
    console.error(`${pkg.name} failed and is left out of the figures.`, error);
    process.exitCode = 1;
  }
}

printCounts(scores.flatMap(({ reports }) => reports).map(({ rule, messageId }) => [rule, messageId]));

// The targets are set for the whole corpus, so a part of it is not judged.
const isJudged = !values.quick && packages.length === corpus.packages.length;
for (const { name, value, target, isMet, details } of figuresOf(scores, values.quick)) {
  console.log(`${name}: ${value}${isJudged ? ` [target: ${target}, ${isMet ? "met" : "MISSED"}]` : ""}`);
  for (const detail of details) console.log(`  ${detail}`);
  if (isJudged && !isMet) process.exitCode = 1;
}

function printCounts(reports: readonly [rule: string, messageId: string][]): void {
  console.log("\nReports by rule. These, and each figure that does not name recommended, are under strict:");
  for (const rule of new Set(reports.map(([each]) => each).sort())) {
    const ids = reports.flatMap(([each, messageId]) => (each === rule ? messageId : [])).sort();
    const counts = [...new Set(ids)].map((id) => `${id} ${ids.filter((each) => each === id).length}`);
    console.log(`  ${rule}: ${ids.length} (${counts.join(", ")})`);
  }
  console.log();
}

import fc from "fast-check";
import { expect, it } from "vitest";
import { asTypeScript } from "./dialect.js";
import { Tally } from "./tally.js";
import { tapes } from "./tape.js";
import { checkLies, compileAll, moduleWithShapes } from "./shapes/check.js";

const PROGRAMS = Number(process.env.SHAPE_PROGRAMS ?? 1000);
const BATCH = 50;
const SEED = Number(process.env.SOUNDNESS_SEED ?? 1);

it("reports only signatures and calls that some run shows to be false", { timeout: 0 }, async () => {
  const tally = new Tally();
  const failures = [];
  const sample = fc.sample(tapes, { seed: SEED, numRuns: PROGRAMS, unbiased: true });
  for (let start = 0; start < PROGRAMS; start += BATCH) {
    const modules = await Promise.all(sample.slice(start, start + BATCH).map(moduleWithShapes));
    for (const module of compileAll(modules)) {
      const [falseClaim] = checkLies(module, tally);
      if (falseClaim) failures.push(`False claim: ${falseClaim}\n${asTypeScript(module.text)}`);
    }
  }
  console.log(`programs: ${PROGRAMS}, ${tally}, programs with a false claim: ${failures.length}`);
  const shortest = failures.sort((left, right) => left.length - right.length).slice(0, 20);
  if (failures.length > 0) expect.fail(shortest.join("\n\n"));

  // Saying nothing is always sound, so each kind of report has a floor.
  const { counts } = tally;
  expect(counts.contradicted / counts.false).toBeGreaterThan(0.75);
  expect(counts.corrected / counts.contradicted).toBeGreaterThan(0.2);
  expect(counts["wide calls"] / PROGRAMS).toBeGreaterThan(0.01);
  expect(counts["contradicted but never returns"] ?? 0).toBeLessThan(0.03 * counts.contradicted);
});

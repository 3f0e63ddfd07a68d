import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { claimsAbout } from "./claims.js";
import { generateModule } from "./modules.js";
import { tapes } from "./tape.js";
import { emptyTally, judge } from "./verdicts.js";

const FUNCTIONS = Number(process.env.SOUNDNESS_FUNCTIONS ?? 3000);
const SEED = Number(process.env.SOUNDNESS_SEED ?? 1);
const MODULES_PER_BATCH = 125;
const FUNCTIONS_PER_BATCH = 2 * MODULES_PER_BATCH;

const batches = fc.array(tapes, { minLength: MODULES_PER_BATCH, maxLength: MODULES_PER_BATCH });

/** Shrinks one module alone, which is far quicker than shrinking its batch. */
async function smallestContradiction(tape) {
  const contradictionOf = async (numbers) => (await judge([generateModule(numbers)]))[0];
  const { counterexample } = await fc.check(
    fc.asyncProperty(tapes, async (numbers) => !(await contradictionOf(numbers))),
    { examples: [[tape]], numRuns: 1, interruptAfterTimeLimit: Number(process.env.SOUNDNESS_SHRINK_MS ?? 20_000) },
  );
  return contradictionOf(counterexample?.[0] ?? tape);
}

describe("generated functions", { timeout: 0 }, () => {
  it("never contradict a guarantee, and most of what they show is found", async () => {
    const tally = emptyTally();
    const holds = fc.asyncProperty(batches, async (batch) => {
      const failing = (await judge(batch.map(generateModule), tally)).findIndex(Boolean);
      if (failing >= 0) expect.fail(`False guarantee: ${await smallestContradiction(batch[failing])}`);
    });
    const numRuns = Math.ceil(FUNCTIONS / FUNCTIONS_PER_BATCH);
    const { errorInstance } = await fc.check(holds, { seed: SEED, numRuns, endOnFailure: true, unbiased: true });
    const recall = tally.found / tally.observed;
    console.log(
      `${tally.functions} functions, ${tally.checked} guarantees checked, ${tally.contradicted} false. ` +
        `Recall ${(100 * recall).toFixed(1)}% (${tally.found} of ${tally.observed}).`,
    );
    if (errorInstance) throw errorInstance;
    expect(recall).toBeGreaterThanOrEqual(0.8);
  });

  it("get the same answers in any order of queries", () => {
    const numRuns = Math.ceil(FUNCTIONS / FUNCTIONS_PER_BATCH / 12);
    for (const batch of fc.sample(batches, { seed: SEED + 1, numRuns, unbiased: true })) {
      const modules = batch.map(generateModule);
      const [forwards, backwards] = [false, true].map((backwards) =>
        claimsAbout(modules, { backwards }).map((claims) =>
          claims.flat().map(({ guarantee }) => [guarantee?.is, guarantee?.kinds]),
        ),
      );
      modules.forEach(({ text }, index) => expect(backwards[index], text).toEqual(forwards[index]));
    }
  });
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkFlaws } from "./checks/flaws.js";
import { checkGuarantees, questionsAbout } from "./checks/guarantees.js";
import { checkVerdicts } from "./checks/verdicts.js";
import { compile } from "./compilation.js";
import { asTypeScript } from "./dialect.js";
import { FLOORS } from "./generator/flows/floors.js";
import { moduleWithFlow } from "./generator/flows/module.js";
import { moduleOfBodies, moduleWithCaller, moduleWithOverloads } from "./generator/modules.js";
import { Tally } from "./tally.js";
import { tapes } from "./tape.js";

const PROGRAMS = Number(process.env.SOUNDNESS_PROGRAMS ?? 2500);
const SEED = Number(process.env.SOUNDNESS_SEED ?? 1);
const SHRINK_MS = Number(process.env.SOUNDNESS_SHRINK_MS ?? 10_000);
/** A run goes on after a false claim, so that a long one shows them all. */
const MAX_FAILURES = Number(process.env.SOUNDNESS_MAX_FAILURES ?? 20);

const sample = (share) => fc.sample(tapes, { seed: SEED, numRuns: Math.ceil(share * PROGRAMS), unbiased: true });

async function describeFailure(generate, check, tape, timeLimit) {
  const falseClaimsOf = (numbers) => check(generate(numbers), new Tally());
  const { counterexample } = await fc.check(
    fc.asyncProperty(tapes, async (numbers) => (await falseClaimsOf(numbers)).length === 0),
    { examples: [[tape]], numRuns: 1, interruptAfterTimeLimit: timeLimit },
  );
  const smallest = counterexample?.[0] ?? tape;
  return `False claim: ${(await falseClaimsOf(smallest))[0]}\n${asTypeScript(generate(smallest).text)}`;
}

/** Checks a share of the programs, and returns how many claims of each kind execution bore out, for each program. */
async function expectNoFalseClaim(share, generate, check) {
  const tally = new Tally();
  const failing = [];
  for (const tape of sample(share)) {
    tally.add("programs");
    if ((await check(generate(tape), tally)).length > 0 && failing.push(tape) === MAX_FAILURES) break;
  }
  console.log(`${tally}, programs with a false claim: ${failing.length}`);
  const failures = [];
  for (const tape of failing) failures.push(await describeFailure(generate, check, tape, SHRINK_MS / failing.length));
  if (failures.length > 0) expect.fail(failures.join("\n\n"));
  return (name) => (tally.counts[name] ?? 0) / tally.counts.programs;
}

/** Saying nothing is always sound, so each kind of claim has a floor, at half of its usual rate or less. */
function expectRates(rateOf, floors) {
  for (const [name, floor] of Object.entries(floors)) expect(rateOf(name), name).toBeGreaterThanOrEqual(floor);
}

describe("generated programs", { timeout: 0 }, () => {
  it("meet every guarantee, and most of what they show is found", async () => {
    const rateOf = await expectNoFalseClaim(0.25, moduleOfBodies, checkGuarantees);
    expect(rateOf("found") / rateOf("observed"), "recall").toBeGreaterThanOrEqual(0.8);
    expectRates(rateOf, {
      present: 2.5,
      absent: 2.5,
      narrowed: 0.2,
      "for a mode": 2,
      "found with closures": 0.03,
      "found with contexts": 0.12,
      "found with entries": 0.02,
      "found with memos": 0.04,
      "found with voids": 0.06,
    });
  });

  it("bear out every verdict on a call", async () => {
    expectRates(await expectNoFalseClaim(0.2, moduleWithCaller, checkVerdicts), {
      "always absent": 0.1,
      "always present": 0.07,
      needless: 0.008,
      "never the member": 0.008,
      "always the member": 0.005,
    });
  });

  it("bear out every verdict, wherever a result flows and however its key is given", async () => {
    const rateOf = await expectNoFalseClaim(1, moduleWithFlow, checkVerdicts);
    expectRates(rateOf, FLOORS);
    expect(rateOf("blamed on the key") / rateOf("always absent")).toBeGreaterThan(0.97);
  });

  it("break every signature that is contradicted, and none that is proved", async () => {
    const rateOf = await expectNoFalseClaim(0.2, moduleWithOverloads, checkFlaws);
    expectRates(rateOf, { contradicted: 0.3, proved: 0.25 });
    expect(rateOf("contradicted but never returns") / rateOf("contradicted")).toBeLessThan(0.03);
  });

  it("get the same guarantees in any order of queries", () => {
    for (const module of sample(0.04).map(moduleOfBodies)) {
      const [forwards, backwards] = [(list) => list, (list) => list.toReversed()].map((inOrder) => {
        const compiled = compile(module);
        const questions = module.functions.flatMap((fn) => questionsAbout(compiled, fn));
        const answers = inOrder(inOrder(questions).map(({ ask }) => ask()));
        return answers.map((guarantee) => [guarantee?.is, guarantee?.kinds, guarantee?.members?.length]);
      });
      expect(backwards, asTypeScript(module.text)).toEqual(forwards);
    }
  });
});

import { expect, it } from "vitest";
import { samplePrograms, tryFixing } from "./faults.js";

const PROGRAMS = Number(process.env.FIX_PROGRAMS ?? 120);
const SEED = Number(process.env.FIX_SEED ?? 1);

it("`--fix` adds no compile error to a generated program, and keeps its JavaScript", { timeout: 0 }, async () => {
  const outcomes = [];
  for (const program of samplePrograms(PROGRAMS, SEED)) {
    outcomes.push(tryFixing(program));
    // The test runner has to be able to hear from its worker.
    await new Promise(setImmediate);
  }
  const [compiled, changed] = ["compiled", "isChanged"].map((field) => outcomes.filter((each) => each[field]).length);
  const faults = outcomes.flatMap(({ fault }) => fault ?? []).sort((left, right) => left.length - right.length);
  console.log(
    `${PROGRAMS} programs, ${compiled} without an error before, ${changed} changed, ${faults.length} broken.`,
  );
  expect(faults.length, faults.slice(0, 10).join("\n\n")).toBe(0);
  // A grammar whose programs do not compile, or a check that lets no fix through, would pass for nothing.
  expect(compiled).toBeGreaterThan(0.7 * PROGRAMS);
  expect(changed).toBeGreaterThan(0.4 * PROGRAMS);
});

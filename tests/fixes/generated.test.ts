import { expect, it } from "vitest";
import { samplePrograms, tryFixing } from "./faults.js";
import { faultsOf, generateRunnable, tryRunning } from "./typed-values.js";

const PROGRAMS = Number(process.env.FIX_PROGRAMS ?? 120);
const SEED = Number(process.env.FIX_SEED ?? 1);

async function outcomesOf(programs, attempt) {
  const outcomes = [];
  for (const program of programs) {
    outcomes.push(attempt(program));
    // The test runner has to be able to hear from its worker.
    await new Promise(setImmediate);
  }
  const faults = outcomes.flatMap(({ fault }) => fault ?? []).sort((left, right) => left.length - right.length);
  return { faults, total: (field) => outcomes.reduce((sum, outcome) => sum + Number(outcome[field]), 0) };
}

it("`--fix` adds no compile error to a generated program, and keeps its JavaScript", { timeout: 0 }, async () => {
  const { faults, total } = await outcomesOf(samplePrograms(PROGRAMS, SEED), tryFixing);
  const [compiled, changed] = ["compiled", "isChanged"].map(total);
  console.log(
    `${PROGRAMS} programs, ${compiled} without an error before, ${changed} changed, ${faults.length} broken.`,
  );
  expect(faults.length, faults.slice(0, 10).join("\n\n")).toBe(0);
  // A grammar whose programs do not compile, or a check that lets no fix through, would pass for nothing.
  expect(compiled).toBeGreaterThan(0.7 * PROGRAMS);
  expect(changed).toBeGreaterThan(0.4 * PROGRAMS);
});

it("each value of a fixed program has its new type, also in calls that are written later", { timeout: 0 }, async () => {
  const { faults, total } = await outcomesOf(samplePrograms(PROGRAMS, SEED, generateRunnable), tryRunning);
  const [changed, values] = ["isChanged", "values"].map(total);
  console.log(`${PROGRAMS} programs, ${changed} changed and run, ${values} values, ${faults.length} with a fault.`);
  expect(faults.length, faults.slice(0, 10).join("\n\n")).toBe(0);
  expect(changed).toBeGreaterThan(0.4 * PROGRAMS);
});

it("running a program shows the false type of an overload that takes any object without the option", () => {
  const code = `declare function observe(value: unknown): void;
function f(options: { x?: false; width?: number }): [undefined];
function f(options: { x?: boolean }): [number | undefined] { return [options.x ? 1 : undefined]; }
const full = { x: true, width: 1 }, held: { width: number } = full;
observe(f(held));`;
  expect(faultsOf(code, {}).faults).toEqual(["observe(f(held));: [1] has the type [undefined]"]);
});

import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { verdictsIn } from "../../src/calls/verdicts.js";

import { compile } from "./compilation.js";
import { asTypeScript } from "./dialect.js";
import { moduleWithFlow } from "./generator/flows/module.js";
import { moduleWithCaller } from "./generator/modules.js";
import { tapes } from "./tape.js";

const PROGRAMS = Number(process.env.SOUNDNESS_PROGRAMS ?? 2500);
const SEED = Number(process.env.SOUNDNESS_SEED ?? 1);

const shortcut = vi.hoisted(() => ({ isOn: true, taken: 0 }));

vi.mock("../../src/analysis/interpreter/callees/foregone.js", async (original) => {
  const { isForegone } = await original();
  return { isForegone: (untold) => shortcut.isOn && isForegone(untold) && ++shortcut.taken > 0 };
});

function verdictsOn(module) {
  const { program, file } = compile(module);
  return verdictsIn(program, file).map(({ is, use, cause, guarantee }) =>
    [is, use.node.pos, guarantee.kinds, cause?.reasons.map(({ name }) => name)].join(),
  );
}

it.each([
  ["flows", 0.16, moduleWithFlow],
  ["calls", 0.08, moduleWithCaller],
])("skipping the arguments of a foregone call changes no verdict on %s", { timeout: 0 }, (_, share, generate) => {
  shortcut.taken = 0;
  const modules = fc.sample(tapes, { seed: SEED, numRuns: Math.ceil(share * PROGRAMS), unbiased: true }).map(generate);
  for (const module of modules) {
    const [withIt, without] = [true, false].map((isOn) => {
      shortcut.isOn = isOn;
      return verdictsOn(module);
    });
    expect.soft(withIt, asTypeScript(module.text)).toEqual(without);
  }
  expect(shortcut.taken).toBeGreaterThan(modules.length / 10);
});

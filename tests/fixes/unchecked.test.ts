import { expect, it, vi } from "vitest";
import { samplePrograms, tryFixing } from "./faults.js";

vi.mock("../../src/signatures/compiling/trials.js", () => ({
  trial: () => ({ changesJavaScript: false, newErrors: [] }),
}));

it("the generated programs break when fixes are not compiled first", () => {
  const faults = samplePrograms(30).filter((program) => tryFixing(program).fault);
  expect(faults.length).toBeGreaterThanOrEqual(5);
});

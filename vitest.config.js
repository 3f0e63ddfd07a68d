import { defineConfig } from "vitest/config";

const OWN_PROJECT = {
  // Programs by the thousand, or large enough to reach a bound. Two of these replace a module, and so need isolation.
  generated: [
    "tests/soundness/**/*.test.ts",
    "tests/analysis/bounds.test.ts",
    "tests/fixes/{compiling,generated,unchecked}.test.ts",
  ],
  e2e: ["tests/e2e/*.test.ts"],
  // These install from the registry.
  packaging: ["tests/e2e/packaging/*.test.ts"],
  versions: ["tests/e2e/versions/*.test.ts"],
};

export default defineConfig({
  test: {
    // The default leaves one core idle, which on a small CI machine is half of them.
    maxWorkers: "100%",
    // The compiler makes much short-lived garbage.
    execArgv: ["--max-semi-space-size=64"],
    // Its proxy would stand in the way of each use of `ts`.
    deps: { interopDefault: false },
    testTimeout: 120_000,
    hookTimeout: 600_000,
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["tests/**/*.test.ts"],
          exclude: Object.values(OWN_PROJECT).flat(),
          // A worker then loads and warms up the compiler, and parses its library files, only once.
          isolate: false,
        },
      },
      ...Object.entries(OWN_PROJECT).map(([name, include]) => ({ extends: true, test: { name, include } })),
    ],
  },
});

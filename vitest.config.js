import { defineConfig } from "vitest/config";

// These install from the registry, so each is a project of its own that `test:unit` leaves out.
const packaging = "tests/e2e/packaging/*.test.ts";
const versions = "tests/e2e/versions/*.test.ts";

export default defineConfig({
  test: {
    // The default leaves one core idle, which on a small CI machine is half of them.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 600_000,
    projects: [
      { extends: true, test: { name: "unit", include: ["tests/**/*.test.ts"], exclude: [packaging, versions] } },
      { extends: true, test: { name: "packaging", include: [packaging] } },
      { extends: true, test: { name: "versions", include: [versions] } },
    ],
  },
});

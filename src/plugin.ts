import { createRequire } from "node:module";
import type { ESLint, Linter, Rule } from "eslint";
import noOutputAssertion from "./rules/no-output-assertion.js";
import noUnrequestedOutput from "./rules/no-unrequested-output.js";
import noUnsoundSignature from "./rules/no-unsound-signature.js";
import preferPreciseSignature from "./rules/prefer-precise-signature.js";

const NAMESPACE = "optional-outputs";
const { name, version } = createRequire(import.meta.url)("../package.json") as { name: string; version: string };

/**
 * `.vue` and `.svelte` files, if another config has ESLint lint them. A plain pattern would have them linted in a project
 * that has no parser for them. ESLint lets a pattern add no files if it is negated or, in early 9, if it ends in `/*`.
 */
const COMPONENTS = ["!**/!(*.vue|*.svelte)", "**/*"];

const rules = {
  "no-output-assertion": noOutputAssertion,
  "no-unrequested-output": noUnrequestedOutput,
  "no-unsound-signature": noUnsoundSignature,
  "prefer-precise-signature": preferPreciseSignature,
};

type RuleName = "no-output-assertion" | "no-unrequested-output" | "no-unsound-signature" | "prefer-precise-signature";

/** Typed with ESLint's own types, since those of typescript-eslint do not fit `defineConfig`. */
interface Plugin extends ESLint.Plugin {
  meta: { name: string; version: string; namespace: string };
  rules: Record<RuleName, Rule.RuleModule>;
  configs: Record<"recommended" | "strict" | "disabled", Linter.Config>;
}

const plugin = { meta: { name, version, namespace: NAMESPACE }, rules, configs: {} } as unknown as Plugin;

function allRules(severity: Linter.RuleSeverity): Linter.RulesRecord {
  return Object.fromEntries(Object.keys(rules).map((rule) => [`${NAMESPACE}/${rule}`, severity]));
}

function config(configName: string, overrides: Linter.RulesRecord = {}): Linter.Config {
  return {
    name: `${NAMESPACE}/${configName}`,
    files: ["**/*.ts", "**/*.tsx", "**/*.mts", "**/*.cts", COMPONENTS],
    plugins: { [NAMESPACE]: plugin },
    rules: { ...allRules("error"), ...overrides },
  };
}

plugin.configs = {
  recommended: config("recommended"),
  strict: config("strict", {
    [`${NAMESPACE}/no-unsound-signature`]: ["error", { requireProof: true }],
    [`${NAMESPACE}/prefer-precise-signature`]: [
      "error",
      { checkNullableParameters: true, checkUnassertedOutputs: true },
    ],
  }),
  // It has no `files`, so that it applies to any that the user names.
  disabled: { name: `${NAMESPACE}/disabled`, plugins: { [NAMESPACE]: plugin }, rules: allRules("off") },
};

export default plugin;

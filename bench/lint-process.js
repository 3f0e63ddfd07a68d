// Lints one project and prints a JSON summary. It is JavaScript so that no loader shows in a profile or in memory use:
//   node --cpu-prof bench/lint-process.js bench/.corpus/sources/zod recommended
import { writeFileSync } from "node:fs";
import path from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";

const loadPlugin = async () => (await import("../dist/index.js")).default;

const TYPE_CHECKED_RULES = Object.assign({}, ...tseslint.configs.recommendedTypeChecked.map(({ rules }) => rules));

/** @type {Record<string, () => Promise<import("eslint").Linter.Config>>} */
const RULE_SETS = {
  recommended: async () => (await loadPlugin()).configs.recommended,
  strict: async () => (await loadPlugin()).configs.strict,
  async plugin() {
    const { plugins, rules } = (await loadPlugin()).configs.recommended;
    return {
      plugins,
      rules: {
        ...rules,
        "optional-outputs/prefer-precise-signature": [
          "error",
          { checkNullableParameters: true, checkUnassertedOutputs: true },
        ],
      },
    };
  },
  "type-checked": async () => ({ rules: TYPE_CHECKED_RULES }),
  async "type-checked-and-recommended"() {
    const { plugins, rules } = (await loadPlugin()).configs.recommended;
    return { plugins, rules: { ...TYPE_CHECKED_RULES, ...rules } };
  },
  peer: async () => ({ rules: { "@typescript-eslint/no-unnecessary-type-assertion": "error" } }),
  audit: async () => ({
    plugins: { "optional-outputs": await loadPlugin() },
    rules: {
      "optional-outputs/no-unsound-signature": ["error", { requireProof: true }],
      "@typescript-eslint/adjacent-overload-signatures": "error",
      "@typescript-eslint/no-unnecessary-type-parameters": "error",
      "@typescript-eslint/unified-signatures": "error",
    },
  }),
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { fix: { type: "boolean", default: false }, output: { type: "string" } },
});
const [project, ruleSet = "recommended"] = positionals;
if (!project || !Object.hasOwn(RULE_SETS, ruleSet)) {
  throw new Error(`Usage: lint-process.js <project> [${Object.keys(RULE_SETS).join("|")}] [--fix] [--output <file>]`);
}

const folder = path.resolve(project);
const nameOf = (filePath) => path.relative(folder, filePath).replaceAll(path.sep, "/");
const FILES = "**/*.{ts,tsx,mts,cts}";
const eslint = new ESLint({
  cwd: folder,
  fix: values.fix,
  stats: true,
  allowInlineConfig: false,
  overrideConfigFile: true,
  overrideConfig: [
    {
      files: [FILES],
      plugins: { "@typescript-eslint": tseslint.plugin },
      linterOptions: { reportUnusedDisableDirectives: "off" },
      languageOptions: { parser: tseslint.parser, parserOptions: { projectService: true, tsconfigRootDir: folder } },
    },
    { files: [FILES], ...(await RULE_SETS[ruleSet]()) },
  ],
});
const results = await eslint.lintFiles(FILES);
if (values.fix) await ESLint.outputFixes(results);

const passes = results.flatMap(({ stats }) => stats?.times.passes ?? []);
/** @type {Record<string, number>} */
const millisecondsByRule = {};
for (const [rule, { total }] of passes.flatMap(({ rules }) => Object.entries(rules ?? {}))) {
  millisecondsByRule[rule] = (millisecondsByRule[rule] ?? 0) + total;
}
const ourTimes = results.map(({ filePath, stats }) => ({
  file: nameOf(filePath),
  milliseconds: (stats?.times.passes ?? [])
    .flatMap(({ rules }) => Object.entries(rules ?? {}))
    .reduce((sum, [rule, { total }]) => (rule.startsWith("optional-outputs/") ? sum + total : sum), 0),
}));
const slowest = ourTimes.reduce((left, right) => (right.milliseconds > left.milliseconds ? right : left));
const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
const costs = {
  processorMilliseconds: (userCPUTime + systemCPUTime) / 1000,
  millisecondsByRule,
  ruleMilliseconds: Object.values(millisecondsByRule).reduce((sum, time) => sum + time, 0),
  parseMilliseconds: passes.reduce((sum, { parse }) => sum + parse.total, 0),
  peakMegabytes: maxRSS / 1024,
  slowestFile: { ...slowest, share: slowest.milliseconds / (process.uptime() * 1000) },
};
const reports = results.flatMap(({ filePath, messages }) =>
  messages.map(({ line, ruleId, messageId, message, fix }) => ({
    file: nameOf(filePath),
    line,
    rule: ruleId?.replace(/^.*\//, "") ?? "parse-error",
    messageId: messageId ?? "",
    message,
    hasFix: !!fix,
  })),
);

if (values.output) writeFileSync(values.output, JSON.stringify({ ...costs, reports }));
else process.stdout.write(`${JSON.stringify({ ...costs, reports: reports.length }, undefined, 2)}\n`);

import js from "@eslint/js";
import eslintPlugin from "eslint-plugin-eslint-plugin";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

/** Imports point down this list. */
const LAYERS = ["rules", "signatures", "calls", "analysis", "program"];
const ESLINT = { regex: "^(eslint|@typescript-eslint/)", message: "Only src/rules knows ESLint." };
const INSIDE_ANALYSIS = {
  regex: "/analysis/(?!index\\.js$)",
  message: "Ask the analysis through src/analysis/index.ts.",
};

const importDirection = LAYERS.map((layer, index) => {
  const above = {
    regex: `^(\\.\\./)+(${["index", "plugin", ...LAYERS.slice(0, index)].join("|")})[./]`,
    message: `Imports point down: ${LAYERS.join(", ")}.`,
  };
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: {
      "no-restricted-imports": ["error", { patterns: [above, INSIDE_ANALYSIS, ...(index === 0 ? [] : [ESLINT])] }],
    },
  };
});

export default defineConfig(
  globalIgnores(["dist", "bench/.corpus", "examples", "tests/**/fixtures"]),
  js.configs.recommended,
  { files: ["**/*.ts"], extends: [tseslint.configs.strict] },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked, tseslint.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  importDirection,
  { files: ["src/rules/*.ts"], extends: [eslintPlugin.configs.recommended] },
);

import { ESLintUtils } from "@typescript-eslint/utils";

export interface RuleDocs {
  readonly recommended: boolean;
  readonly requiresTypeChecking: boolean;
}

/** Each rule links to its page in the installed package. */
export const createRule = ESLintUtils.RuleCreator<RuleDocs>(
  (name) => new URL(`../../../docs/rules/${name}.md`, import.meta.url).href,
);

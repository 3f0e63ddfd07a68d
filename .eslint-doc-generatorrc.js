import prettier from "prettier";

export default {
  configEmoji: [
    ["recommended", "✅"],
    ["strict", "🔒"],
  ],
  ignoreConfig: ["disabled"],
  ruleDocTitleFormat: "name",
  ruleDocSectionInclude: ["Examples", "When not to use it"],
  postprocess: async (content, path) =>
    prettier.format(content, { ...(await prettier.resolveConfig(path)), parser: "markdown" }),
};

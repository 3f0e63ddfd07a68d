import { type Verdict, verdictsIn } from "../calls/verdicts.js";
import { fixLetsGo } from "../signatures/report.js";
import { removeAssertion } from "../signatures/writing/placing/assertion-removal.js";
import { describeObstacle, type PendingReport, withCheckedFixes } from "./support/checked-fixes.js";
import { createRule } from "./support/create-rule.js";
import { isSuppressed } from "./support/suppressions.js";
import { STRICT_NULL_CHECKS_MESSAGE, TypedFile } from "./support/typed-file.js";
import {
  calleeName,
  capitalize,
  describeGuarantee,
  describeOutputOf,
  describeStates,
  describeSwitch,
  nameNodeOf,
} from "./support/wording.js";

export default createRule({
  name: "no-output-assertion",
  meta: {
    type: "suggestion",
    docs: {
      description: "Disallow asserting an output that an argument can guarantee",
      recommended: true,
      requiresTypeChecking: true,
    },
    fixable: "code",
    hasSuggestions: true,
    messages: {
      looseSignature:
        "{{output}} of `{{name}}` is always {{value}} here, because `{{key}}` is {{state}}, but the signature ({{position}}) does not say so. Make it precise, and the assertion can go.",
      needless:
        "{{output}} of `{{name}}` is always {{value}} here, because `{{key}}` is {{state}}, and its type says so. Remove the assertion.",
      withheld:
        "{{output}} of `{{name}}` is always {{value}} here, as its type says. Removing the assertion is only suggested, because {{obstacle}}",
      remove: "Remove the assertion.",
      requestable:
        "{{output}} of `{{name}}` is always present when `{{key}}` is {{state}}. {{switch}} instead of asserting it.",
      ...STRICT_NULL_CHECKS_MESSAGE,
    },
    schema: [],
  },
  create(context) {
    const file = TypedFile.of(context);
    if (!file) return {};

    const reportOn = (verdict: Verdict): PendingReport | [] => {
      if (verdict.is !== "looseSignature" && verdict.is !== "needless" && verdict.is !== "requestable") return [];
      const { is, use, origin, fn, argument } = verdict;
      // Where the function's author has declined the precise signature, nothing would mend the caller.
      const isDeclined = (): boolean => isSuppressed(nameNodeOf(fn), "prefer-precise-signature");
      if (verdict.is === "looseSignature" && (isDeclined() || !fixLetsGo(file.program, verdict))) return [];
      const edits = verdict.is === "needless" && file.isTypeScript ? removeAssertion(use.node) : undefined;
      const data = {
        name: calleeName(file.program, origin.call),
        output: capitalize(describeOutputOf(file.program, fn, origin.place)),
        key: argument.key.name,
        value: describeGuarantee(file.program, verdict.guarantee),
        state: describeStates(argument.key, verdict.states),
        switch: describeSwitch(argument.key, true),
        position: file.describePosition(nameNodeOf(fn)),
      };
      return {
        node: use.node,
        reported: use.node,
        fixes: edits ? [{ edits }] : [],
        report({ fix, obstacle }) {
          context.report({
            loc: file.locationOf(use.node),
            messageId: obstacle ? "withheld" : is,
            data: { ...data, obstacle: obstacle && describeObstacle(file, obstacle) },
            fix: fix ? file.fix(use.node, fix.edits) : null,
            suggest: edits && obstacle ? [{ messageId: "remove", fix: file.fix(use.node, edits) }] : [],
          });
        },
      };
    };
    return withCheckedFixes(file, "no-output-assertion", () => verdictsIn(file.program, file.source).flatMap(reportOn));
  },
});

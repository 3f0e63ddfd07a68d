import { kindsOfStates } from "../calls/arguments.js";
import { verdictsIn, type Verdict } from "../calls/verdicts.js";
import { removeAssertion } from "../signatures/writing/assertions.js";
import { createRule } from "./support/create-rule.js";
import { STRICT_NULL_CHECKS_MESSAGE, TypedFile } from "./support/typed-file.js";
import {
  calleeName,
  capitalize,
  describeOutputOf,
  describeState,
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
    messages: {
      looseSignature:
        "{{output}} of `{{name}}` is always present here, because `{{key}}` is {{state}}, but the signature ({{position}}) does not say so. Make the signature precise, and this assertion can go.",
      needless:
        "{{output}} of `{{name}}` is always present here, because `{{key}}` is {{state}}, and its type says so. Remove the assertion.",
      requestable:
        "{{output}} of `{{name}}` is always present when `{{key}}` is {{state}}. Pass {{switch}} instead of asserting it.",
      ...STRICT_NULL_CHECKS_MESSAGE,
    },
    schema: [],
  },
  create(context) {
    const file = TypedFile.of(context);
    if (!file) return {};

    const report = (verdict: Verdict): void => {
      if (verdict.is !== "looseSignature" && verdict.is !== "needless" && verdict.is !== "requestable") return;
      const { use, trace, fn, argument } = verdict;
      const edits = verdict.is === "needless" ? removeAssertion(use.node) : undefined;
      context.report({
        loc: file.locationOf(use.node),
        messageId: verdict.is,
        data: {
          name: calleeName(trace.call),
          output: capitalize(describeOutputOf(file.program, fn, trace.place)),
          key: argument.key.name,
          state: describeState(
            argument.key,
            verdict.is === "requestable" ? verdict.state.kinds : kindsOfStates(argument.states),
          ),
          switch: describeSwitch(argument.key, true),
          position: file.describePosition(nameNodeOf(fn)),
        },
        fix: edits ? file.fix(use.node, edits) : null,
      });
    };
    return {
      Program() {
        if (file.source) verdictsIn(file.program, file.source).forEach(report);
      },
    };
  },
});

import * as Kind from "../analysis/kinds.js";
import { typeAt } from "../analysis/program/types.js";
import { kindsOfStates } from "../calls/arguments.js";
import { verdictsIn, type Verdict } from "../calls/verdicts.js";
import { createRule } from "./support/create-rule.js";
import { STRICT_NULL_CHECKS_MESSAGE, TypedFile } from "./support/typed-file.js";
import {
  calleeName,
  capitalize,
  describeKinds,
  describeOutput,
  describeOutputOf,
  describeState,
  describeSwitch,
} from "./support/wording.js";

export default createRule({
  name: "no-unrequested-output",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow relying on an output that the call did not ask for",
      recommended: true,
      requiresTypeChecking: true,
    },
    messages: {
      asserted:
        "{{output}} of `{{name}}` is always {{value}} here, because `{{key}}` is {{state}}. Pass {{switch}}, or stop asserting it.",
      dereferenced:
        "{{output}} of `{{name}}` is always {{value}} here, because `{{key}}` is {{state}}, so this read never happens. Pass {{switch}}, or remove the dead code.",
      maybeAbsent:
        "{{output}} of `{{name}}` is {{value}} when `{{key}}` is {{state}}, which this call allows. Check the argument or the output instead of asserting it.",
      declaredAbsent:
        "{{output}} of `{{name}}` is declared to be {{value}} for these arguments. Pass the argument that asks for it, or stop asserting it.",
      ...STRICT_NULL_CHECKS_MESSAGE,
    },
    schema: [],
  },
  create(context) {
    const file = TypedFile.of(context);
    if (!file) return {};

    const report = (verdict: Verdict): void => {
      const { call, place } = verdict.trace;
      const loc = file.locationOf(verdict.use.node);
      const [name, value] = [calleeName(call), describeKinds(verdict.kinds ?? Kind.NONE)];
      if (verdict.is === "declaredAbsent") {
        const output = capitalize(describeOutput(file.program, typeAt(file.program, call), place));
        context.report({ loc, messageId: "declaredAbsent", data: { name, output, value } });
      } else if (verdict.is === "absent" || verdict.is === "maybeAbsent") {
        const { argument, state } = verdict;
        const certain = verdict.use.how === "asserted" ? "asserted" : "dereferenced";
        context.report({
          loc,
          messageId: verdict.is === "absent" ? certain : "maybeAbsent",
          data: {
            name,
            value,
            output: capitalize(describeOutputOf(file.program, verdict.fn, place)),
            key: argument.key.name,
            state: describeState(argument.key, verdict.is === "absent" ? kindsOfStates(argument.states) : state.kinds),
            switch: describeSwitch(argument.key, !state.isOn),
          },
        });
      }
    };
    return {
      Program() {
        if (file.source) verdictsIn(file.program, file.source).forEach(report);
      },
    };
  },
});

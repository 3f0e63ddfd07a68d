import { isMode } from "../analysis/index.js";
import { type BodyVerdict, type Verdict, verdictsIn } from "../calls/verdicts.js";
import { typeAt } from "../program/types/types.js";
import { filesCheckedForCrashes } from "./support/checked-fixes.js";
import { createRule } from "./support/create-rule.js";
import { STRICT_NULL_CHECKS_MESSAGE, TypedFile } from "./support/typed-file.js";
import {
  calleeName,
  capitalize,
  describeGuarantee,
  describeOutput,
  describeOutputOf,
  describeStates,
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
      asserted: "{{output}} of `{{name}}` is always {{value}} here, because `{{key}}` is {{state}}. {{advice}}.",
      dereferenced:
        "{{output}} of `{{name}}` is always {{value}} here, because `{{key}}` is {{state}}, so this read never happens. {{advice}}.",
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
    filesCheckedForCrashes.add(file.sourceCode);

    const report = (verdict: Verdict): void => {
      const { call, place } = verdict.trace;
      const loc = file.locationOf(verdict.use.node);
      const [name, value] = [calleeName(call), describeGuarantee(file.program, verdict.guarantee)];
      if (verdict.is === "declaredAbsent") {
        const output = capitalize(describeOutput(file.program, typeAt(file.program, call), place));
        context.report({ loc, messageId: "declaredAbsent", data: { name, output, value } });
      } else if (verdict.is === "absent" || verdict.is === "maybeAbsent") {
        const { argument, states } = verdict;
        const certain = verdict.use.how === "asserted" ? "asserted" : "dereferenced";
        context.report({
          loc,
          messageId: verdict.is === "absent" ? certain : "maybeAbsent",
          data: {
            name,
            value,
            output: capitalize(describeOutputOf(file.program, verdict.fn, place)),
            key: argument.key.name,
            state: describeStates(argument.key, states),
            advice: adviceOn(verdict),
          },
        });
      }
    };
    return {
      Program() {
        for (const verdict of verdictsIn(file.program, file.source))
          if (file.isWritten(verdict.use.node)) report(verdict);
      },
    };
  },
});

/** Another mode, or another shape of the result, does something else, so only a switch is advised. */
function adviceOn({ use, argument: { key }, states, guarantee }: BodyVerdict): string {
  if (guarantee.is === "narrowed") return "Correct the cast or the argument";
  const remove = use.how === "asserted" ? "stop asserting it" : "remove the dead code";
  const [isOn, ...others] = new Set(states.map((state) => state.isOn));
  return isMode(key) || others.length > 0 ? capitalize(remove) : `${describeSwitch(key, !isOn)}, or ${remove}`;
}

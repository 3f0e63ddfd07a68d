import type { Reason } from "../analysis/index.js";
import type { AbsenceVerdict } from "../calls/absences.js";
import type { Use } from "../calls/uses.js";
import { type Verdict, verdictsIn } from "../calls/verdicts.js";
import { isMode, statesWithin } from "../program/functions/keys.js";
import { contains, isAssertion } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import { returnTypeOf, typeAt } from "../program/types/types.js";
import { filesCheckedForCrashes } from "./support/checked-fixes.js";
import { createRule } from "./support/create-rule.js";
import { STRICT_NULL_CHECKS_MESSAGE, TypedFile } from "./support/typed-file.js";
import {
  calleeName,
  capitalize,
  describeArgument,
  describeGuarantee,
  describeOutput,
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
      asserted: "{{output}} of `{{name}}` is always {{value}} here, because {{reason}}. {{advice}}.",
      handed: "{{output}} of `{{name}}` is always {{value}} here, because {{reason}}, and {{helper}}. {{advice}}.",
      dereferenced:
        "{{output}} of `{{name}}` is always {{value}} here, because {{reason}}, so this read never happens. {{advice}}.",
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
      const { program } = file;
      const { call, place } = verdict.is === "absent" ? verdict.cause.output : verdict.origin;
      const callee = verdict.is === "absent" ? verdict.cause.output.run?.callee : "fn" in verdict && verdict.fn;
      const output = describeOutput(program, callee ? returnTypeOf(program, callee) : typeAt(program, call), place);
      const about = {
        name: calleeName(program, call),
        output: capitalize(output),
        value: describeGuarantee(program, verdict.guarantee),
      };
      const loc = file.locationOf(verdict.use.node);
      if (verdict.is === "declaredAbsent") {
        context.report({ loc, messageId: "declaredAbsent", data: about });
      } else if (verdict.is === "maybeAbsent") {
        const { key } = verdict.argument;
        const data = { ...about, key: key.name, state: describeStates(key, verdict.states) };
        context.report({ loc, messageId: "maybeAbsent", data });
      } else if (verdict.is === "absent") {
        const { how, demand } = verdict.use;
        const messageId = demand ? "handed" : how === "asserted" || how === "read" ? "asserted" : "dereferenced";
        const helper =
          demand &&
          `${file.describePosition(demand.operand)} ${isAssertion(demand.operand.parent) ? "asserts" : "reads from"} it`;
        context.report({
          loc,
          messageId,
          data: { ...about, helper, reason: describeCause(file, verdict), advice: adviceOn(verdict) },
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

/** A wrapper, or the making of an object, may be far from the use. */
function describeCause(file: TypedFile, { use, cause: { call, reasons } }: AbsenceVerdict): string {
  const position = file.describePosition(call);
  const isNear = contains(use.node, call) || position === file.describePosition(use.node);
  return reasons.map(describeArgument).join(" and ") + (isNear ? "" : ` (${position})`);
}

const REMEDIES: Record<Use["how"], string> = {
  asserted: "stop asserting it",
  read: "stop reading it",
  handed: "check it there",
  chained: "remove the dead code",
  tested: "remove the dead code",
  dereferenced: "remove the dead code",
};

/** Another mode, or another shape of the result, does something else, so only a switch is advised. */
function adviceOn({ use, cause, guarantee }: AbsenceVerdict): string {
  if (guarantee.is === "narrowed") return "Correct the cast or the argument";
  const remove = REMEDIES[use.how];
  const [first, ...others] = cause.reasons.map(switchFor);
  if (!first || others.includes(undefined)) return capitalize(remove);
  return `${capitalize([first, ...others].join(" and ").replace(/ and \w/g, (start) => start.toLowerCase()))}, or ${remove}`;
}

function switchFor({ name, isList, key, assumption }: Reason): string | undefined {
  if (isList) return `Add it to \`${name}\``;
  if (!key) return Kind.overlaps(assumption.kinds, Kind.NON_NULLISH) ? undefined : `Pass a value for \`${name}\``;
  const states = statesWithin(key, { ...assumption, kinds: Kind.missingAsUndefined(assumption.kinds) });
  const [isOn, ...others] = new Set(states.map((state) => state.isOn));
  return isMode(key) || isOn === undefined || others.length > 0 ? undefined : describeSwitch(key, !isOn);
}

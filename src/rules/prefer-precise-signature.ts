import type { TSESLint } from "@typescript-eslint/utils";
import type { Implementation } from "../analysis/program/syntax.js";
import { planFor, type Plan } from "../signatures/plan.js";
import { chooseRewrite, rewritesFor, type Style } from "../signatures/rewrites.js";
import { groupsOf } from "../signatures/writing/signature.js";
import { createRule } from "./support/create-rule.js";
import { onFunction } from "./support/functions.js";
import { STRICT_NULL_CHECKS_MESSAGE, TypedFile } from "./support/typed-file.js";
import {
  capitalize,
  describeKinds,
  describeOutputOf,
  describeState,
  functionName,
  nameNodeOf,
} from "./support/wording.js";

export interface Options {
  style?: Style;
  checkNullableParameters?: boolean;
  checkUnassertedOutputs?: boolean;
}

const FINDING =
  "{{output}} of `{{name}}` is always {{value}} when `{{key}}` is {{state}}, but its signature does not say so.";

const messages = {
  loose: `${FINDING} Make the signature precise, so that the compiler checks each call.`,
  unwritable: `${FINDING} No precise signature can be written in its place: make it a function declaration or class method, with types that have a name here.`,
  replaced: `${FINDING} The fix is only a suggestion, because a stub or another implementation ({{position}}) would have to match the narrower type.`,
  reassigned: `${FINDING} The fix is only a suggestion, because the function is kept in a place that can be given another one ({{position}}).`,
  writtenLater: `${FINDING} The fix is only a suggestion, because a result decides the type of a place that is written later ({{position}}).`,
  needsWiderType: `${FINDING} The fix is only a suggestion, because other code ({{position}}) may not compile with the narrower type.`,
  decorated: `${FINDING} The fix is only a suggestion, because a decorator ({{position}}) returns a function that would have to match the narrower type.`,
  overloads: "Add overloads.",
  conditional: "Add a generic signature with a conditional return type.",
  declaration: "Turn it into a function declaration with overloads.",
  ...STRICT_NULL_CHECKS_MESSAGE,
};

export default createRule<[Options], keyof typeof messages>({
  name: "prefer-precise-signature",
  meta: {
    type: "suggestion",
    docs: {
      description: "Require a signature to say which inputs guarantee an output",
      recommended: true,
      requiresTypeChecking: true,
    },
    fixable: "code",
    hasSuggestions: true,
    messages,
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          style: {
            type: "string",
            enum: ["overloads", "conditional"],
            description: "The kind of signature that the fix writes.",
          },
          checkNullableParameters: {
            type: "boolean",
            description: "Also report a whole result that follows a required nullable parameter.",
          },
          checkUnassertedOutputs: {
            type: "boolean",
            description: "Also report an output that no caller asserts and that is not made on request.",
          },
        },
      },
    ],
    defaultOptions: [{ style: "overloads", checkNullableParameters: false, checkUnassertedOutputs: false }],
  },
  create(context, [{ style = "overloads", ...checks }]) {
    const file = TypedFile.of(context);
    if (!file) return {};
    const { program } = file;

    return onFunction(file, (fn: Implementation) => {
      const plan = planFor(program, fn, checks);
      if (!plan) return;
      const rewrites = rewritesFor(program, plan, style);
      const { applied, obstacle } = chooseRewrite(program, plan, rewrites);
      context.report({
        loc: file.locationOf(nameNodeOf(fn)),
        messageId: obstacle?.why ?? (applied ? "loose" : "unwritable"),
        data: { ...describeReason(file, plan), position: obstacle && file.describePosition(obstacle.node) },
        fix: applied ? file.fix(fn, applied.edits) : null,
        suggest: rewrites
          .filter((rewrite) => rewrite !== applied)
          .map(({ form, edits }) => ({ messageId: form, fix: file.fix(fn, edits) })),
      });
    });
  },
});

function describeReason({ program }: TypedFile, { fn, reason }: Plan): TSESLint.ReportDescriptorMessageData {
  const [group] = groupsOf(reason.key, [reason]);
  const guarantee = group?.guarantees.get(reason.output);
  return {
    name: functionName(fn),
    output: capitalize(describeOutputOf(program, fn, reason.output)),
    value: guarantee?.is === "absent" ? describeKinds(guarantee.kinds) : "present",
    key: reason.key.name,
    state: group && describeState(reason.key, group.kinds),
  };
}

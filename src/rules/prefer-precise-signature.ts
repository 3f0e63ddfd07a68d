import type { TSESLint } from "@typescript-eslint/utils";
import { type Implementation, isJavaScript } from "../program/syntax/nodes.js";
import type { MisledCaller } from "../signatures/misled-callers.js";
import type { Need } from "../signatures/output-links.js";
import { reportOn, type SignatureOptions } from "../signatures/report.js";
import { groupsOf } from "../signatures/writing/signature.js";
import { describeObstacle, type PendingReport, withCheckedFixes } from "./support/checked-fixes.js";
import { createRule } from "./support/create-rule.js";
import { functionsIn } from "./support/functions-in-file.js";
import { STRICT_NULL_CHECKS_MESSAGE, TypedFile } from "./support/typed-file.js";
import {
  capitalize,
  describeGuarantee,
  describeOutputOf,
  describeStates,
  functionName,
  nameNodeOf,
} from "./support/wording.js";

const FINDING = "{{output}} of `{{name}}` is always {{value}} when `{{key}}` is {{state}}";
const NO_FIX = `${FINDING}, but no fix can say so:`;
const SUGGESTED = `${FINDING}. A precise signature is only suggested, because`;

const messages = {
  loose: `${FINDING}, but its signature does not say so{{asserted}}. Make the signature precise.`,
  inJsDoc: `${FINDING}, but its signature does not say so{{asserted}}. Add \`@overload\` tags.`,
  objectMethod: `${NO_FIX} a method of an object literal cannot have overloads. Make it a function.`,
  unwritable: `${NO_FIX} its signature cannot be repeated here. Give its types names that are in scope.`,
  tooLong: `${NO_FIX} the signature would be too long. Give its longest types a name.`,
  acceptsMisspeltOptions: `${SUGGESTED} it is generic, so a misspelt option would compile.`,
  misleadsCaller: `${SUGGESTED} it could be false for {{misled}}.`,
  withheld: `${SUGGESTED} {{obstacle}}`,
  overloads: "Add overloads.",
  conditional: "Add a generic signature with a conditional return type.",
  declaration: "Turn it into a function declaration with overloads.",
  ...STRICT_NULL_CHECKS_MESSAGE,
};

export default createRule<[SignatureOptions], keyof typeof messages>({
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
            description: "Also report an output that is not optional and that no caller asserts.",
          },
        },
      },
    ],
    defaultOptions: [{ style: "overloads", checkNullableParameters: false, checkUnassertedOutputs: false }],
  },
  create(context, [options]) {
    const file = TypedFile.of(context);
    // The script of a component that is not TypeScript can have neither types nor tags.
    if (!file || !(file.isTypeScript || isJavaScript(file.source))) return {};

    const pendingReportOn = (fn: Implementation): PendingReport | [] => {
      const report = reportOn(file.program, fn, options);
      if (!report) return [];
      const { rewrites, whyNoFix, reason, misled, standsWithoutFix } = report;
      return {
        node: fn,
        reported: nameNodeOf(fn),
        fixes: rewrites.filter(({ onlySuggested }) => !onlySuggested),
        report({ fix, obstacle }) {
          if (obstacle && !standsWithoutFix) return;
          const applied = rewrites.find((rewrite) => rewrite === fix);
          context.report({
            loc: file.locationOf(nameNodeOf(fn)),
            messageId: whyNoFix ?? (obstacle ? "withheld" : "loose"),
            data: {
              ...describeReason(file, fn, applied?.reason ?? reason),
              obstacle: obstacle && describeObstacle(file, obstacle),
              misled: misled && describeMisled(file, misled),
            },
            fix: applied ? file.fix(fn, applied.edits) : null,
            suggest: rewrites
              .filter((rewrite) => rewrite !== applied)
              .map(({ form, edits }) => ({ messageId: form, fix: file.fix(fn, edits) })),
          });
        },
      };
    };
    return withCheckedFixes(file, "prefer-precise-signature", () => functionsIn(file).flatMap(pendingReportOn));
  },
});

function describeReason(file: TypedFile, fn: Implementation, reason: Need): TSESLint.ReportDescriptorMessageData {
  const [group] = groupsOf(reason.key, [reason]);
  const guarantee = group?.guarantees.get(reason.output);
  return {
    name: functionName(fn),
    output: capitalize(describeOutputOf(file.program, fn, reason.output.place)),
    value: describeGuarantee(file.program, guarantee),
    key: reason.key.name,
    state: group && describeStates(reason.key, group.states),
    asserted: reason.assertion ? `, and a caller (${file.describePosition(reason.assertion)}) asserts it` : "",
  };
}

function describeMisled(file: TypedFile, { call, why, name }: MisledCaller): string {
  const reasons = {
    any: `whose \`${name}\` fits any signature`,
    spreadOver: `whose \`${name}\` a spread may overwrite`,
    indexRead: `whose \`${name}\` is read by index`,
    staleNarrowing: `whose \`${name}\` may have changed since its check`,
    passedIn: `which passes an object that has \`${name}\` already`,
    writtenLater: `whose result may have \`${name}\` changed later`,
  };
  return `${file.describePosition(call)}, ${reasons[why]}`;
}

import type { TSESLint } from "@typescript-eslint/utils";
import ts from "typescript";
import { holderOf } from "../program/functions/callees.js";
import { statesWithin } from "../program/functions/keys.js";
import { nodesOfKind } from "../program/syntax/file-index.js";
import { contains, type Implementation, outermostWrapper } from "../program/syntax/nodes.js";
import { correctionOf } from "../signatures/promises/correction.js";
import { type Flaw, flawsOf, presenceIn } from "../signatures/promises/flaws.js";
import type { Premise } from "../signatures/promises/premises.js";
import { decidingKeys } from "../signatures/promises/unfounded.js";
import { lieAtCall } from "../signatures/promises/wide-calls.js";
import { closeLoophole } from "../signatures/writing/close-loophole.js";
import { createRule } from "./support/create-rule.js";
import { functionsIn } from "./support/functions-in-file.js";
import { describeLie } from "./support/lie-wording.js";
import { STRICT_NULL_CHECKS_MESSAGE, TypedFile } from "./support/typed-file.js";
import { describeKinds, describeOutputOf, describeStates, functionName, nameNodeOf } from "./support/wording.js";

export interface Options {
  requireProof?: boolean;
}

const PROMISE = "This signature promises that {{output}} of `{{name}}` is {{promised}}{{when}}";

const messages = {
  contradicted:
    "{{signature}} of `{{name}}` promises {{promised}} for {{output}}, but {{position}} yields {{found}}{{when}}. Change the body or the signature.",
  wideArgument:
    "{{signature}} of `{{name}}` takes this call and promises {{promised}} for {{output}}, but {{position}} yields {{found}}{{when}}. Narrow the argument, or add an overload.",
  loophole:
    "This signature promises {{output}} of `{{name}}` even if `{{key}}` may be `undefined`, as `{{typeParameter}}` is inferred without that. Make it generic over the trailing arguments, or use overloads.",
  ignored: `${PROMISE}, but the body ignores that, and the value may be missing. Change the body or the signature.`,
  reversed: `${PROMISE}, but the body makes sure of it only in the opposite case. Change the body or the signature.`,
  unproved: `${PROMISE}, which cannot be proved from the body. Check the value before returning it, or loosen the signature.`,
  correctType: "Change the type to `{{type}}`.",
  closeLoophole: "Make the signature generic over the trailing arguments.",
  ...STRICT_NULL_CHECKS_MESSAGE,
};

export default createRule<[Options], keyof typeof messages>({
  name: "no-unsound-signature",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow overloads and conditional return types that the body does not live up to",
      recommended: true,
      requiresTypeChecking: true,
    },
    hasSuggestions: true,
    messages,
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          requireProof: {
            type: "boolean",
            description: "Also report promises that are neither proved nor contradicted.",
          },
        },
      },
    ],
    defaultOptions: [{ requireProof: false }],
  },
  create(context, [{ requireProof = false }]) {
    const file = TypedFile.of(context);
    if (!file) return {};

    const { program, source } = file;

    const suggestionsFor = (fn: Implementation, flaw: Flaw): TSESLint.ReportSuggestionArray<keyof typeof messages> => {
      const edits = flaw.is === "loophole" ? closeLoophole(program, fn, flaw) : undefined;
      const edit = flaw.is === "contradicted" ? correctionOf(flaw) : undefined;
      if (edit) return [{ messageId: "correctType", data: { type: edit.text }, fix: file.fix(fn, [edit]) }];
      return edits ? [{ messageId: "closeLoophole", fix: file.fix(fn, edits) }] : [];
    };
    return {
      Program() {
        for (const fn of functionsIn(file))
          for (const flaw of flawsOf(program, fn, requireProof))
            context.report({
              loc: file.locationOf(placeToReport(flaw.claim.premise)),
              messageId: flaw.is,
              data: flaw.is === "contradicted" ? describeLie(file, flaw) : describeFlaw(flaw),
              suggest: suggestionsFor(fn, flaw),
            });
        for (const call of nodesOfKind(source, ts.SyntaxKind.CallExpression).filter(ts.isCallExpression)) {
          const lie = lieAtCall(program, call);
          if (lie)
            context.report({ loc: file.locationOf(call), messageId: "wideArgument", data: describeLie(file, lie) });
        }
      },
    };
  },
});

/** A signature that is written elsewhere, in an alias, is reported at the function. */
function placeToReport({ fn, written: { node } }: Premise): ts.Node {
  if (ts.isJSDocSignature(node)) return ts.isJSDocOverloadTag(node.parent) ? node.parent.tagName : node;
  return nameNodeOf(node.kind === fn.kind || contains(holderOf(fn) ?? outermostWrapper(fn), node) ? node : fn);
}

function describeFlaw(flaw: Flaw): Record<string, string> {
  const { premise, place } = flaw.claim;
  const { program, fn, inputs } = premise;
  const promised = presenceIn(flaw.claim);
  const premises = decidingKeys(premise).map(
    (key) => `\`${key.name}\` is ${describeStates(key, statesWithin(key, inputs.get(key.slot)))}`,
  );
  return {
    name: functionName(fn),
    output: describeOutputOf(program, fn, place),
    promised: promised?.is === "absent" ? describeKinds(promised.kinds) : "present",
    when: premises.length > 0 ? ` when ${premises.join(" and ")}` : "",
    ...(flaw.is === "loophole" && { key: flaw.key.name, typeParameter: flaw.typeParameter.name.text }),
  };
}

import ts from "typescript";
import { statesWithin } from "../analysis/index.js";
import { contains, type Implementation } from "../program/syntax/nodes.js";
import * as Kind from "../program/types/kinds.js";
import { type Flaw, flawsOf } from "../signatures/promises/flaws.js";
import { decidingKeys } from "../signatures/promises/premises.js";
import { closeLoophole } from "../signatures/writing/close-loophole.js";
import { createRule } from "./support/create-rule.js";
import { onFunction } from "./support/functions-in-file.js";
import { STRICT_NULL_CHECKS_MESSAGE, TypedFile } from "./support/typed-file.js";
import { describeKinds, describeOutputOf, describeStates, functionName, nameNodeOf } from "./support/wording.js";

export interface Options {
  requireProof?: boolean;
}

const PROMISE = "This signature promises that {{output}} of `{{name}}` is {{promised}}{{when}}";

const messages = {
  contradicted: `${PROMISE}, but the path through {{position}} yields {{found}}. Change the body or the signature.`,
  loophole:
    "This signature promises {{output}} of `{{name}}` even for a `{{key}}` that may be `undefined`, because `{{typeParameter}}` is inferred without `undefined`. Make it generic over the trailing arguments, or use overloads.",
  ignored: `${PROMISE}, but the body takes no account of that, and the value's type says that it may be missing. Change the body or the signature.`,
  reversed: `${PROMISE}, but the body makes sure of it only in the opposite case. Change the body or the signature.`,
  unproved: `${PROMISE}, which cannot be proved from the body. Check the value before returning it, or loosen the signature.`,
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

    return onFunction(file, (fn) => {
      for (const flaw of flawsOf(file.program, fn, requireProof)) {
        const edits = flaw.is === "loophole" ? closeLoophole(file.program, fn, flaw) : undefined;
        context.report({
          loc: file.locationOf(placeToReport(fn, flaw)),
          messageId: flaw.is,
          data: describeFlaw(file, fn, flaw),
          suggest: edits ? [{ messageId: "closeLoophole", fix: file.fix(fn, edits) }] : [],
        });
      }
    });
  },
});

/** A signature that is written elsewhere, in an alias, is reported at the function. */
function placeToReport(fn: Implementation, { signature }: Flaw): ts.Node {
  const assertion = ts.findAncestor(signature, ts.isAssertionExpression);
  return nameNodeOf(signature.kind === fn.kind || (assertion && contains(assertion, fn)) ? signature : fn);
}

function describeFlaw(file: TypedFile, fn: Implementation, flaw: Flaw): Record<string, string> {
  const { inputs, place, promised } = flaw.claim;
  const premises = decidingKeys(file.program, fn, inputs).map(
    (key) => `\`${key.name}\` is ${describeStates(key, statesWithin(key, inputs.get(key.slot)))}`,
  );
  return {
    name: functionName(fn),
    output: describeOutputOf(file.program, fn, place),
    promised: promised.is === "present" ? "present" : describeKinds(promised.kinds),
    when: premises.length > 0 ? ` when ${premises.join(" and ")}` : "",
    ...(flaw.is === "loophole" && { key: flaw.key.name, typeParameter: flaw.typeParameter.name.text }),
    ...(flaw.is === "contradicted" && {
      position: file.describePosition(
        flaw.by.origin === fn.body && ts.isBlock(fn.body) ? (fn.body.getLastToken() ?? fn.body) : flaw.by.origin,
      ),
      found: Kind.isSubset(flaw.by.kinds, Kind.NULLISH) ? describeKinds(flaw.by.kinds) : "a value",
    }),
  };
}

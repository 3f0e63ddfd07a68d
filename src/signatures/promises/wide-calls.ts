import ts from "typescript";
import { passingOf } from "../../analysis/index.js";
import { implementationCalledBy, implementationNamedBy } from "../../program/functions/callees.js";
import { overlap } from "../../program/functions/inputs.js";
import { keysOf } from "../../program/functions/keys.js";
import { getOrCreate, memoize, perProgram } from "../../program/memoize.js";
import { ownFilesOf } from "../../program/symbols/names.js";
import { nodesOfKind } from "../../program/syntax/file-index.js";
import {
  contains,
  type Implementation,
  isFunctionValue,
  isImplementation,
  outermostWrapper,
  unwrap,
} from "../../program/syntax/nodes.js";
import { cannotBe } from "../../program/types/exclusion.js";
import { isGeneric, isUntyped, typeAt } from "../../program/types/types.js";
import { type Lie, lieIn } from "./lies.js";
import { matchEarlier } from "./matching.js";
import { divided, type Premise, premiseOf } from "./premises.js";
import { claimsOf } from "./promised-types.js";
import { placesOf } from "./results.js";
import { addsNothing, type Written, writtenSignaturesOf } from "./written.js";

/**
 * `render(text, flag)` misses the overload for `true` and gets the next one's type, whatever the value of `flag`.
 * That signature is true of the calls that it is meant for, so the lie shows only here.
 */
export function lieAtCall(program: ts.Program, call: ts.CallExpression): Lie | undefined {
  const isSpelledOut = (argument: ts.Expression): boolean =>
    ts.isLiteralExpression(argument) || isFunctionValue(argument);
  const { parent } = outermostWrapper(ts.isAwaitExpression(call.parent) ? call.parent : call);
  const isTypeUnused =
    ts.isExpressionStatement(parent) || ts.isVoidExpression(parent) || ts.isAssertionExpression(call.parent);
  if (isTypeUnused || call.arguments.every(isSpelledOut) || call.arguments.some(ts.isSpreadElement)) return undefined;
  const fn = mayFallThrough(program, call) ? implementationNamedBy(program, call) : undefined;
  const candidates = fn && !contains(fn, call) ? overlappingOverloads(program, fn) : [];
  const written = candidates.find(
    ({ node }) => node === program.getTypeChecker().getResolvedSignature(call)?.declaration,
  );
  if (!fn || !written) return undefined;

  const fixed = call.arguments.map((argument) => ({ type: typeAt(program, argument), isOptional: false }));
  if (fixed.some(({ type }) => isUntyped(type))) return undefined;
  const premise = premiseOf(program, fn, written, { fixed, hasRest: false });
  if (!matchEarlier(premise)?.length) return undefined;
  const lie = lieIn(
    placesOf(program, fn, written).flatMap((place) => claimsOf(premise, place)),
    "taken",
  );
  return lie && !isExpected(call, lie) && canPass(call, lie.calls) && implementationCalledBy(program, call)
    ? lie
    : undefined;
}

/** In `const body: string | Buffer = render(text, raw)`, the wrong type reaches nothing. */
function isExpected(call: ts.CallExpression, { claim, returned }: Lie): boolean {
  const { program } = claim.premise;
  const wanted = claim.place.length === 0 ? program.getTypeChecker().getContextualType(call) : undefined;
  return !!wanted?.isUnion() && !wanted.types.some(isGeneric) && !cannotBe(program, returned.value, wanted);
}

/** Telling by the name spares the type of the receiver. */
function mayFallThrough(program: ts.Program, { expression }: ts.CallExpression): boolean {
  const callee = unwrap(expression);
  if (!ts.isPropertyAccessExpression(callee)) return ts.isIdentifier(callee);
  return !!overloadedByName(program)
    .get(callee.name.text)
    ?.some((fn) => overlappingOverloads(program, fn).length > 0);
}

const overloadedByName = perProgram((program) => {
  const byName = new Map<string, Implementation[]>();
  for (const file of ownFilesOf(program).filter(({ isDeclarationFile }) => !isDeclarationFile)) {
    const declarations = nodesOfKind(file, ts.SyntaxKind.FunctionDeclaration, ts.SyntaxKind.MethodDeclaration);
    for (const [index, node] of declarations.entries()) {
      const before = declarations[index - 1];
      if (isImplementation(node) && node.name && before?.parent === node.parent && !isImplementation(before))
        getOrCreate(byName, node.name.getText(), () => []).push(node);
    }
  }
  return byName;
});

/** The overloads that an earlier one takes only some calls from. */
const overlappingOverloads = memoize((program, fn: Implementation): Written[] =>
  writtenSignaturesOf(program, fn).filter(
    (written) =>
      written.earlier.length > 0 &&
      !addsNothing(program, fn, written) &&
      written.parameterLists.some((list) => {
        const premise = premiseOf(program, fn, written, list);
        return matchEarlier(premise)?.some((slot) => divided(premise, slot).length > 0);
      }),
  ),
);

/** After `const options = { raw: false }`, the type of `options.raw` is `boolean`, and its value is not. */
function canPass(call: ts.CallExpression, { program, fn, inputs }: Premise): boolean {
  return keysOf(program, fn).every((key) => {
    const [assumed, passing] = [inputs.get(key.slot), passingOf(program, call, fn, key)];
    return !assumed?.types?.length || (!!passing && overlap(passing.assumption ?? assumed, assumed));
  });
}

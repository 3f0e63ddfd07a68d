import ts from "typescript";
import {
  type Implementation,
  isFunctionValue,
  isOptionalParameter,
  valueParameters,
} from "../../program/syntax/nodes.js";
import { outputLinksOf } from "../output-links.js";
import type { Flaw } from "../promises/flaws.js";
import { gather, typeParameterAdder, writeConditional } from "./conditional.js";
import { inValidOrder, orUndefined, type Parameter } from "./parameters.js";
import { placeSignatures } from "./placing/placement.js";
import { promisedNode } from "./return-types.js";
import { Scope } from "./scope.js";
import { printSignature, type Signature, type TypeParameter } from "./signature.js";
import { attempt, type Edit, operand, referencesTo, replacing, textOf, Unwritable } from "./type-text.js";

type Loophole = Extract<Flaw, { is: "loophole" }>;

/** Rewrites `<B>(b?: B)` as generic over the trailing arguments, where a missing argument shows in the type. */
export function closeLoophole(program: ts.Program, fn: Implementation, flaw: Loophole): readonly Edit[] | undefined {
  const scope = new Scope(program, fn);
  const { signature } = flaw;
  return attempt(() => {
    const stated = signature === fn ? [] : outputLinksOf(program, fn).filter(({ key }) => key === flaw.key);
    const repaired =
      (stated.length > 0 ? attempt(() => writeConditional(scope, stated)) : undefined) ??
      overTrailingArguments(scope, flaw);
    if (signature === fn) return placeSignatures(scope, [repaired]);
    const start = signature
      .getChildren()
      .find(({ kind }) => kind === ts.SyntaxKind.LessThanToken)
      ?.getStart();
    const replaced =
      start === undefined || !signature.type ? "" : signature.getSourceFile().text.slice(start, signature.type.end);
    // The signature may be in an alias that other code shares, and a comment in it would be lost.
    if (start === undefined || !signature.type || /\/[/*]/.test(replaced) || !isOwnSignature(fn, signature))
      throw new Unwritable();
    return [
      {
        start,
        end: signature.type.end,
        text: printSignature(scope, repaired, ts.isFunctionTypeNode(signature) ? " => " : ": "),
      },
    ];
  });
}

function isOwnSignature(fn: Implementation, signature: ts.Node): boolean {
  return !isFunctionValue(fn) || !!ts.findAncestor(signature, ts.isAssertionExpression);
}

/** Keeps the author's return type. `infer` gives the old type parameter back to it, so that it still distributes. */
function overTrailingArguments(scope: Scope, { signature, key, typeParameter }: Loophole): Signature {
  const name = typeParameter.name.text;
  const constraint = typeParameter.constraint && textOf(typeParameter.constraint);
  const parameters = valueParameters(signature).map((parameter, index): Parameter => {
    if (!parameter.type) throw new Unwritable();
    const type = index === key.index ? (constraint ?? "unknown") : textOf(parameter.type);
    const isOptional = isOptionalParameter(parameter);
    return {
      name: ts.isIdentifier(parameter.name) ? parameter.name.text : `arg${String(index)}`,
      type,
      isOptional,
      isRest: !!parameter.dotDotDotToken,
    };
  });
  const others = signature.typeParameters?.filter((each) => each !== typeParameter) ?? [];
  const isInferredThrough = (text: string, index: number): boolean =>
    [name, ...(index >= key.index ? others.map((each) => each.name.text) : [])].some(
      (each) => referencesTo(each, text).length > 0,
    );
  if (
    !signature.type ||
    key.property ||
    parameters.some(({ type }, index) => isInferredThrough(type, index)) ||
    !parameters[key.index]?.isOptional
  )
    throw new Unwritable();

  const typeParameters = others.map((each): TypeParameter => ({ name: each.name.text, text: textOf(each) }));
  const addTypeParameter = typeParameterAdder(scope, typeParameters);
  const rest = gather(inValidOrder(parameters), key.index, (tuple) => addTypeParameter("Args", tuple));
  const bounded = constraint ? ` extends ${orUndefined(constraint)}` : "";
  const rebind = (type: ts.TypeNode): string =>
    `${rest.type}[0] extends infer ${name}${bounded} ? ${operand(textOf(type), "extends")} : never`;
  const promised = promisedNode(signature.type);
  const result = promised ? textOf(signature.type, [replacing(promised, rebind(promised))]) : rebind(signature.type);
  return { typeParameters, parameters: [...parameters.slice(0, key.index), rest], result };
}

import { type Guarantee, isSameGuarantee } from "../../analysis/index.js";
import type { Key, KeyState } from "../../program/functions/keys.js";
import type { Output } from "../../program/functions/outputs.js";
import { valueParameters } from "../../program/syntax/nodes.js";
import type { OutputLink } from "../output-links.js";
import { type Parameter, printParameter } from "./parameters.js";
import { docCommentOf } from "./placing/doc-comments.js";
import { indentAt } from "./placing/layout.js";
import { fits, wrapType } from "./placing/wrapping.js";
import type { Scope } from "./scope.js";
import { textOf } from "./type-text.js";

export interface TypeParameter {
  readonly name: string;
  /** The whole declaration, with its constraint and default. */
  readonly text: string;
  readonly constraint?: string | undefined;
  readonly fallback?: string | undefined;
}

export interface Signature {
  readonly typeParameters: readonly TypeParameter[];
  readonly parameters: readonly Parameter[];
  readonly result: string;
}

/** The states of one key that share their guarantees. */
export interface Group {
  readonly key: Key;
  readonly states: readonly KeyState[];
  readonly guarantees: ReadonlyMap<Output, Guarantee>;
}

/** The groups of a key that have something to say, with those that promise presence first. */
export function groupsOf(key: Key, stated: readonly OutputLink[]): Group[] {
  const links = stated.filter((link) => link.key === key);
  const groups: (Group & { states: KeyState[] })[] = [];
  for (const state of key.states) {
    const guarantees = new Map<Output, Guarantee>();
    for (const link of links) {
      const guarantee = link.guarantees.get(state);
      if (guarantee) guarantees.set(link.output, guarantee);
    }
    const same = groups.find((group) =>
      links.every(({ output }) => isSameGuarantee(group.guarantees.get(output), guarantees.get(output))),
    );
    if (same) same.states.push(state);
    else if (guarantees.size > 0) groups.push({ key, states: [state], guarantees });
  }
  return groups.sort((left, right) => Number(hasPresence(right)) - Number(hasPresence(left)));
}

export function hasPresence({ guarantees }: Pick<Group, "guarantees">): boolean {
  return [...guarantees.values()].some(({ is }) => is !== "absent");
}

export function declaredTypeParameters({ fn }: Scope): TypeParameter[] {
  return (fn.typeParameters ?? []).map((node) => ({
    name: node.name.text,
    text: textOf(node),
    constraint: node.constraint && textOf(node.constraint),
    fallback: node.default && textOf(node.default),
  }));
}

/**
 * Prints `<T>(a: A): R` at the function's own indentation, after `lead` characters on its line. Each parameter gets a
 * line if the function has that, or if the signature would be too long for one.
 */
export function printSignature(
  scope: Scope,
  { typeParameters, parameters, result }: Signature,
  separator = ": ",
  lead = 0,
): string {
  const { fn, layout } = scope;
  const receiver = fn.parameters.length > valueParameters(fn).length ? fn.parameters[0] : undefined;
  const itemsWith = (lineBreak: string, afterDoc: string): string[] => [
    ...(receiver ? [textOf(receiver)] : []),
    ...parameters.map((parameter) => {
      const doc = parameter.declaration && docCommentOf(parameter.declaration, lineBreak);
      return (doc ? doc + afterDoc : "") + printParameter(parameter);
    }),
  ];
  const generics = printTypeParameters(scope, typeParameters);
  const [first] = fn.parameters;
  const file = fn.getSourceFile();
  const isSpread = !!first && file.text.slice(first.pos, first.getStart()).includes("\n");
  const oneLine = `${generics}(${itemsWith(layout.newline + layout.indent, " ").join(", ")})${separator}${result}`;
  const isConditional = result.includes(" extends ");
  const column = layout.indent.length + lead;
  const likesLongLines = !isConditional && !fits(file.text.slice(fn.parameters.pos, fn.body.pos), column);
  // A directive covers one line.
  if (!isSpread && (likesLongLines || !scope.directives.isEmpty || fits(oneLine, column))) return oneLine;

  const start = layout.newline + (isSpread ? indentAt(file, first.getStart()) : layout.indent + layout.step);
  const comma = fn.parameters.hasTrailingComma && !parameters.at(-1)?.isRest ? "," : "";
  const wrapped = isConditional ? wrapType(layout, result) : result;
  return `${generics}(${start}${itemsWith(start, start).join(`,${start}`)}${comma}${layout.newline}${layout.indent})${separator}${wrapped}`;
}

function printTypeParameters({ fn, layout }: Scope, typeParameters: readonly TypeParameter[]): string {
  const items = typeParameters.map(({ text }) => text);
  const [first] = fn.typeParameters ?? [];
  const file = fn.getSourceFile();
  if (items.length === 0) return "";
  if (!first || !file.text.slice(first.pos, first.getStart()).includes("\n")) return `<${items.join(", ")}>`;
  const start = layout.newline + indentAt(file, first.getStart());
  return `<${start}${items.join(`,${start}`)}${fn.typeParameters?.hasTrailingComma ? "," : ""}${layout.newline}${layout.indent}>`;
}

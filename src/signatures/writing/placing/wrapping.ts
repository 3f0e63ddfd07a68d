import ts from "typescript";
import { someNode } from "../../../program/syntax/nodes.js";
import { parseType, replacing, textOf } from "../type-text.js";
import type { Layout } from "./layout.js";

const MAX_WIDTH = 120;

export function fits(text: string, column: number): boolean {
  return column + text.length < MAX_WIDTH;
}

/** Breaks the conditional types in a long return type over lines, much as Prettier would. */
export function wrapType({ newline, indent, step }: Layout, type: string): string {
  const wrap = (node: ts.Node, outer: string, lead: number): string => {
    const text = node.getText();
    if (fits(text, outer.length + lead) || text.includes("\n") || !someNode(node, ts.isConditionalTypeNode))
      return text;
    const inner = outer + step;
    const line = newline + inner;
    if (ts.isConditionalTypeNode(node)) {
      const test = `${node.checkType.getText()} extends ${node.extendsType.getText()}`;
      return `${test}${line}? ${wrap(node.trueType, inner, 2)}${line}: ${wrap(node.falseType, inner, 2)}`;
    }
    const lines = (parts: readonly ts.Node[], separator: string): string =>
      parts.map((part) => line + wrap(part, inner, 1).replace(/[;,]$/, "")).join(separator) + newline + outer;
    if (ts.isTupleTypeNode(node)) return `[${lines(node.elements, ",")}]`;
    if (ts.isTypeLiteralNode(node)) return `{${lines(node.members, ";")}}`;
    if (ts.isIntersectionTypeNode(node)) return node.types.map((part) => wrap(part, inner, 2)).join(` &${line}`);
    const children: ts.Node[] = [];
    node.forEachChild((child) => void children.push(child));
    const around = (child: ts.Node): number => text.length - child.getWidth();
    return textOf(
      node,
      children.map((child) => replacing(child, wrap(child, outer, lead + around(child)))),
    );
  };
  return wrap(parseType(type), indent, ") => ".length);
}

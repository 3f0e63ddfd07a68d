import ts from "typescript";
import { propertyNameText } from "../../program/syntax/nodes.js";
import { docCommentOf } from "./placing/doc-comments.js";
import type { Layout } from "./placing/layout.js";
import { parseType, replacing, textOf } from "./type-text.js";

export interface TypeMember {
  readonly text: string;
  /** The declaration whose doc comment goes with it. */
  readonly documented?: ts.Node | undefined;
}

/** A doc comment counts only at the start of a line, so a literal that has one gives each member a line. */
export function typeLiteral({ newline, indent, step }: Layout, members: readonly TypeMember[]): string {
  const lineBreak = newline + indent + step;
  const docs = members.map(({ documented }) => documented && docCommentOf(documented, lineBreak));
  if (!docs.some(Boolean)) return `{ ${members.map(({ text }) => text).join("; ")} }`;
  const lines = members.flatMap(({ text }, index) =>
    [docs[index] ?? [], `${text.replaceAll("\n", `\n${step}`)};`].flat(),
  );
  return `{${lineBreak}${lines.join(lineBreak)}${newline}${indent}}`;
}

/** In `Found & { count: number }`, `count` keeps its description, but is deprecated only if both sides say so. */
export function narrowingMember({ declarations }: ts.Symbol, text: string): TypeMember {
  return { text, documented: declarations?.find((each) => docCommentOf(each, "")?.includes("@deprecated")) };
}

/** Puts back the doc comments that the checker drops when it prints an inferred type. `parts` are the types in it. */
export function withMemberDocs(layout: Layout, printed: ts.TypeNode, parts: readonly ts.Type[]): ts.TypeNode {
  const print = (node: ts.Node): string => {
    if (!ts.isTypeLiteralNode(node)) {
      const children: ts.Node[] = [];
      node.forEachChild((child) => void children.push(child));
      return textOf(
        node,
        children.map((child) => replacing(child, print(child))),
      );
    }
    const names = node.members.map(({ name }) => name && propertyNameText(name));
    const type = parts.find(
      (part) =>
        part
          .getProperties()
          .map(({ name }) => name)
          .join() === names.join(),
    );
    const members = node.members.map((member, index) => ({
      text: print(member).replace(/;$/, ""),
      documented: type?.getProperties()[index]?.declarations?.[0],
    }));
    return members.length > 0 ? typeLiteral(layout, members) : node.getText();
  };
  return printed.getText().includes("{") ? parseType(print(printed)) : printed;
}

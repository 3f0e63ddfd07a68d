import ts from "typescript";
import { getOrCreate } from "../memoize.js";
import { someNode } from "./nodes.js";

const { SyntaxKind } = ts;

export type Name = ts.Identifier | ts.PrivateIdentifier | ts.StringLiteral;

/** The nodes of a file, from one walk over it. It is pure syntax, so it outlives the program. */
interface FileIndex {
  /** By their text, in source order. */
  readonly names: ReadonlyMap<string, readonly Name[]>;
  readonly byKind: readonly (readonly ts.Node[] | undefined)[];
}

const indexes = new WeakMap<ts.SourceFile, FileIndex>();

export function indexOf(file: ts.SourceFile): FileIndex {
  return getOrCreate(indexes, file, () => {
    const names = new Map<string, Name[]>();
    const byKind: (ts.Node[] | undefined)[] = [];
    someNode(file, (node) => {
      const { kind } = node;
      if (
        kind === SyntaxKind.Identifier ||
        kind === SyntaxKind.StringLiteral ||
        kind === SyntaxKind.PrivateIdentifier
      ) {
        const { text } = node as Name;
        const same = names.get(text);
        if (same) same.push(node as Name);
        else names.set(text, [node as Name]);
      } else {
        (byKind[kind] ??= []).push(node);
      }
      return false;
    });
    return { names, byKind };
  });
}

/** The nodes of the given kinds in a file, one kind after the other. */
export function nodesOfKind(file: ts.SourceFile, ...kinds: ts.SyntaxKind[]): ts.Node[] {
  const { byKind } = indexOf(file);
  return ([] as ts.Node[]).concat(...kinds.map((kind) => byKind[kind] ?? []));
}

import ts from "typescript";
import { getOrCreate } from "../memoize.js";
import { type Assertion, isAssertion, isJavaScript, someNode } from "./nodes.js";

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

const TYPESCRIPT_ASSERTIONS = [
  SyntaxKind.NonNullExpression,
  SyntaxKind.AsExpression,
  SyntaxKind.TypeAssertionExpression,
];

const assertionsByFile = new WeakMap<ts.SourceFile, readonly Assertion[]>();

/** The assertions in some code, in source order. */
export function assertionsWithin(code: ts.Node): readonly Assertion[] {
  const file = code.getSourceFile();
  const all = getOrCreate(assertionsByFile, file, () =>
    nodesOfKind(file, ...(isJavaScript(file) ? [SyntaxKind.ParenthesizedExpression] : TYPESCRIPT_ASSERTIONS))
      .filter(isAssertion)
      .sort((left, right) => left.pos - right.pos),
  );
  return startingWithin(all, code);
}

/** Those of some nodes, which are in source order, that start within `code`. */
export function startingWithin<Node extends ts.Node>(nodes: readonly Node[], code: ts.Node): readonly Node[] {
  return nodes.slice(firstAtOrAfter(nodes, code.pos), firstAtOrAfter(nodes, code.end));
}

function firstAtOrAfter(nodes: readonly ts.Node[], position: number): number {
  let [low, high] = [0, nodes.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((nodes[middle]?.pos ?? Infinity) < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function nodesWithin(code: ts.Node, kind: ts.SyntaxKind): readonly ts.Node[] {
  return startingWithin(indexOf(code.getSourceFile()).byKind[kind] ?? [], code);
}

export function callsWithin(code: ts.Node): readonly ts.CallExpression[] {
  return nodesWithin(code, SyntaxKind.CallExpression) as readonly ts.CallExpression[];
}

import * as tsutils from "ts-api-utils";
import ts from "typescript";
import { getOrCreate } from "../../program/memoize.js";

/** A comment that turns some rules off, or on again, from one position to another. */
interface Switch {
  readonly from: number;
  readonly to: number;
  readonly isOff: boolean;
  /** Empty for all rules. */
  readonly rules: readonly string[];
}

const DIRECTIVE = /^eslint-(disable-next-line|disable-line|disable|enable)(?:\s([^]*))?$/;
const TURNED_OFF = /([^\s"',:]+)["']?\s*:\s*\[?\s*["']?(?:off|0)\b/g;

const switchesByFile = new WeakMap<ts.SourceFile, readonly Switch[]>();

/**
 * Whether a comment hides a rule's report on a node. ESLint tells a rule nothing of this, and has not read the file if
 * it is not the one under lint. The plugin may be registered under any name.
 */
export function isSuppressed(node: ts.Node, rule: string): boolean {
  const [file, position] = [node.getSourceFile(), node.getStart()];
  const switches = getOrCreate(switchesByFile, file, () => switchesIn(file)).filter(
    ({ from, to, rules }) =>
      from <= position && position <= to && (rules.length === 0 || rules.some((id) => id.endsWith(`/${rule}`))),
  );
  // `eslint-enable` ends only an `eslint-disable`, and those two have no end of their own.
  return switches.some(({ to }) => to !== Infinity) || !!switches.at(-1)?.isOff;
}

function switchesIn(file: ts.SourceFile): Switch[] {
  const switches: Switch[] = [];
  if (!/eslint[-\s]/.test(file.text)) return switches;
  tsutils.forEachComment(file, (text, { pos, end, kind }) => {
    const isBlock = kind === ts.SyntaxKind.MultiLineCommentTrivia;
    const [words = ""] = text.slice(pos + 2, isBlock ? end - 2 : end).split(/\s-{2,}\s/);
    const [, command, list = ""] = DIRECTIVE.exec(words.trim()) ?? [];
    const rules = list.match(/[^\s"',]+/g) ?? [];
    if (command?.endsWith("line")) {
      const line = file.getLineAndCharacterOfPosition(end).line + Number(command === "disable-next-line");
      const [from = file.end, next = file.end] = file.getLineStarts().slice(line, line + 2);
      switches.push({ from, to: next - 1, isOff: true, rules });
    } else if (isBlock && command) switches.push({ from: pos, to: Infinity, isOff: command === "disable", rules });
    else if (isBlock && /^\s*eslint\s/.test(words))
      for (const [, id = ""] of words.matchAll(TURNED_OFF))
        switches.push({ from: 0, to: file.end, isOff: true, rules: [id] });
  });
  return switches;
}

import ts from "typescript";
import { canBeRecompiled } from "../../../program/internals.js";
import { memoize } from "../../../program/memoize.js";
import { findAll, type Implementation, isFunctionValue } from "../../../program/syntax/nodes.js";
import { programWith } from "../../compiling/edited-program.js";
import { isDocComment } from "./doc-comments.js";

const FOR_NEXT_LINE =
  /^\/[/*]\s*(?:(?:es|ox)lint-disable-next-line|@ts-(?:expect-error|ignore)|(?:prettier|biome)-ignore)/;
const FOR_OWN_LINE = /\/\/\s*(?:es|ox)lint-disable-line.*|\/\*\s*(?:es|ox)lint-disable-line.*?\*\//;
const FOR_COMPILER = /@ts-(?=expect-error|ignore)/g;

/** Rules that cannot fault a new signature. ESLint would warn that their directive is unused there. */
const BODY_RULE =
  /(?:complexity|max-lines-per-function|max-statements|require-await|require-yield|consistent-return|no-unused-vars|default-param-last|explicit-function-return-type|no-non-null-assertion|no-unrequested-output|no-output-assertion)$/;

/** A line of a function's own signature that is under directives. */
interface CoveredLine {
  readonly above: readonly string[];
  readonly behind: string | undefined;
  /** The words that no line without a directive has, by which a copy of the line is known. */
  readonly words: readonly string[];
}

/** The directives on a function's signature. What they suppress would come back on each copy of it. */
export class Directives {
  private readonly lines: readonly CoveredLine[];

  constructor(
    private readonly program: ts.Program,
    private readonly fn: Implementation,
  ) {
    this.lines = coveredLinesOf(fn);
  }

  get isEmpty(): boolean {
    return this.lines.length === 0;
  }

  get hideAnError(): boolean {
    return this.lines.some(({ above }) => above.some((comment) => comment.match(FOR_COMPILER)));
  }

  /** Gives each line of a new signature the directives of the line that it repeats. `indent` is that of its first. */
  carryTo(signature: string, newline: string, indent: string): string {
    return signature.replace(/^([ \t]*)([^\s*/].*)/gm, (line, ownIndent: string, code: string, at: number) => {
      const shared = ({ words }: CoveredLine): number => wordsOf(code).filter((word) => words.includes(word)).length;
      const [origin] = this.lines.filter(shared).sort((left, right) => shared(right) - shared(left));
      if (!origin) return line;
      const above = origin.above.filter((comment) => this.isNeeded(comment, code));
      const behind = origin.behind && this.isNeeded(origin.behind, code) ? ` ${origin.behind}` : "";
      return ownIndent + [...above, code].join(newline + (at === 0 ? indent : ownIndent)) + behind;
    });
  }

  private isNeeded(comment: string, code: string): boolean {
    // A `@ts-expect-error` with nothing to hide is an error itself.
    if (comment.match(FOR_COMPILER)) return brokenTypesOf(this.program, this.fn).some((type) => code.includes(type));
    // The assertion of an arrow function is part of the statement that the formatter skips.
    if (comment.includes("prettier-ignore")) return !isFunctionValue(this.fn);
    const rules = /-line\s(.*?)(?:\s--|\*\/|$)/.exec(comment)?.[1]?.match(/[^\s,]+/g);
    const mayReport = (rule: string): boolean =>
      rule.endsWith("no-explicit-any") ? wordsOf(code).includes("any") : !BODY_RULE.test(rule);
    return !rules || rules.some(mayReport);
  }
}

/** The `eslint-disable-line` on the line of a position. */
export function directiveBehind(file: ts.SourceFile, position: number): string | undefined {
  return FOR_OWN_LINE.exec(file.text.slice(position, file.getLineEndOfPosition(position)))?.[0];
}

function coveredLinesOf(fn: Implementation): CoveredLine[] {
  const file = fn.getSourceFile();
  const starts = file.getLineStarts();
  const textOf = (line: number): string => file.text.slice(starts[line], starts[line + 1]).trim();
  const isComment = (line: number): boolean => /^(?:\/\/.*|\/\*.*\*\/)$/.test(textOf(line));
  const start = isFunctionValue(fn) ? fn.getStart() : (fn.name ?? fn).getStart();

  const lines: CoveredLine[] = [];
  for (let line = file.getLineAndCharacterOfPosition(start).line; (starts[line] ?? Infinity) <= fn.body.pos; line++) {
    if (isComment(line)) continue;
    const above: string[] = [];
    for (let before = line - 1; before >= 0 && isComment(before) && !isDocComment(textOf(before)); before--)
      above.unshift(textOf(before));
    const from = Math.max(starts[line] ?? 0, fn.getStart());
    const code = file.text.slice(from, Math.min(starts[line + 1] ?? Infinity, fn.body.pos));
    const directives = above.filter((comment) => FOR_NEXT_LINE.test(comment));
    lines.push({ above: directives, behind: directiveBehind(file, from), words: wordsOf(code) });
  }
  const covered = lines.filter(({ above, behind }) => above.length > 0 || behind);
  const elsewhere = lines.flatMap((line) => (covered.includes(line) ? [] : line.words));
  return covered.map((line) => ({ ...line, words: line.words.filter((word) => !elsewhere.includes(word)) }));
}

function wordsOf(code: string): string[] {
  return code.replace(/\/\/.*|\/\*.*?\*\//g, "").match(/[\p{ID_Continue}$]+/gu) ?? [];
}

/** The types in a signature that have an error once the directives are gone, such as `Map<string>`. */
const brokenTypesOf = memoize((program, fn: Implementation): string[] => {
  if (!canBeRecompiled(program)) return [];
  const { fileName, text } = fn.getSourceFile();
  const bare = programWith(program, new Map([[fileName, text.replace(FOR_COMPILER, "    ")]]));
  const types = findAll(fn, ts.isTypeNode).filter((type) => type.end <= fn.body.pos && !ts.isToken(type));
  return bare
    .getSemanticDiagnostics(bare.getSourceFile(fileName))
    .flatMap(
      ({ start = 0 }) => types.findLast((type) => type.getStart() <= start && start < type.end)?.getText() ?? [],
    );
});

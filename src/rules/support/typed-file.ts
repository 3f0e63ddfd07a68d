import type { ParserServicesWithTypeInformation, TSESLint, TSESTree } from "@typescript-eslint/utils";
import ts from "typescript";
import { findAll, isJavaScript } from "../../program/syntax/nodes.js";
import type { Edit } from "../../signatures/writing/type-text.js";
import { type View, viewOfWholeProgram } from "./whole-program.js";

export const STRICT_NULL_CHECKS_MESSAGE = {
  strictNullChecks:
    "The optional-outputs rules need `strictNullChecks`, without which no type says that an output may be missing. Turn it on, or `strict`, in your tsconfig.json.",
};

const NEEDS_TYPES =
  "eslint-plugin-optional-outputs needs type information. Use @typescript-eslint/parser for this file, and set `languageOptions.parserOptions.projectService` to `true`. For a file that cannot have types, such as a code block in Markdown, use `configs.disabled`.";

type Context = Readonly<TSESLint.RuleContext<"strictNullChecks", readonly unknown[]>>;

const SCRIPT_FILE = /\.[cm]?[jt]sx?$/i;
const COMPONENT_FILE = /\.(?:vue|svelte)$/;
const SCRIPT_TAG = /(?<=^|[\n>])[ \t]*<script(?:\s(?:"[^"]*"|'[^']*'|[^"'>])*)?>/g;

const filesWarned = new WeakSet<TSESLint.SourceCode>();
let hasWarned = false;

/** The file under lint, as TypeScript sees it, and the way back to ESLint's positions. */
export class TypedFile {
  readonly program: ts.Program;
  readonly source: ts.SourceFile;

  private constructor(
    readonly sourceCode: Readonly<TSESLint.SourceCode>,
    private readonly services: ParserServicesWithTypeInformation,
    private readonly isEmbedded: boolean,
    view: View,
  ) {
    this.program = view.program;
    this.source = view.source;
  }

  /** Returns `undefined` if the types cannot be trusted. Missing `strictNullChecks` gets one report for the whole file. */
  static of(context: Context): TypedFile | undefined {
    const { sourceCode } = context;
    const services = sourceCode.parserServices;
    if (!services?.program || !services.esTreeNodeToTSNodeMap) {
      // The configs cover components, and a project may well lint those without types.
      if (!COMPONENT_FILE.test(context.filename)) throw new Error(NEEDS_TYPES);
      if (!hasWarned && sourceCode.text.includes("<script")) {
        process.emitWarning(
          `No optional-outputs rule ran on ${context.filename}, or on other components without types. ${NEEDS_TYPES}`,
        );
        hasWarned = true;
      }
      return undefined;
    }
    const parsed = parsedSourceOf(sourceCode.ast, services.esTreeNodeToTSNodeMap);
    if (!parsed) return undefined;
    const isEmbedded = !SCRIPT_FILE.test(context.filename) && parsed.text !== sourceCode.text;
    // ESLint hands a `#!` line to the parser as a comment.
    const isCurrent = isEmbedded || [sourceCode.text, sourceCode.text.replace(/^#!/, "//")].includes(parsed.text);
    const text = isCurrent ? parsed.text : sourceCode.text;
    const view = viewOfWholeProgram(context.filename, text, { program: services.program, source: parsed });
    // ESLint reads its directives from the parser's tree, so on a tree of older text they would cover the wrong lines.
    if (!view || (!isCurrent && (text + parsed.text).includes("eslint-disable"))) return undefined;

    const options = view.program.getCompilerOptions();
    // From TypeScript 6 on, `strict` is on unless it is turned off.
    if (options.strictNullChecks ?? options.strict ?? Number.parseInt(ts.versionMajorMinor) >= 6) {
      return new TypedFile(sourceCode, services as ParserServicesWithTypeInformation, isEmbedded, view);
    }
    if (!filesWarned.has(sourceCode)) context.report({ loc: { line: 1, column: 0 }, messageId: "strictNullChecks" });
    filesWarned.add(sourceCode);
    return undefined;
  }

  /** Whether a fix may write types. The compiler takes the script of any Vue file for TypeScript, so its tag decides. */
  get isTypeScript(): boolean {
    if (isJavaScript(this.source)) return false;
    const tags = this.isEmbedded ? (this.sourceCode.text.match(SCRIPT_TAG) ?? []) : [];
    return tags.every((tag) => /\slang\s*=\s*["']?(?:tsx?|typescript)\b/.test(tag));
  }

  /** Svelte's parser repeats some expressions of a template, in order to type the variables that they declare. */
  isWritten(node: ts.Node): boolean {
    return !this.isEmbedded || this.sourceCode.text.startsWith(node.getText(), node.getStart() + this.shiftAt(node));
  }

  locationOf(node: ts.Node): TSESTree.SourceLocation {
    const shift = this.shiftAt(node);
    return { start: this.pointAt(node.getStart() + shift), end: this.pointAt(node.end + shift) };
  }

  /** `file.ts:12`, or `line 12` in the file under lint. `position` is in or next to the node. */
  describePosition(node: ts.Node, position = node.getStart()): string {
    const file = node.getSourceFile();
    if (file === this.source) return `line ${String(this.pointAt(position + this.shiftAt(node)).line)}`;
    const line = lineOnDisk(file, file.getLineAndCharacterOfPosition(position).line);
    return file.fileName.slice(file.fileName.lastIndexOf("/") + 1) + (line === undefined ? "" : `:${String(line + 1)}`);
  }

  /** `anchor` is a node near the edits. They are made only if ESLint has the text there that was analysed. */
  fix(anchor: ts.Node, edits: readonly Edit[]): TSESLint.ReportFixFunction {
    const shift = this.shiftAt(anchor);
    const from = Math.min(anchor.getStart(), ...edits.map(({ start }) => start));
    const to = Math.max(anchor.end, ...edits.map(({ end }) => end));
    if (this.sourceCode.text.slice(from + shift, to + shift) !== this.source.text.slice(from, to)) return () => null;
    return (fixer) => edits.map(({ start, end, text }) => fixer.replaceTextRange([start + shift, end + shift], text));
  }

  private pointAt(index: number): TSESTree.Position {
    return this.sourceCode.getLocFromIndex(Math.max(0, Math.min(index, this.sourceCode.text.length)));
  }

  /**
   * In a component, TypeScript sees the scripts alone, joined and rewritten, so its positions are off from ESLint's by an
   * amount that varies between statements. The nearest name measures it, since a name starts at the same text in both trees.
   */
  private shiftAt(node: ts.Node): number {
    if (!this.isEmbedded || ts.isSourceFile(node)) return 0;
    const { tsNodeToESTreeNodeMap } = this.services;
    const name = findAll(node, ts.isIdentifier).find((each) => tsNodeToESTreeNodeMap.has(each));
    return name ? tsNodeToESTreeNodeMap.get(name).range[0] - name.getStart() : this.shiftAt(node.parent);
  }
}

/** Nodes that another parser adds or replaces, such as the root of a component or a `<script>`, have no TypeScript node. */
function parsedSourceOf(
  node: TSESTree.Node,
  nodes: { get(node: TSESTree.Node): ts.Node | undefined },
): ts.SourceFile | undefined {
  const children = "body" in node && Array.isArray(node.body) ? node.body : [];
  return nodes.get(node)?.getSourceFile() ?? children.map((child) => parsedSourceOf(child, nodes)).find(Boolean);
}

/** Once a component has been linted, the program holds what its parser made of it, so a line is found by its text. */
function lineOnDisk({ fileName, text }: ts.SourceFile, line: number): number | undefined {
  if (SCRIPT_FILE.test(fileName)) return line;
  const code = text.split("\n")[line]?.trim() ?? "";
  const linesWithCode = (whole = ""): number[] =>
    whole.split("\n").flatMap((each, index) => (each.includes(code) ? index : []));
  return linesWithCode(ts.sys.readFile(fileName))[linesWithCode(text).indexOf(line)];
}

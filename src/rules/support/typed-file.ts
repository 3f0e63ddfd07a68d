import type { ParserServicesWithTypeInformation, TSESLint, TSESTree } from "@typescript-eslint/utils";
import ts from "typescript";
import { findAll } from "../../analysis/program/syntax.js";
import type { Edit } from "../../signatures/writing/type-text.js";
import { viewOfWholeProgram, type View } from "./whole-program.js";

export const STRICT_NULL_CHECKS_MESSAGE = {
  strictNullChecks:
    "The optional-outputs rules need the `strictNullChecks` compiler option, because without it no type says that an output may be missing. Turn on `strict` or `strictNullChecks` in your tsconfig.json.",
};

type Context = Readonly<TSESLint.RuleContext<"strictNullChecks", readonly unknown[]>>;

const filesWarned = new WeakSet<TSESLint.SourceCode>();

/** The file under lint, as TypeScript sees it, and the way back to ESLint's positions. */
export class TypedFile {
  readonly program: ts.Program;

  private constructor(
    private readonly context: Context,
    private readonly services: ParserServicesWithTypeInformation,
    private readonly view: View,
  ) {
    this.program = view.program;
  }

  /** Returns `undefined` if the types cannot be trusted. Missing `strictNullChecks` gets one report for the whole file. */
  static of(context: Context): TypedFile | undefined {
    const services = context.sourceCode.parserServices;
    if (!services?.program || !services.esTreeNodeToTSNodeMap) {
      throw new Error(
        "eslint-plugin-optional-outputs needs type information. Use @typescript-eslint/parser for this file, and set `languageOptions.parserOptions.projectService` to `true`.",
      );
    }
    const view = viewOfWholeProgram(context, services.program);
    if (!view) return undefined;
    const options = view.program.getCompilerOptions();
    // From TypeScript 6 on, `strict` is on unless it is turned off.
    if (options.strictNullChecks ?? options.strict ?? Number.parseInt(ts.versionMajorMinor) >= 6) {
      return new TypedFile(context, services as ParserServicesWithTypeInformation, view);
    }
    if (!filesWarned.has(context.sourceCode))
      context.report({ loc: { line: 1, column: 0 }, messageId: "strictNullChecks" });
    filesWarned.add(context.sourceCode);
    return undefined;
  }

  get source(): ts.SourceFile | undefined {
    const { ast } = this.context.sourceCode;
    const [first] = ast.body;
    return first && (this.typeScriptNode(ast) ?? this.typeScriptNode(first))?.getSourceFile();
  }

  /** Nodes that another parser adds, such as those of a Vue template, have none. */
  typeScriptNode(node: TSESTree.Node): ts.Node | undefined {
    const parsed = this.services.esTreeNodeToTSNodeMap.get(node);
    return this.view.twins?.get(parsed) ?? parsed;
  }

  locationOf(node: ts.Node): TSESTree.SourceLocation {
    const shift = this.shiftAt(node);
    const { sourceCode } = this.context;
    return {
      start: sourceCode.getLocFromIndex(node.getStart() + shift),
      end: sourceCode.getLocFromIndex(node.end + shift),
    };
  }

  /** `file.ts:12`, or `line 12` in the file under lint. */
  describePosition(node: ts.Node): string {
    const file = node.getSourceFile();
    if (file === this.source) return `line ${String(this.locationOf(node).start.line)}`;
    return `${file.fileName.slice(file.fileName.lastIndexOf("/") + 1)}:${String(file.getLineAndCharacterOfPosition(node.getStart()).line + 1)}`;
  }

  /** `anchor` is a node near the edits. */
  fix(anchor: ts.Node, edits: readonly Edit[]): TSESLint.ReportFixFunction {
    const shift = this.shiftAt(anchor);
    return (fixer) => edits.map(({ start, end, text }) => fixer.replaceTextRange([start + shift, end + shift], text));
  }

  /**
   * In a Vue file, TypeScript sees the scripts alone, joined and reordered, so its positions are off from ESLint's by an
   * amount that varies between statements. The nearest name measures it, since a name starts at the same text in both trees.
   */
  private shiftAt(node: ts.Node): number {
    if (ts.isSourceFile(node) || node.getSourceFile().text === this.context.sourceCode.text) return 0;
    const { tsNodeToESTreeNodeMap } = this.services;
    const name = findAll(node, ts.isIdentifier).find((each) => tsNodeToESTreeNodeMap.has(each));
    return name ? tsNodeToESTreeNodeMap.get(name).range[0] - name.getStart() : this.shiftAt(node.parent);
  }
}

import type { ParserServicesWithTypeInformation, TSESLint, TSESTree } from "@typescript-eslint/utils";
import ts from "typescript";
import { getOrCreate } from "../../analysis/program/memoize.js";
import { findAll } from "../../analysis/program/syntax.js";
import type { Edit } from "../../signatures/writing/type-text.js";

export const STRICT_NULL_CHECKS_MESSAGE = {
  strictNullChecks:
    "The optional-outputs rules need the `strictNullChecks` compiler option, because without it no type says that an output may be missing. Turn on `strict` or `strictNullChecks` in your tsconfig.json.",
};

type Context = Readonly<TSESLint.RuleContext<"strictNullChecks", readonly unknown[]>>;

/** A program that holds the file under lint. If it is not the parser's, `twins` leads from the parser's nodes to its own. */
interface View {
  readonly program: ts.Program;
  readonly twins?: ReadonlyMap<ts.Node, ts.Node>;
}

const filesWarned = new WeakSet<TSESLint.SourceCode>();
const wholePrograms = new Map<string, WeakRef<ts.Program>>();
const restoredViews = new WeakMap<ts.Program, View>();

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

/**
 * With `parserOptions.project`, in what it takes for a single run, typescript-eslint gives every pass after the first a
 * program of that file alone, with no library and none of the user's options. Overrides and obstacles to a fix are out
 * of sight there, so the new text goes back into the program of the first pass. Without one, nothing can be claimed.
 */
function viewOfWholeProgram({ filename, languageOptions }: Context, program: ts.Program): View | undefined {
  if (!languageOptions.parserOptions.project) return { program };
  const { noResolve, configFilePath } = program.getCompilerOptions();
  if (!noResolve || configFilePath) {
    wholePrograms.set(filename, new WeakRef(program));
    return { program };
  }
  const whole = wholePrograms.get(filename)?.deref();
  const isolated = program.getSourceFile(filename);
  return whole && isolated && getOrCreate(restoredViews, program, () => restore(whole, isolated));
}

function restore(oldProgram: ts.Program, isolated: ts.SourceFile): View {
  const options = oldProgram.getCompilerOptions();
  const outdated = oldProgram.getSourceFile(isolated.fileName);
  const disk = ts.createCompilerHost(options, true);
  const twins = new Map<ts.Node, ts.Node>();
  const getSourceFile: ts.CompilerHost["getSourceFile"] = (name, settings) => {
    const known = oldProgram.getSourceFile(name);
    if (!known) return disk.getSourceFile(name, settings);
    if (known !== outdated) return isReusable(known) ? known : disk.getSourceFile(name, settings);
    // The parser's tree is already bound under other options, so the text is parsed again.
    const current = ts.createSourceFile(name, isolated.text, settings, true);
    pairNodes(isolated, current, twins);
    return current;
  };
  const program = ts.createProgram(oldProgram.getRootFileNames(), options, { ...disk, getSourceFile }, oldProgram);
  // Making the checker binds the new file.
  program.getTypeChecker();
  return { program, twins };
}

function isReusable(file: ts.SourceFile): boolean {
  // The second copy of a package borrows the nodes of the first, and a host may not hand such a file back.
  if (file.endOfFileToken.parent !== file) return false;
  // A caller of ESLint's API may have written fixes since the first pass.
  return file.isDeclarationFile || file.text === ts.sys.readFile(file.fileName);
}

function pairNodes(original: ts.Node, copy: ts.Node, twins: Map<ts.Node, ts.Node>): void {
  twins.set(original, copy);
  const copies = childrenOf(copy);
  childrenOf(original).forEach((child, index) => {
    if (copies[index]) pairNodes(child, copies[index], twins);
  });
}

function childrenOf(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  node.forEachChild((child) => void children.push(child));
  return children;
}

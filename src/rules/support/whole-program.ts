import type { TSESLint } from "@typescript-eslint/utils";
import ts from "typescript";
import { getOrCreate } from "../../analysis/program/memoize.js";

/** A program that holds the file under lint. If it is not the parser's, `twins` leads from the parser's nodes to its own. */
export interface View {
  readonly program: ts.Program;
  readonly twins?: ReadonlyMap<ts.Node, ts.Node>;
}

const wholePrograms = new Map<string, WeakRef<ts.Program>>();
const restoredViews = new WeakMap<ts.Program, View>();

/**
 * With `parserOptions.project`, in what it takes for a single run, typescript-eslint gives every pass after the first a
 * program of that file alone, with no library and none of the user's options. Overrides and obstacles to a fix are out
 * of sight there, so the new text goes back into the program of the first pass. Without one, nothing can be claimed.
 */
export function viewOfWholeProgram(
  { filename, languageOptions }: Pick<TSESLint.RuleContext<string, []>, "filename" | "languageOptions">,
  program: ts.Program,
): View | undefined {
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

// npm run bench:lies -- [--verbose] [part of a package name ...]
import { readFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import ts from "typescript";
import plugin from "../dist/index.js";
import { lineAt, loadProject, type Project } from "./accuracy/project.js";
import { corpus, folderOf, selectPackages } from "./corpus.js";
import { installCorpus } from "./install.js";
import { KINDS, liesFor, type Planted } from "./lies/planting.js";

const TARGET = 0.75;
const RULE = "optional-outputs/no-unsound-signature";

/** A lie is named "package file:line kind". Each is listed with why no run can show it, or under why it is missed. */
const { unshowable, missed } = JSON.parse(readFileSync(path.join(import.meta.dirname, "lies/labels.json"), "utf8")) as {
  unshowable: Record<string, string>;
  missed: Record<string, string[]>;
};

const { values, positionals } = parseArgs({ allowPositionals: true, options: { verbose: { type: "boolean" } } });
const packages = selectPackages(positionals);
installCorpus();

const outcomes: { id: string; kind: Planted["kind"]; isReported: boolean }[] = [];
for (const pkg of packages) {
  const project = loadProject(folderOf(pkg, "sources"));
  for (const [name, file] of project.files) {
    const before = reportsOn(project, project.program, file);
    for (const { line, message } of before) console.log(`unchanged: ${pkg.name} ${name}:${line} ${message}`);
    for (const lie of liesFor(project.program.getTypeChecker(), file)) {
      const id = `${pkg.name} ${name}:${lineAt(file, lie.fn.getStart())} ${lie.kind}`;
      if (id in unshowable) continue;
      const added = reportsWith(project, lie).filter(
        (report) => !before.some(({ message }) => message === report.message),
      );
      outcomes.push({ id, kind: lie.kind, isReported: added.length > 0 });
      if (added.length === 0) console.log(`missed: ${id} (${lie.fn.name?.getText()})`);
      else if (values.verbose) console.log(`reported: ${id}: ${added[0].message}`);
      if (values.verbose && added.length === 0) console.log(lie.edits.map(([, text]) => `  ${text}`).join("\n"));
    }
  }
}

const reasons = outcomes
  .filter(({ isReported }) => !isReported)
  .map(({ id }) => Object.keys(missed).find((reason) => missed[reason].includes(id)) ?? "Not labelled");
for (const reason of new Set(reasons))
  console.log(`${reasons.filter((each) => each === reason).length} missed: ${reason}`);
for (const kind of KINDS) console.log(`${kind}: ${share(outcomes.filter((each) => each.kind === kind))}`);
const isMet = outcomes.filter(({ isReported }) => isReported).length >= TARGET * outcomes.length;
const isJudged = packages.length === corpus.packages.length;
console.log(`All: ${share(outcomes)}${isJudged ? ` [target: ${TARGET * 100}%, ${isMet ? "met" : "MISSED"}]` : ""}`);
if (isJudged && !isMet) process.exitCode = 1;

function share(some: typeof outcomes): string {
  const reported = some.filter(({ isReported }) => isReported).length;
  return `${reported} of ${some.length} reported (${((100 * reported) / (some.length || 1)).toFixed(0)}%)`;
}

/** The reports on the function that has the lie, in a program of its own. */
function reportsWith(project: Project, { file, fn, edits }: Planted): Linter.LintMessage[] {
  // Each edit keeps the number of lines, so that the other reports read the same.
  const inOrder = edits.toSorted(([left], [right]) => right.pos - left.pos);
  const text = inOrder.reduce((all, [node, replacement]) => {
    const breaks = node.getText().replace(/[^\n]/g, "");
    const oneLine = replacement.replace(/\/\/.*/g, "").replace(/\s+/g, " ");
    return all.slice(0, node.getStart()) + breaks + oneLine + all.slice(node.end);
  }, file.text);
  const { program: old } = project;
  const host = ts.createCompilerHost(old.getCompilerOptions(), true);
  host.getSourceFile = (name, version) =>
    name === file.fileName ? ts.createSourceFile(name, text, version, true) : old.getSourceFile(name);
  const program = ts.createProgram(old.getRootFileNames(), old.getCompilerOptions(), host);
  const reports = reportsOn(project, program, program.getSourceFile(file.fileName) ?? file);
  const isOnIt = ({ messageId, message }: Linter.LintMessage): boolean =>
    messageId !== "wideArgument" && (!fn.name || message.includes(`\`${fn.name.getText()}\``));
  return reports.filter(isOnIt);
}

function reportsOn({ folder }: Project, program: ts.Program, file: ts.SourceFile): Linter.LintMessage[] {
  const config = {
    files: ["**/*.{ts,tsx,mts,cts}"],
    plugins: { "optional-outputs": plugin },
    languageOptions: { parser, parserOptions: { programs: [program] } },
    linterOptions: { noInlineConfig: true },
    rules: { [RULE]: "error" },
  } as Linter.Config;
  const reports = new Linter({ cwd: folder }).verify(file.text, config, file.fileName);
  const fatal = reports.find((report) => report.fatal);
  if (fatal) throw new Error(`${file.fileName}:${fatal.line} ${fatal.message}`);
  return reports.filter(({ ruleId }) => ruleId === RULE);
}

import type { TSESLint } from "@typescript-eslint/utils";
import ts from "typescript";
import { getOrCreate } from "../../program/memoize.js";
import { type Choice, chooseFixes, type Obstacle, type Proposal } from "../../signatures/compiling/choices.js";
import { isSuppressed } from "./suppressions.js";
import type { TypedFile } from "./typed-file.js";

/** A report that is made once the compiler has had its say on the fixes. */
export interface PendingReport extends Proposal {
  /** Where the report is. */
  readonly reported: ts.Node;
  report(choice: Choice): void;
}

interface Batch {
  readonly proposals: Proposal[];
  choices?: ReadonlyMap<Proposal, Choice>;
}

const batches = new WeakMap<object, Batch>();

/** The files in which `no-unrequested-output` is on. Every rule is created before the first of them runs. */
export const filesCheckedForCrashes = new WeakSet<object>();

const LONGEST_ERROR = 60;

/** One pass of `--fix` applies the fixes of all rules, so each rule adds its own to a batch that is compiled last. */
export function withCheckedFixes(
  file: TypedFile,
  rule: string,
  find: () => readonly PendingReport[],
): TSESLint.RuleListener {
  let pending: readonly PendingReport[] = [];
  const batch = (): Batch => getOrCreate(batches, file.sourceCode, () => ({ proposals: [] }));
  const isReported = (assertion: ts.Node): boolean => showsReportOn(file, assertion);
  return {
    Program() {
      // A caller of ESLint's API may lint one `SourceCode` twice.
      if (batch().choices) batches.delete(file.sourceCode);
      pending = find().filter(({ reported }) => file.isWritten(reported));
      // A suppressed fix is never applied, so it must not hold back another.
      batch().proposals.push(...pending.filter(({ reported }) => !isSuppressed(reported, rule)));
    },
    "Program:exit"() {
      const choices = (batch().choices ??= chooseFixes(file.program, batch().proposals, isReported));
      for (const each of pending) each.report(choices.get(each) ?? {});
    },
  };
}

/** A rule cannot see the config of another file. TypeScript files are taken to share one, and JavaScript to have none. */
function showsReportOn({ sourceCode, source }: TypedFile, assertion: ts.Node): boolean {
  const home = assertion.getSourceFile();
  // The compiler does not see the comments of a Svelte template.
  const isLinted =
    home === source ? !/<!--\s*eslint-disable/.test(sourceCode.text) : /\.[cm]?tsx?$/.test(home.fileName);
  return isLinted && filesCheckedForCrashes.has(sourceCode) && !isSuppressed(assertion, "no-unrequested-output");
}

/** Completes "… is only suggested, because …". */
export function describeObstacle(file: TypedFile, obstacle: Obstacle): string {
  switch (obstacle.why) {
    case "breaksBuild": {
      const { file: source, start, message } = obstacle.error;
      const words = message.length > LONGEST_ERROR ? `${message.slice(0, LONGEST_ERROR - 1)}…` : message;
      return `${file.describePosition(nodeAt(source, start), start)} would not compile: ${words}`;
    }
    case "changesJavaScript":
      return "it would change the JavaScript.";
    case "tooLarge":
      return "there is too much code to compile. Run `tsc` after it.";
    case "cannotCompile":
      return "this TypeScript backend cannot compile it. Run `tsc` after it.";
  }
}

function nodeAt(root: ts.Node, position: number): ts.Node {
  const child = ts.forEachChild(root, (each) => (position < each.end ? each : undefined));
  return child ? nodeAt(child, position) : root;
}

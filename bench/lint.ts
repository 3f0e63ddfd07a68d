import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

export interface Report {
  readonly file: string;
  readonly line: number;
  /** Without its plugin's prefix, or `parse-error`. */
  readonly rule: string;
  readonly messageId: string;
  readonly message: string;
  readonly hasFix: boolean;
}

export interface Lint {
  readonly reports: readonly Report[];
  /** Of the whole process, on all its threads. */
  readonly processorMilliseconds: number;
  /** By the clock, as ESLint's `--stats` gives it. */
  readonly ruleMilliseconds: number;
  /** The file that our rules took longest on, and the share of the whole run that they took there. */
  readonly slowestFile: { readonly file: string; readonly share: number };
  readonly peakMegabytes: number;
  readonly stderr: string;
}

/** The rules of each set are in lint-process.js. */
export type RuleSet =
  "recommended" | "strict" | "plugin" | "type-checked" | "type-checked-and-recommended" | "peer" | "audit";

export const SIGNATURE_RULE = "prefer-precise-signature";

/** Lints in a fresh process, so that no run inherits another's programs or compiled code. Throws on a crash. */
export function lint(folder: string, ruleSet: RuleSet, options: { fix?: boolean; debug?: string } = {}): Lint {
  const scratch = mkdtempSync(path.join(tmpdir(), "optional-outputs-bench-"));
  const output = path.join(scratch, "lint.json");
  const script = path.join(import.meta.dirname, "lint-process.js");
  try {
    const { status, signal, stderr, error } = spawnSync(
      process.execPath,
      [script, folder, ruleSet, "--output", output, ...(options.fix ? ["--fix"] : [])],
      { encoding: "utf8", maxBuffer: Infinity, env: { ...process.env, DEBUG: options.debug ?? process.env.DEBUG } },
    );
    if (error) throw error;
    if (status !== 0) throw new Error(`Linting ${folder} crashed (${signal ?? `exit code ${status}`}):\n${stderr}`);
    return { ...(JSON.parse(readFileSync(output, "utf8")) as Omit<Lint, "stderr">), stderr };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

export function describeReport({ file, line, rule, messageId, message }: Report): string {
  return `${file}:${line} ${rule} ${messageId} ${message}`;
}

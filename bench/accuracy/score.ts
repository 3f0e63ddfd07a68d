import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { CORPUS_FOLDER, folderOf, labelsOf, slugOf, type Label, type Package } from "../corpus.js";
import { copySource } from "../install.js";
import { describeReport, lint, type Report } from "../lint.js";
import { checkFix, type FixOutcome } from "./fix.js";
import { describeLabel, isReported, keysPromisingPresence } from "./labels.js";
import { measureNoise, type Noise } from "./noise.js";
import { loadProject, type Project } from "./project.js";
import { stripSignatures } from "./strip.js";

export interface Score {
  readonly pkg: Package;
  /** Under `strict`, like everything but `noise`. */
  readonly reports: readonly Report[];
  readonly noise: Noise;
  readonly missedKeyed: readonly string[];
  readonly guaranteedLookAlikes: readonly string[];
  /** A quick run leaves out these two. */
  readonly missedOverloaded?: readonly string[];
  readonly fix?: FixOutcome;
}

export function scorePackage(pkg: Package, isQuick: boolean): Score {
  const folder = folderOf(pkg, "sources");
  const { reports } = lint(folder, "strict");
  writeReports(pkg, "txt", reports);
  const project = loadProject(folder);
  const noise = measureNoise(pkg, project);
  writeReports(pkg, "recommended.txt", noise.reports);
  writeResult(pkg, "recommended.diff", noise.diff);
  const score: Score = {
    pkg,
    reports,
    noise,
    missedKeyed: missed(project, labelsOf(pkg, "keyed"), reports),
    guaranteedLookAlikes: labelsOf(pkg, "look-alike").flatMap((label) => {
      const keys = keysPromisingPresence(project, label);
      return keys.length > 0 ? `${describeLabel(label)} Guaranteed by: ${keys.join(", ")}` : [];
    }),
  };
  if (isQuick) return score;
  const fix = checkFix(pkg, project);
  writeReports(pkg, "fixed.txt", fix.remaining);
  return { ...score, fix, missedOverloaded: missedOnceStripped(pkg, project) };
}

function missedOnceStripped(pkg: Package, project: Project): string[] {
  const labels = labelsOf(pkg, "overloaded");
  if (labels.length === 0) return [];
  const folder = folderOf(pkg, "stripped");
  copySource(pkg, folder);
  stripSignatures(project, labels, folder);
  const { reports } = lint(folder, "strict");
  writeReports(pkg, "stripped.txt", reports);
  return missed(project, labels, reports);
}

function missed(project: Project, labels: readonly Label[], reports: readonly Report[]): string[] {
  return labels.filter((label) => !isReported(project, label, reports)).map(describeLabel);
}

function writeReports(pkg: Package, extension: string, reports: readonly Report[]): void {
  writeResult(pkg, extension, reports.map((report) => `${pkg.name} ${describeReport(report)}\n`).join(""));
}

function writeResult(pkg: Package, extension: string, text: string): void {
  const folder = path.join(CORPUS_FOLDER, "reports");
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, `${slugOf(pkg)}.${extension}`), text);
}

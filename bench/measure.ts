import { cpus, totalmem } from "node:os";
import { ESLint } from "eslint";
import ts from "typescript";

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

export function parseRuns(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--runs takes a positive whole number, not "${text}".`);
  return Number(text);
}

export function describeSetup(runs: number): string {
  const hardware = `${cpus()[0]?.model ?? "Unknown CPU"}, ${cpus().length} cores, ${(totalmem() / 2 ** 30).toFixed(0)} GB`;
  const software = `Node ${process.version}, ESLint ${ESLint.version}, TypeScript ${ts.version}`;
  return `${hardware}, ${process.platform} ${process.arch}\n${software}; median of ${runs}\n`;
}

/** Prints a row at once, since a whole table takes minutes to measure. */
export function printRow(name: string, cells: readonly string[]): void {
  console.log(name.padEnd(34) + cells.map((cell) => cell.padStart(13)).join(""));
}

export function checkLimit(figure: string, value: number, limit: number): void {
  const words = `${figure} is ${value.toFixed(3)}, and the limit is ${limit}`;
  if (value <= limit) console.log(`  Passed: ${words}`);
  else fail(words);
}

export function fail(reason: string): void {
  console.log(`  FAILED: ${reason}`);
  process.exitCode = 1;
}

// Shows that the soundness tests can fail: breaks a copy of the source in one place at a time, and expects the quick
// mode to report a false claim for each. Run with `npm run test:mutations`; further arguments select the mutations
// whose description contains one of them.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { FAULTS } from "./faults.js";

const root = path.resolve(import.meta.dirname, "../..");
const copy = fs.mkdtempSync(path.join(os.tmpdir(), "optional-outputs-mutant-"));

function runQuickMode(test) {
  const args = ["node_modules/vitest/vitest.mjs", "run", "tests/soundness", "-t", test];
  const env = { ...process.env, NO_COLOR: "1", SOUNDNESS_SHRINK_MS: "1", SOUNDNESS_MAX_FAILURES: "1" };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: copy, env, encoding: "utf8" });
  return { passed: status === 0, output: stdout + stderr };
}

function withSource({ fault, file, from, ...rest }) {
  const target = path.join(copy, "src", file);
  const original = fs.readFileSync(target, "utf8");
  if (original.split(from).length !== 2) {
    throw new Error(`The mutation "${fault}" no longer applies: ${file} must contain \`${from}\` exactly once.`);
  }
  return { ...rest, fault, from, target, original };
}

function isCaught({ test, fault, target, original, from, to }) {
  fs.writeFileSync(target, original.replace(from, to));
  const { passed, output } = runQuickMode(test);
  fs.writeFileSync(target, original);
  // A crash or a drop in recall also fails the run, but shows nothing about the property.
  const caught = !passed && output.includes("AssertionError: False claim:");
  console.log(caught ? `caught after ${output.match(/programs: (\d+)/)[1]} programs: ${fault}` : `MISSED: ${fault}`);
  return caught;
}

try {
  for (const entry of ["src", "tests/soundness", "tests/support", "package.json"]) {
    fs.cpSync(path.join(root, entry), path.join(copy, entry), { recursive: true });
  }
  fs.symlinkSync(path.join(root, "node_modules"), path.join(copy, "node_modules"), "junction");
  const words = process.argv.slice(2);
  const selected = Object.entries(FAULTS)
    .flatMap(([test, faults]) => faults.map((fault) => ({ ...fault, test })))
    .filter(({ fault }) => words.length === 0 || words.some((word) => fault.includes(word)))
    .map(withSource);
  for (const test of new Set(selected.map((mutation) => mutation.test))) {
    const baseline = runQuickMode(test);
    if (!baseline.passed) throw new Error(`The quick mode fails without a mutation:\n${baseline.output}`);
  }
  const caught = selected.filter(isCaught);
  console.log(`${caught.length} of ${selected.length} mutations caught`);
  if (caught.length < selected.length) process.exitCode = 1;
} finally {
  fs.rmSync(copy, { recursive: true, force: true });
}

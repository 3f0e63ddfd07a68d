// Shows that the soundness property can fail: breaks a copy of the analysis in one place at a time, and expects the
// quick mode to report a false guarantee for each. Run with `npx tsx tests/soundness/mutations.ts`;
// further arguments select the mutations whose description contains one of them.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const MUTATIONS = [
  {
    fault: "an empty string is truthy",
    file: "kinds.ts",
    from: "FALSE | EMPTY_STRING | FALSY_NUMBER",
    to: "FALSE | FALSY_NUMBER",
  },
  {
    fault: "a loop runs one pass",
    file: "interpreter/loops.ts",
    from: "(!!end && head.absorb(end)) || frame.revision !== revision",
    to: "false",
  },
  {
    fault: "a return skips the finally block",
    file: "interpreter/exceptions.ts",
    from: "finish(exit.state);",
    to: "frame.state = exit.state;",
  },
  {
    fault: "a case does not fall through",
    file: "interpreter/switches.ts",
    from: "merge([frame.state, ts.isDefaultClause(clause)",
    to: "merge([ts.isDefaultClause(clause)",
  },
  {
    fault: "a callee never changes its argument",
    file: "interpreter/invocations.ts",
    from: "if (!isKept) escape(frame.state, value);",
    to: "",
  },
  {
    fault: "a closure never writes a variable",
    file: "interpreter/locals.ts",
    from: "local.isWrittenByClosure ||= written;",
    to: "",
  },
  { fault: "a read by index never misses", file: "interpreter/access.ts", from: "byIndex: true", to: "byIndex: false" },
];

const root = path.resolve(import.meta.dirname, "../..");
const copy = fs.mkdtempSync(path.join(os.tmpdir(), "optional-outputs-mutant-"));

function runQuickMode() {
  const args = ["node_modules/vitest/vitest.mjs", "run", "tests/soundness", "-t", "never contradict"];
  const env = { ...process.env, SOUNDNESS_SHRINK_MS: "1" };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: copy, env, encoding: "utf8" });
  return { passed: status === 0, output: stdout + stderr };
}

function isCaught({ fault, file, from, to }) {
  const target = path.join(copy, "src/analysis", file);
  const original = fs.readFileSync(target, "utf8");
  if (original.split(from).length !== 2) {
    throw new Error(`The mutation "${fault}" no longer applies: ${file} must contain \`${from}\` exactly once.`);
  }
  fs.writeFileSync(target, original.replace(from, to));
  const { passed, output } = runQuickMode();
  fs.writeFileSync(target, original);
  // A crash or a drop in recall also fails the run, but shows nothing about the property.
  const caught = !passed && output.includes("False guarantee:");
  console.log(`${caught ? "caught" : "MISSED"}: ${fault}`);
  return caught;
}

try {
  for (const entry of ["src/analysis", "tests/soundness", "tests/support", "package.json"]) {
    fs.cpSync(path.join(root, entry), path.join(copy, entry), { recursive: true });
  }
  fs.symlinkSync(path.join(root, "node_modules"), path.join(copy, "node_modules"), "junction");
  const baseline = runQuickMode();
  if (!baseline.passed) throw new Error(`The quick mode fails without a mutation:\n${baseline.output}`);
  console.log(baseline.output.match(/\d+ functions.*/)?.[0]);
  const words = process.argv.slice(2);
  const selected = MUTATIONS.filter(({ fault }) => words.length === 0 || words.some((word) => fault.includes(word)));
  const caught = selected.filter(isCaught);
  console.log(`${caught.length} of ${selected.length} mutations caught`);
  if (caught.length < selected.length) process.exitCode = 1;
} finally {
  fs.rmSync(copy, { recursive: true, force: true });
}

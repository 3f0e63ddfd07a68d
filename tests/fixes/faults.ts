import fc from "fast-check";
import ts from "typescript";
import { runtimeShape } from "../support/fixes.js";
import { fixOnce } from "../support/lint.js";
import { sharedProgram } from "../support/program.js";
import { generateProgram } from "./programs.js";

export function samplePrograms(count, seed = 1, generate = generateProgram) {
  const tapes = fc.array(fc.nat(9999), { minLength: 150, maxLength: 150 });
  return fc.sample(tapes, { numRuns: count, seed, unbiased: true }).map(generate);
}

/** The errors of each file, without their places and words, which a fix may change. */
function errorsIn(files, { compilerOptions }) {
  const program = sharedProgram(files, compilerOptions);
  return Object.keys(files).map((name) => {
    const file = program.getSourceFile(`/project/${name}`);
    const errors = [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
      ...(compilerOptions.declaration ? program.getDeclarationDiagnostics(file) : []),
    ];
    return errors.map(({ messageText }) => `${name}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
  });
}

/** Runs `eslint --fix` twice, as a user does, and says what either run broke. */
export function tryFixing({ files, settings }) {
  const errorsBefore = errorsIn(files, settings);
  const outcome = { compiled: errorsBefore.flat().length === 0, isChanged: false, fault: undefined };
  let current = files;
  for (let run = 0; run < 2 && !outcome.fault; run++) {
    const fixed = fixOnce(current, settings);
    const changed = Object.keys(files).filter((name) => fixed[name] !== current[name]);
    if (changed.length === 0) break;
    const faults = [
      ...errorsIn(fixed, settings).flatMap((errors, index) =>
        errors.length > errorsBefore[index].length ? errors : [],
      ),
      ...changed
        .filter((name) => runtimeShape(fixed[name], name) !== runtimeShape(files[name], name))
        .map((name) => `${name}: other JavaScript`),
    ];
    const shown = Object.entries(fixed).map(([name, text]) => (name.endsWith(".d.ts") ? "" : `// ${name}\n${text}`));
    if (faults.length > 0) outcome.fault = [...faults, JSON.stringify(settings), ...shown].join("\n");
    outcome.isChanged = true;
    current = fixed;
  }
  return outcome;
}

import ts from "typescript";
import { createProgram, ROOT } from "../support/program.js";
import { asTypeScript } from "./dialect.js";
import { WORLD } from "./world.js";

// The world is a script, so that its names are global. A small library makes each program quicker to set up.
const OPTIONS = { moduleDetection: ts.ModuleDetectionKind.Legacy };
// The globals of other tests would clash with those of the world.
const SHARED_FILES = { "model.d.ts": "", "world.ts": asTypeScript(WORLD) };

/** Each module is a program of its own, or a write to `options.k` in one would count against the keys of all. */
export function compile({ text, library = "lib.es2015.d.ts" }) {
  const files = { "module.ts": `${asTypeScript(text)}\nexport {};`, ...SHARED_FILES };
  const program = createProgram(files, { ...OPTIONS, lib: [library] });
  const file = program.getSourceFile(`${ROOT}/module.ts`);
  const [error] = program.getSyntacticDiagnostics(file);
  if (error) throw new Error(`Generated a syntax error at ${file.text.slice(error.start - 80, error.start + 80)}`);
  const declarationsOf = (fn) =>
    file.statements.filter((node) => ts.isFunctionDeclaration(node) && node.name.text === fn.name);
  return {
    program,
    file,
    implementationOf: (fn) => declarationsOf(fn).at(-1),
    overloadsOf: (fn) => declarationsOf(fn).slice(0, -1),
  };
}

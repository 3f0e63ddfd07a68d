import ts from "typescript";
import { guaranteeFor } from "../../src/analysis/guarantees.js";
import { inputsFor, keysOf } from "../../src/analysis/keys.js";
import { createProgram, ROOT } from "../support/program.js";
import { asTypeScript } from "./dialect.js";
import { MEMBERS } from "./execution.js";
import { WORLD } from "./world.js";

// The world is a script, so that its names are global.
const OPTIONS = { moduleDetection: ts.ModuleDetectionKind.Legacy };

/** Each module is a program of its own, or a write to `options.k` in one would count against the keys of all. */
function compile({ text }) {
  const program = createProgram(
    { "module.ts": `${asTypeScript(text)}\nexport {};`, "world.ts": asTypeScript(WORLD) },
    OPTIONS,
  );
  const file = program.getSourceFile(`${ROOT}/module.ts`);
  const [error] = program.getSyntacticDiagnostics(file);
  if (error) throw new Error(`Generated a syntax error at ${file.text.slice(error.start - 80, error.start + 40)}`);
  return { program, file };
}

/** What the analysis says of every output in every state of every key, and of every pair of keys. */
export function claimsAbout(modules, { backwards = false } = {}) {
  return modules.map((module) => {
    const { program, file } = compile(module);
    const claims = module.functions.map((fn, at) => questionsAbout(program, fn, file.statements[at]));
    const all = claims.flat();
    for (const claim of backwards ? all.reverse() : all) claim.guarantee = claim.ask();
    return claims;
  });
}

function questionsAbout(program, fn, node) {
  const choices = fn.inputs.keys.map(({ name }, position) => {
    const key = keysOf(program, node).find((candidate) => candidate.name.split(".").at(-1) === name);
    return (key?.states ?? []).map((state) => ({ key, position, state }));
  });
  const [first, second = []] = choices;
  const assumptions = [
    ...choices.flat().map((choice) => [choice]),
    ...first.flatMap((left) => second.map((right) => [left, right])),
  ];
  return MEMBERS[fn.form].flatMap((member, output) =>
    assumptions.map((assumed) => {
      const inputs = inputsFor(assumed.map(({ key, state }) => [key, [state]]));
      const ask = () => guaranteeFor(program, node, inputs, { awaited: fn.isPromised, member });
      return { member, output, assumed, ask };
    }),
  );
}

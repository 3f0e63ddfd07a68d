import ts from "typescript";
import { guaranteeFor } from "../../src/analysis/guarantees.js";
import { inputsFor, keysOf } from "../../src/analysis/keys.js";
import { createProgram, ROOT } from "../support/program.js";
import { asTypeScript } from "./dialect.js";
import { MEMBERS } from "./execution.js";
import { WORLD } from "./world.js";

// The world is a script, so that its names are global.
const OPTIONS = { moduleDetection: ts.ModuleDetectionKind.Legacy };

/** The modules share one program, since making a checker costs more than analysing a function. */
function compile(modules) {
  const files = Object.fromEntries(
    modules.map(({ text }, index) => [`module${index}.ts`, `${asTypeScript(text)}\nexport {};`]),
  );
  const program = createProgram({ ...files, "world.ts": asTypeScript(WORLD) }, OPTIONS);
  const byModule = modules.map(({ functions }, index) => {
    const file = program.getSourceFile(`${ROOT}/module${index}.ts`);
    const [error] = program.getSyntacticDiagnostics(file);
    if (error) throw new Error(`Generated a syntax error at ${file.text.slice(error.start - 80, error.start + 40)}`);
    const placesOf = (fn) => MEMBERS[fn.form].map((member) => ({ awaited: fn.isPromised, member }));
    return functions.map((fn, at) => ({ fn, node: file.statements[at], places: placesOf(fn) }));
  });
  return { program, byModule, functions: byModule.flat() };
}

/** What the analysis says of every output in every state of every key, and of every pair of keys. */
export function claimsAbout(modules, { backwards = false } = {}) {
  const { program, byModule } = compile(modules);
  const claims = byModule.map((functions) => functions.map(({ fn, node }) => questionsAbout(program, fn, node)));
  const all = claims.flat(2);
  for (const claim of backwards ? all.reverse() : all) claim.guarantee = claim.ask();
  return claims;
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

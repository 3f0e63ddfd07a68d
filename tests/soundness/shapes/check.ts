import ts from "typescript";
import { correctionOf } from "../../../src/signatures/promises/correction.js";
import { flawsOf } from "../../../src/signatures/promises/flaws.js";
import { lieAtCall } from "../../../src/signatures/promises/wide-calls.js";
import { createProgram, ROOT } from "../../support/program.js";
import { asJavaScript, asTypeScript } from "../dialect.js";
import { functionWithShapes, valuesOf } from "./generator.js";
import { DECLARATIONS, RESULTS } from "./vocabulary.js";

const OPTIONS = { moduleDetection: ts.ModuleDetectionKind.Legacy, lib: ["lib.es2016.d.ts"] };
const NAMES = Object.keys(RESULTS);

const product = (lists) =>
  lists.reduce((all, list) => all.flatMap((some) => list.map((each) => [...some, each])), [[]]);
const allows = (allowed, { values }) => allowed.every((parts, index) => valuesOf(parts).includes(values[index]));

/** Runs the function on every value of its parameters and every toss of the coin. Each run lists the types that it fits. */
async function everyRun({ parameters, implementation }, required = 0) {
  const calls = product(parameters.map(({ parts }) => valuesOf(parts)));
  const argumentsOf = (values) =>
    values.slice(0, Math.max(required, values.findLastIndex((value) => value !== "undefined") + 1)).join(", ");
  const code = `${asJavaScript(DECLARATIONS + implementation)}; return [${calls.map((values) => `() => f(${argumentsOf(values)})`)}];`;
  let tosses;
  let plans;
  let made;
  const coin = () => {
    if (made.length >= tosses.length) plans.push([...made, true]);
    made.push(tosses[made.length] ?? false);
    return made.at(-1);
  };
  const runs = [];
  for (const [index, call] of new Function("coin", `"use strict"; ${code}`)(coin).entries()) {
    plans = [[]];
    for (tosses of plans) {
      made = [];
      let result;
      try {
        result = call();
      } catch {
        continue;
      }
      const verdicts = await Promise.all(NAMES.map((name) => RESULTS[name](result)));
      runs.push({ values: calls[index], fits: NAMES.filter((_, at) => verdicts[at]) });
    }
  }
  return runs;
}

const breaks = (type) => (run) => !type.split(" | ").some((name) => run.fits.includes(name));

/** Half the promises are what the runs show, and the others are one edit away from that. */
function promiseFor(tape, runs) {
  const names = [];
  for (const { fits } of runs)
    if (!fits.some((name) => names.includes(name))) names.push(tape.oneIn(8) ? tape.pick(fits) : fits[0]);
  if (names.length === 0 || tape.oneIn(2))
    names.splice(tape.below(names.length || 1), 1, ...(names.length > 1 && tape.oneIn(2) ? [] : [tape.pick(NAMES)]));
  return names.join(" | ");
}

/** The program for a tape, with the runs that each case of each signature gets. */
export async function moduleWithShapes(numbers) {
  const fn = functionWithShapes(numbers);
  const runs = await everyRun(fn, fn.signatures[0].required);
  // The caller passes each argument, even one that is `undefined`.
  const countsArguments = /(?:arguments|all)\.length/.test(fn.implementation);
  const fullRuns = countsArguments ? await everyRun(fn, fn.parameters.length) : runs;
  const signatures = fn.signatures.map(({ cases, write }, index) => {
    const earlier = fn.signatures.slice(0, index);
    const isTaken = (run) => earlier.some(({ cases: [other] }) => allows(other, run));
    const promises = cases.map((allowed) => {
      const all = runs.filter((run) => allows(allowed, run));
      const own = all.filter((run) => !isTaken(run));
      // An overload whose values several earlier ones share between them gets the calls with wide arguments.
      const meant =
        own.length > 0 || earlier.some(({ cases: [other] }) => all.every((run) => allows(other, run))) ? own : all;
      return { runs: meant, type: promiseFor(fn.tape, meant) };
    });
    return { promises, text: `function f${write(promises.map(({ type }) => type))};` };
  });
  const text = [...signatures.map((each) => each.text), fn.implementation, fn.caller].join("\n");
  return { text, signatures, callerRuns: fullRuns.filter((run) => allows(fn.passed, run)) };
}

/** Setting up a checker costs more than checking a function, so modules share a program. */
export function compileAll(modules) {
  const texts = modules.map(({ text }, index) => [`module${index}.ts`, `export {};\n${asTypeScript(text)}`]);
  const program = createProgram(
    { "model.d.ts": "", "shared.ts": asTypeScript(DECLARATIONS), ...Object.fromEntries(texts) },
    OPTIONS,
  );
  return modules.map((module, index) => ({
    ...module,
    program,
    file: program.getSourceFile(`${ROOT}/module${index}.ts`),
  }));
}

/** Each report must have a run that shows the lie, and no run may break a suggested type. */
export function checkLies({ program, file: { statements }, signatures, callerRuns }, tally) {
  const [fn, caller] = statements.slice(-2);
  const flaws = flawsOf(program, fn, false).filter(({ is }) => is === "contradicted");
  const falseClaims = [];
  for (const [index, { promises, text: written }] of signatures.entries()) {
    const flaw = flaws.find(({ claim }) => claim.premise.written.earlier.length === index);
    const isFalse = promises.some(({ runs, type }) => runs.some(breaks(type)));
    tally.add(isFalse ? "false" : "true");
    if (!flaw) continue;
    // A signature under which the body only ever throws neither keeps its promise nor breaks it.
    const returns = promises.every(({ runs }) => runs.length > 0);
    tally.add(isFalse ? "contradicted" : "contradicted but never returns");
    if (!isFalse && returns) falseClaims.push(`No run breaks \`${written}\` at \`${flaw.returned.exit.getText()}\``);
    const corrected = correctionOf(flaw)?.text;
    if (corrected) tally.add("corrected");
    const type = flaw.claim.place.length > 0 ? `Promise<${corrected}>` : corrected;
    if (corrected && type.split(" | ").every((name) => name in RESULTS) && promises[0].runs.some(breaks(type)))
      falseClaims.push(`A run breaks \`${type}\`, suggested for \`${written}\``);
  }

  const call = caller.body.statements[0].expression;
  const lie = lieAtCall(program, call);
  if (lie && program.getSemanticDiagnostics(fn.getSourceFile()).every(({ start }) => start < caller.pos)) {
    const { type } = signatures[lie.calls.written.earlier.length].promises[0];
    tally.add("wide calls");
    if (callerRuns.length > 0 && !callerRuns.some(breaks(type)))
      falseClaims.push(`No run of the caller breaks \`${type}\``);
  }
  return falseClaims;
}

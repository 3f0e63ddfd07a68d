import { keysOf } from "../../../src/program/functions/keys.js";
import { flawsOf } from "../../../src/signatures/promises/flaws.js";
import { compile } from "../compilation.js";
import { Executable } from "../execution.js";
import { FORMS } from "../generator/results.js";
import { fitsType, outcomeAt } from "../outcomes.js";

/** Looks for a run that a signature allows and that breaks one of its promises. */
async function search(executable, fn, promises, options?) {
  const member = FORMS[fn.form].members.at(-1);
  let hasReturned = false;
  let breach;
  for (const { keys, promised } of promises) {
    const isAllowed = ({ values }) => keys.every((key, position) => key.values.includes(values[position]));
    const breaks = (result, run) => {
      const outcome = outcomeAt(result, member);
      hasReturned = true;
      if (!fitsType(outcome, promised)) breach = `${run} yields ${outcome}`;
      return !!breach;
    };
    for (const call of executable.callsOf(fn).filter(isAllowed)) {
      if (await executable.explore(fn, call, breaks, options)) return { breach };
    }
  }
  return { hasReturned };
}

/** A signature that is said to be contradicted must have a run that shows it, and one that is proved must have none. */
export async function checkFlaws(module, tally) {
  const { program, implementationOf, overloadsOf } = compile(module);
  const [fn] = module.functions;
  const node = implementationOf(fn);
  const flaws = flawsOf(program, node, true);
  // An option that the body never reads is no key, and a promise that rests on no key is not judged.
  const isJudged = fn.inputs.keys.every(({ name }) =>
    keysOf(program, node).some((key) => key.name.split(".").at(-1) === name),
  );
  const executable = new Executable(module);
  const falseClaims = [];
  for (const [index, signature] of overloadsOf(fn).entries()) {
    const promises = fn.overloads[index].promises.filter(({ promised }) => promised !== "Val");
    const flaw = flaws.find((each) => each.claim.premise.written.node === signature);
    if (flaw?.is === "contradicted") {
      const quick = await search(executable, fn, promises);
      const { breach, hasReturned } = quick.breach
        ? quick
        : await search(executable, fn, promises, { isThorough: true });
      // Whether a body returns at all cannot be decided, and one that never does neither keeps a promise nor breaks it.
      tally.add((breach ?? hasReturned) ? "contradicted" : "contradicted but never returns");
      const origin = flaw.returned.exit.getText().slice(0, 60);
      if (hasReturned)
        falseClaims.push(`No run breaks \`${signature.getText()}\`, said to be contradicted by \`${origin}\``);
    } else if (!flaw && isJudged) {
      const { breach, hasReturned } = await search(executable, fn, promises);
      if (breach ?? hasReturned) tally.add("proved");
      if (breach) falseClaims.push(`${breach} against \`${signature.getText()}\`, said to be proved`);
    }
  }
  return falseClaims;
}

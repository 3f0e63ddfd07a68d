import { verdictsIn } from "../../../src/calls/verdicts.js";
import { compile } from "../compilation.js";
import { withProbes } from "../dialect.js";
import { Executable } from "../execution.js";
import { fitsType, isAbsent, meetsGuarantee, outcomeAt } from "../outcomes.js";

/** What a verdict says of the value at its use in every run. The other verdicts speak only of what may be. */
function claimOf(program, { is, use, guarantee }) {
  const isAboutUnion = guarantee.is === "narrowed";
  const fitsTheCast = (outcome) => fitsType(outcome, use.node.type.getText());
  if (is === "absent" || is === "declaredAbsent")
    return isAboutUnion
      ? { kind: "never the member", holds: (outcome) => !fitsTheCast(outcome) }
      : { kind: "always absent", holds: (outcome) => meetsGuarantee(program, outcome, guarantee) };
  if (is === "looseSignature" || is === "needless")
    return isAboutUnion
      ? { kind: "always the member", holds: fitsTheCast }
      : { kind: is === "needless" ? "needless" : "always present", holds: (outcome) => !isAbsent(outcome) };
  return undefined;
}

/** Every verdict that a use always fails or never does must hold each time that a run gets to the use. */
export async function checkVerdicts(module, tally) {
  const { program, file } = compile(module);
  const claims = verdictsIn(program, file)
    .flatMap((verdict) => [verdict, ...(verdict.others ?? [])])
    .map((verdict) => ({ use: verdict.use, ...claimOf(program, verdict) }))
    .filter(({ kind }) => kind);
  if (claims.length === 0) return [];

  const reached = new Set();
  const falseClaims = new Map();
  const ranges = claims.map(({ use }) => ({ start: use.value.getStart(), end: use.value.end }));
  const executable = new Executable({ ...module, text: withProbes(module.text, ranges) }, (id, value, run) => {
    const { use, kind, holds } = claims[id];
    const outcome = outcomeAt(value, use.place[0]);
    reached.add(claims[id]);
    if (!holds(outcome))
      falseClaims.set(id, `${run} finds ${outcome} at \`${use.node.getText()}\`, said to be ${kind}`);
  });
  for (const fn of module.functions) {
    for (const call of executable.callsOf(fn)) await executable.explore(fn, call, () => false);
  }
  for (const { kind } of reached) tally.add(kind);
  return [...falseClaims.values()];
}

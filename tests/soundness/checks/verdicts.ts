import { verdictsIn } from "../../../src/calls/verdicts.js";
import { AWAITED, ITEM } from "../../../src/program/types/places.js";
import { compile } from "../compilation.js";
import { withProbes } from "../dialect.js";
import { Executable } from "../execution.js";
import { fitsType, isAbsent, meetsGuarantee, outcomeOf } from "../outcomes.js";

/** What a verdict says of the value at its use in every run. The other verdicts speak only of what may be. */
function claimOf(program, { is, use, guarantee }) {
  const isAboutUnion = guarantee.is === "narrowed";
  const fitsTheCast = (outcome) => fitsType(outcome, use.node.type.getText());
  if (is === "absent" || is === "declaredAbsent")
    return isAboutUnion
      ? { kind: "never the member", holds: (outcome) => !fitsTheCast(outcome) }
      : { kind: "always absent", holds: (outcome) => meetsGuarantee(program, outcome, guarantee) };
  if (is === "absentInAnItem") return { kind: "absent in an item", holds: () => true, holdsOnce: isAbsent };
  if (is === "looseSignature" || is === "needless")
    return isAboutUnion
      ? { kind: "always the member", holds: fitsTheCast }
      : { kind: is === "needless" ? "needless" : "always present", holds: (outcome) => !isAbsent(outcome) };
  return undefined;
}

/** What a value has at a place. What a promise will have cannot be seen yet. */
function valuesAt(value, [step, ...rest]) {
  if (step === undefined) return [value];
  if (value instanceof Promise) return [];
  if (step === AWAITED) return valuesAt(value, rest);
  // An owner that is missing, such as the item of an empty list, has no part to speak of.
  const parts = isAbsent(outcomeOf(value)) ? [] : step === ITEM ? [...value] : [value[step]];
  return parts.flatMap((part) => valuesAt(part, rest));
}

/** A report of an absence must name something that the call which it blames can be given. */
function unnamedArguments(program, verdicts) {
  const namesAnInput = (call, name) => {
    const parameters = program.getTypeChecker().getResolvedSignature(call).declaration?.parameters ?? [];
    // The name may be that of a property, or be spelled otherwise in an overload.
    return /^\w/.test(name) && parameters.length > 0;
  };
  return verdicts
    .filter(({ is, cause }) => is === "absent" && !cause.reasons.every(({ name }) => namesAnInput(cause.call, name)))
    .map(({ use, cause }) => `\`${use.node.getText()}\` is blamed on "${cause.reasons.map(({ name }) => name)}"`);
}

const rangeOf = (node) => ({ start: node.getStart(), end: node.end });

/**
 * Every verdict that a use always fails or never does must hold each time that a run gets to the use.
 * A helper that is handed a result must then get to its assertion, and find nothing there.
 */
export async function checkVerdicts(module, tally) {
  const { program, file } = compile(module);
  const verdicts = verdictsIn(program, file).flatMap((verdict) => [verdict, ...(verdict.others ?? [])]);
  const claims = verdicts.map((verdict) => ({ ...verdict, ...claimOf(program, verdict) })).filter(({ kind }) => kind);
  if (claims.length === 0) return [];

  const confirmed = new Set();
  const heldOnce = new Set();
  const falseClaims = new Map();
  /** For each handing whose assertion is still to come, the call that it happened in. */
  const handings = new Map();
  const judge = (claim, value, run) => {
    confirmed.add(claim);
    if (claim.holdsOnce?.(outcomeOf(value)) ?? true) heldOnce.add(claim);
    if (!claim.holds(outcomeOf(value)))
      falseClaims.set(
        claim,
        `${run} finds ${outcomeOf(value)} at \`${claim.use.node.getText()}\`, said to be ${claim.kind}`,
      );
  };
  const atUse = (claim) => (value, run) => {
    const values = valuesAt(value, claim.use.place);
    for (const each of values) judge(claim, each, run);
    if (claim.use.demand) handings.set(claim, { call: executable.callCount, isDue: values.length > 0 });
  };
  const atAssertion = (claim) => (value, run) => {
    if (handings.get(claim)?.call === executable.callCount) judge(claim, value, run);
    handings.delete(claim);
  };
  const probes = claims.flatMap((claim) => [
    { ...rangeOf(claim.use.value), hear: atUse(claim) },
    ...(claim.use.demand ? [{ ...rangeOf(claim.use.demand.operand), hear: atAssertion(claim) }] : []),
  ]);
  const executable = new Executable({ ...module, text: withProbes(module.text, probes) }, (id, value, run) =>
    probes[id].hear(value, run),
  );
  const atEnd = (_, run) => {
    for (const [claim, { call, isDue }] of handings)
      if (isDue && call === executable.callCount)
        falseClaims.set(claim, `${run} never gets from \`${claim.use.node.getText()}\` to the helper's assertion`);
  };
  for (const fn of module.functions) {
    for (const call of executable.callsOf(fn)) await executable.explore(fn, call, atEnd);
  }
  for (const claim of [...confirmed].filter((each) => !heldOnce.has(each)))
    falseClaims.set(claim, `No run finds \`${claim.use.node.getText()}\` ${claim.kind}`);
  for (const { kind, use, cause } of confirmed) {
    tally.add(kind);
    if (kind === "always absent" && cause?.reasons.every(({ name }) => module.keyNames?.test(name)))
      tally.add("blamed on the key");
    if (use.how === "handed" || use.how === "read") tally.add(use.how);
  }
  if (confirmed.size > 0) for (const kind of module.kinds ?? []) tally.add(`with ${kind}`);
  return [...falseClaims.values(), ...unnamedArguments(program, verdicts)];
}

import * as tsutils from "ts-api-utils";
import ts from "typescript";
import {
  anyOf,
  type Assumption,
  type Inputs,
  overlap,
  parseSlot,
  type Slot,
  slotWithin,
} from "../../program/functions/inputs.js";
import { isMode, type Key, keyAt, type KeyState, nameOfSlot, statesWithin } from "../../program/functions/keys.js";
import { findAll, type Invocation, valueParameters } from "../../program/syntax/nodes.js";
import * as Kind from "../../program/types/kinds.js";
import { ITEM } from "../../program/types/places.js";
import { typeOfParameter } from "../../program/types/types.js";
import {
  assumptionOf,
  type Possibilities,
  type Provenance,
  type Run,
  withKinds,
  withLiterals,
} from "../possibilities.js";
import { possibleResults, slotsBearingOn } from "../summaries.js";

/** Why an output is absent. */
export interface Cause {
  /** The call that leaves it out. */
  readonly output: Provenance;
  /** The call whose arguments decided that: the same one, or the one that made its object. */
  readonly call: Invocation;
  /** Each of these would have to change. */
  readonly reasons: readonly [Reason, ...Reason[]];
}

/** What a call passes for one input. */
export interface Reason {
  readonly name: string;
  readonly assumption: Assumption;
  readonly isList: boolean;
  /** A word that would make a difference in a list of any strings. */
  readonly word?: string | undefined;
  readonly key: Key | undefined;
  /** The states of the key in which the output may be there. */
  readonly remedies: readonly KeyState[];
}

/** The arguments that made a value what it is `found` to be. An absence that no argument decided has no cause. */
export function causeOf(
  program: ts.Program,
  possibilities: Possibilities,
  found: Assumption,
  seen = new Set<Provenance>(),
): Cause | undefined {
  const pending = possibilities.map(({ from }) => from);
  for (const from of pending) {
    if (!from?.run || seen.has(from)) continue;
    seen.add(from);
    const handedBack = [...from.run.passed].map(([slot, passed]) => [slot, assumptionOf(passed)] as const);
    const inputs = new Map([...handedBack, ...from.run.inputs]);
    const inquiry = new Inquiry(program, from, { ...from.run, inputs }, found, seen);
    if (!inquiry.isCertainWith(inputs)) continue;
    const cause = inquiry.cause();
    if (cause) return cause;
    // A wrapper such as `() => load(id)` has made the choice for all of its callers.
    pending.push(...inquiry.resultsWith(inputs).map((each) => each.from));
  }
  return undefined;
}

/** Finds the inputs of one call that decide its result, by asking what it would yield without each. */
class Inquiry {
  constructor(
    private readonly program: ts.Program,
    private readonly from: Provenance,
    private readonly run: Run,
    private readonly found: Assumption,
    private readonly seen: Set<Provenance>,
  ) {}

  cause(): Cause | undefined {
    let left = [...this.run.inputs.keys()].reduce((inputs, slot) => this.spelledOut(inputs, slot), this.run.inputs);
    const reasons: Reason[] = [];
    // Where the body tests `a && b` and both are left out, either is enough, so the search goes on without the first.
    while (this.isCertainWith(left)) {
      const deciding = this.fewestOf(left);
      const slots = [...deciding.keys()].filter(
        (slot) => ![...deciding.keys()].some((other) => other.startsWith(`${slot}.`)),
      );
      const earlier = reasons.length === 0 ? slots.map((slot) => this.earlierCause(slot)).find(Boolean) : undefined;
      if (earlier) return earlier;
      const candidates = slots.flatMap((slot) => this.reasonFor(deciding, slot) ?? []);
      const reason = candidates.find(({ key }) => key) ?? candidates[0];
      if (!reason || reasons.some(({ name }) => name === reason.name)) break;
      reasons.push(reason);
      left = new Map([...left].filter(([slot]) => !slots.includes(slot)));
    }
    const [first, ...others] = reasons.reverse();
    return first && { output: this.from, call: this.from.call, reasons: [first, ...others] };
  }

  resultsWith(inputs: Inputs): Possibilities {
    return possibleResults(this.program, this.run.callee, inputs, this.from.place).flatMap((possibility) => {
      const assumed = possibility.input === undefined ? undefined : inputs.get(possibility.input);
      if (!assumed) return possibility;
      return withLiterals(withKinds([possibility], Kind.missingAsUndefined(assumed.kinds)), assumed.literals);
    });
  }

  isCertainWith(inputs: Inputs): boolean {
    const { kinds, literals } = assumptionOf(this.resultsWith(inputs));
    const hasItsLiterals = !this.found.literals || !!literals?.every((each) => this.found.literals?.includes(each));
    return kinds !== Kind.NONE && Kind.isSubset(kinds, Kind.missingAsUndefined(this.found.kinds)) && hasItsLiterals;
  }

  private fewestOf(inputs: Inputs): Inputs {
    return [...inputs.keys()].reduce((kept, slot) => {
      const fewer = new Map([...kept].filter(([other]) => other !== slot));
      return this.isCertainWith(fewer) ? fewer : kept;
    }, inputs);
  }

  /** Takes options that are left out for an object without any, since the advice should name the one that matters. */
  private spelledOut(inputs: Inputs, slot: Slot): Inputs {
    if (!Kind.isSubset(inputs.get(slot)?.kinds ?? Kind.ANY, Kind.UNDEFINED | Kind.MISSING)) return inputs;
    const { program, run, from } = this;
    const given = new Map(inputs).set(slot, { kinds: Kind.OBJECT });
    const depth = parseSlot(slot).place.length;
    const parts = slotsBearingOn(program, run.callee, from.place, given)
      .filter((each) => each.startsWith(`${slot}.`))
      .map((each) => slotWithin(slot, parseSlot(each).place.slice(depth, depth + 1)));
    const empty = new Map(given);
    for (const part of parts) empty.set(part, { kinds: part.endsWith(ITEM) ? Kind.NONE : Kind.MISSING });
    const hasAKey = parts.some((part) => part.endsWith(ITEM) || keyAt(program, run.callee, part));
    return hasAKey && this.isCertainWith(empty)
      ? parts.reduce<Inputs>((all, part) => this.spelledOut(all, part), empty)
      : inputs;
  }

  /** A field of the receiver, or a property of an argument, may have been decided where that object was made. */
  private earlierCause(slot: Slot): Cause | undefined {
    const { index, place } = parseSlot(slot);
    const [passed, assumption] = [this.run.passed.get(slot), this.run.inputs.get(slot)];
    if (!passed || !assumption || (index !== undefined && place.length === 0)) return undefined;
    const cause = causeOf(this.program, passed, assumption, this.seen);
    const isHandedBack = this.resultsWith(this.run.inputs).every(({ input }) => input === slot);
    return cause && (isHandedBack && index !== undefined ? cause : { ...cause, output: this.from });
  }

  private reasonFor(deciding: Inputs, slot: Slot): Reason | undefined {
    const assumption = deciding.get(slot);
    const parameter = valueParameters(this.run.callee)[parseSlot(slot).index ?? -1];
    if (!assumption || !parameter || tsutils.isIntrinsicErrorType(typeOfParameter(this.program, parameter)))
      return undefined;
    const declared = keyAt(this.program, this.run.callee, slot);
    // A key of type `string` or `false | Limits` is only given or not, which does not say what is wrong with `"brief"` or `false`.
    const states = declared
      ? statesWithin(declared, assumption).filter(({ kinds }) => !Kind.isSubset(kinds, Kind.NULLISH))
      : [];
    const isOpen = states.length > 0 && !!declared && !declared.isFlag && !isMode(declared);
    const key = isOpen && !this.isCertainWith(new Map(deciding).set(slot, anyOf(states))) ? undefined : declared;
    const remedies = (key?.states ?? []).filter((state) => {
      const changed = new Map(deciding).set(slot, { kinds: state.kinds, literals: state.literals });
      return !overlap(state, assumption) && !this.isCertainWith(changed) && this.resultsWith(changed).length > 0;
    });
    const isAChoice = key
      ? remedies.length > 0
      : !!assumption.literals || Kind.isSubset(assumption.kinds, Kind.FALSY | Kind.MISSING);
    const name = nameOfSlot(this.run.callee, slot);
    const isList = slot.endsWith(ITEM);
    const word = isList && !key ? this.wordFor(deciding, slot) : undefined;
    return isAChoice ? { name, assumption, isList, word, key, remedies } : undefined;
  }

  private wordFor(deciding: Inputs, slot: Slot): string | undefined {
    const helps = (word: string): boolean =>
      !this.isCertainWith(new Map(deciding).set(slot, { kinds: Kind.ofLiteral(word), literals: [word] }));
    // If any word will do, the list is merely empty.
    if (helps("")) return undefined;
    const spelled = findAll(this.run.callee, ts.isStringLiteral).map(({ text }) => text);
    return [...this.from.place, ...spelled].find(helps);
  }
}

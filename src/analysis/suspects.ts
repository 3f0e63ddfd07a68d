import type ts from "typescript";
import { inputsFor, type Inputs, type Key } from "./keys.js";
import type { Place } from "./outputs.js";
import { memoize } from "./program/memoize.js";
import type { Implementation } from "./program/syntax.js";
import { covers, type Reading } from "./readings.js";
import { sketchOf } from "./summaries.js";

const NO_INPUTS: Inputs = new Map();

/** The keys whose states have different sketches. */
export function suspects(program: ts.Program, fn: Implementation, place: Place, keys: readonly Key[]): readonly Key[] {
  const sketch = (inputs: Inputs): Reading => sketchOf(program, fn, inputs, place);
  // Assuming more never adds to what a place may hold. So if no state of a group takes anything away, no key in it does.
  const isIdle = ({ inputs }: Group): boolean => inputs.every((each) => covers(sketch(each), sketch(NO_INPUTS)));
  const cleared = new Set<Key>();
  for (const group of groupsOf(program, keys)) {
    if (group.keys.some((key) => !cleared.has(key)) && isIdle(group)) for (const key of group.keys) cleared.add(key);
  }
  return keys.filter((key) => {
    const sketches = cleared.has(key) ? [] : inputsInEachState([key]).map(sketch);
    const [first, ...others] = sketches.filter((each) => each.length > 0);
    return first && others.some((other) => !covers(first, other) || !covers(other, first));
  });
}

interface Group {
  readonly keys: readonly Key[];
  readonly inputs: readonly Inputs[];
}

/** All keys, and then two halves for each bit of a key's position, so that a few groups tell any one key from the rest. */
const groupsOf = memoize((_, keys: readonly Key[]): readonly Group[] => {
  const groups = keys.length > 2 ? [keys] : [];
  for (let bit = 1; keys.length > 4 && bit < keys.length; bit *= 2) {
    groups.push(
      keys.filter((_key, index) => index & bit),
      keys.filter((_key, index) => !(index & bit)),
    );
  }
  return groups.map((group) => ({ keys: group, inputs: inputsInEachState(group) }));
});

/** Every key in its first state, then in its second, and so on. */
function inputsInEachState(keys: readonly Key[]): Inputs[] {
  const positions = [0, 1, 2, 3].filter((position) => keys.some(({ states }) => states[position]));
  return positions.map((position) =>
    inputsFor(keys.flatMap((key) => (key.states[position] ? [[key, key.states[position].kinds] as const] : []))),
  );
}

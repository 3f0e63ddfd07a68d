import ts from "typescript";
import type { Slot } from "../../../program/functions/inputs.js";
import { objectsHeldBy } from "./sharing.js";
import { absorbObjects, type Heap, type Objects, State } from "./state.js";
import { join, type Value } from "./values.js";

/** The objects that some values held at one point of a body. In a loop it gathers those of every pass. */
class Snapshot implements Heap {
  objects: Objects;
  hasYielded: boolean;

  constructor(state: State, values: Iterable<Value>) {
    this.objects = objectsHeldBy(state, values);
    this.hasYielded = state.hasYielded;
  }

  /** Says whether what an earlier pass left here has grown. */
  protected absorb(state: State, values: Iterable<Value>): boolean {
    const grew = state.hasYielded && !this.hasYielded;
    const objects = objectsHeldBy(state, values);
    this.hasYielded ||= state.hasYielded;
    if (objects === this.objects) return grew;
    this.objects = new Map(this.objects);
    return absorbObjects(this.objects, objects) || grew;
  }
}

/** What an expression held. */
export class Held extends Snapshot {
  constructor(
    state: State,
    public value: Value,
  ) {
    super(state, [value]);
  }

  /** Notes what a node holds on one more way to it. */
  static note(held: Map<ts.Node, Held>, node: ts.Node, state: State, value: Value): void {
    const known = held.get(node);
    if (!known) held.set(node, new Held(state, value));
    else known.value = join(known.value, value);
    known?.absorb(state, [value]);
  }
}

/** What a call was given. */
export class Operands extends Snapshot {
  constructor(
    state: State,
    readonly values: Map<Slot, Value>,
  ) {
    super(state, values.values());
  }

  /** Says whether what an earlier pass left here has grown. */
  add(state: State, values: ReadonlyMap<Slot, Value>): boolean {
    let grew = this.absorb(state, values.values());
    for (const [slot, value] of values) {
      const known = this.values.get(slot);
      this.values.set(slot, known ? join(known, value) : value);
      grew ||= this.values.get(slot) !== known;
    }
    return grew;
  }
}

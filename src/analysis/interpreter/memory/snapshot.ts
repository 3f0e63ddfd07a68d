import { objectsHeldBy } from "./sharing.js";
import { absorbObjects, type Heap, type Objects, type State } from "./state.js";
import { join, type Value } from "./values.js";

/** Some values, with the objects that they held at one point of a body. In a loop it gathers those of every pass. */
export class Snapshot<Name> implements Heap {
  readonly values = new Map<Name, Value>();
  objects: Objects = new Map();
  hasYielded = false;
  private isEmpty = true;

  /** Says whether what an earlier pass left here has grown. */
  add(state: State, values: ReadonlyMap<Name, Value>): boolean {
    const objects = objectsHeldBy(state, values.values());
    let grew = state.hasYielded && !this.hasYielded;
    this.hasYielded ||= state.hasYielded;
    for (const [name, value] of values) {
      const known = this.values.get(name);
      this.values.set(name, known ? join(known, value) : value);
      grew ||= this.values.get(name) !== known;
    }
    if (!this.isEmpty) return absorbObjects(this.objects, objects) || grew;
    [this.objects, this.isEmpty] = [objects, false];
    return false;
  }
}

/** Counts by name. */
export class Tally {
  readonly counts = {};

  add(name) {
    this.counts[name] = (this.counts[name] ?? 0) + 1;
  }

  toString() {
    return Object.entries(this.counts)
      .map(([name, count]) => `${name}: ${count}`)
      .join(", ");
  }
}

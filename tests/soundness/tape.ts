import fc from "fast-check";

/** Every decision of the generator is read from a tape, so a shorter tape or a smaller number is a simpler program. */
export const tapes = fc.array(fc.noBias(fc.nat(9999)), { maxLength: 500, size: "max" });

export class Tape {
  position = 0;

  constructor(readonly numbers) {}

  below(limit) {
    return (this.numbers[this.position++] ?? 0) % limit;
  }

  oneIn(count) {
    return this.below(count) === count - 1;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Runs one of some `[weight, make]` options. The first must be the simplest, since a spent tape picks it. */
  weighted(options) {
    let roll = this.below(options.reduce((total, [weight]) => total + Number(weight), 0));
    return options.find(([weight]) => (roll -= Number(weight)) < 0)[1]();
  }
}

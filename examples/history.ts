import type { Moment } from "./moment.js";
import { print } from "./print.js";

const printAlone = (moment: Moment) => print(moment);

export function crashesFurtherOn(moments: Moment[]): number[] {
  const lines = moments.map(printAlone);
  return lines.map(([, difference]) => difference!.seconds);
}

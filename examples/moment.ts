export interface Moment {
  at: number;
}

export interface Difference {
  seconds: number;
}

export function compare(moment: Moment, other: Moment): Difference {
  return { seconds: (moment.at - other.at) / 1000 };
}

import type { Contender } from './race.mts';

/** One line of the report: our time as a share of the fastest of `against`. A line with no target is only shown. */
export interface Comparison {
  readonly ours: Contender;
  readonly against: Contender[];
  readonly target?: number;
}

/** Comparisons whose contenders race together. */
export interface Suite {
  readonly comparisons: Comparison[];
  readonly rounds: number;
  readonly warmUps: number;
  readonly showsFirstResult?: boolean;
  close?(): void;
}

export const CONCURRENCY = 16;

export const countTo = (length: number): number[] => Array.from({ length }, (_, index) => index);

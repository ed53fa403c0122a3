export interface Chapter {
  readonly title: string;
  readonly text: string;
}

export type OperatorName = 'orderedMerge' | 'failFastOrdered' | 'settleEach';

/** Which chapters to load, and how. */
export interface LoadPlan {
  readonly numbers: readonly number[];
  readonly operator: OperatorName;
  readonly concurrency: number;
}

export const CHAPTER_NUMBERS: readonly number[] = [1, 2, 3, 4, 5, 6, 7, 8];

export const chapterUrl = (number: number): string => `/api/chapters/${number}`;

/** Says which chapter ended a load. The operators pass errors on unchanged, so a task has to name itself. */
export class ChapterError extends Error {
  override readonly name = 'ChapterError';

  constructor(
    readonly number: number,
    cause: unknown,
  ) {
    super(`Chapter ${number} failed`, { cause });
  }
}

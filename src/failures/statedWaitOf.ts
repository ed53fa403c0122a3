import { answerOf } from '../util/callbacks';
import { checkNumber } from '../util/check';
import type { Failure } from './Failure';

/** Reads the wait in ms from an error. It is written as a method, so that a caller may declare the error's type. */
export type WaitReader = { read(error: unknown): number | undefined }['read'];

/** The least wait in whole ms: what the user's `retryAfter` option reads from the error, else what we read. */
export function statedWaitOf(fn: string, retryAfter: WaitReader | undefined, error: unknown, failure: Failure): number {
  const ms = answerOf(fn, 'retryAfter', retryAfter?.(error));
  // `Number(header)` gives NaN where the header is missing.
  if (ms === undefined || Number.isNaN(ms)) return failure.statedWait;
  checkNumber(fn, 'the result of retryAfter', ms, -Infinity);
  return Math.max(0, Math.ceil(ms));
}

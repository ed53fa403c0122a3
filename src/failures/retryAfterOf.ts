import { readFailure } from './readFailure';

export function retryAfterOf(error: unknown, now: number): number {
  return readFailure(error, now).statedWait;
}

import { noop, throwError } from 'rxjs';
import { isTransient, retryBackoff, serializeError, type RetryEvent } from '../../../dist/index.mjs';

/**
 * What the built package makes of an error, as far as a user can see:
 * - `'lasting'`: it is not retried.
 * - `'transient'`: it is retried, but not for a call that is not idempotent.
 * - `'not carried out'`: it is retried even then.
 */
export function verdictOn(error: unknown): 'lasting' | 'transient' | 'not carried out' {
  if (!isTransient(error)) return 'lasting';
  return retryOf(error, false) ? 'not carried out' : 'transient';
}

export const waitAfter = (error: unknown): number | undefined => retryOf(error, true)?.delay;

export const statusOf = (error: unknown): number | undefined => serializeError(error).status;

function retryOf(error: unknown, idempotent: boolean): RetryEvent | undefined {
  let event: RetryEvent | undefined;
  throwError(() => error)
    .pipe(retryBackoff({ initialInterval: 0, idempotent, onRetry: (each) => (event = each) }))
    .subscribe({ error: noop })
    .unsubscribe();
  return event;
}

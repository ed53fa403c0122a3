import { asyncScheduler, Observable, retry, timer } from 'rxjs';
import { wait } from '../util/wait';

/** The ms between tries double from the first to the longest. */
const GAP = { first: 25, longest: 500 };

/** Redis has answered, and will answer the same until someone mends its data, its users or the client's settings. */
const LASTING = /\b(WRONGTYPE|NOAUTH|WRONGPASS|NOPERM|CROSSSLOT)\b|^ERR (unknown command|user_script)/;

/**
 * Tries a command until Redis answers it. After `patience` it fails with the client's last error, or with one that
 * tells of silence. A command with no answer yet is not sent again, since each that arrives books a permit.
 */
export function persist<T>(command$: Observable<T>, patience: number): Observable<T> {
  return new Observable<T>((subscriber) => {
    let failure: { error: unknown } | undefined;
    const giveUp = (): void =>
      subscriber.error(failure ? failure.error : new Error(`Redis gave no answer within patience (${patience} ms)`));
    subscriber.add(wait(asyncScheduler, patience, giveUp));

    const delay = (error: unknown, count: number): Observable<unknown> => {
      if (LASTING.test(String((error as Error | undefined)?.message))) throw error;
      failure = { error };
      return timer(Math.min(GAP.longest, GAP.first * 2 ** (count - 1)));
    };
    return command$.pipe(retry({ delay })).subscribe(subscriber);
  });
}

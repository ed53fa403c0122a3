import { inject } from '@angular/core';
import { patchState, signalStore, withMethods, withState } from '@ngrx/signals';
import { rxMethod } from '@ngrx/signals/rxjs-interop';
import { pipe, tap } from 'rxjs';
import { isFulfilled, serializeError, settleEach, type SerializedError } from 'rxjs-steady';
import { BookService } from '../book/book.service';

interface Likes {
  /** Both by chapter number. */
  counts: Partial<Record<number, number>>;
  errors: Partial<Record<number, SerializedError>>;
}

export const LikesStore = signalStore(
  { providedIn: 'root' },
  withState<Likes>({ counts: {}, errors: {} }),
  withMethods((store, book = inject(BookService)) => ({
    /** Sends likes one at a time. An error would end an `rxMethod` for good, but here a failure is only a record. */
    like: rxMethod<number>(
      pipe(
        settleEach((number) => book.like(number), { concurrency: 1 }),
        tap((record) =>
          patchState(store, ({ counts, errors }) =>
            isFulfilled(record)
              ? {
                  counts: { ...counts, [record.input]: record.value },
                  errors: { ...errors, [record.input]: undefined },
                }
              : { errors: { ...errors, [record.input]: serializeError(record.reason) } },
          ),
        ),
      ),
    ),
  })),
);

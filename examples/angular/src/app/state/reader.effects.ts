import { inject } from '@angular/core';
import { Actions, createEffect, ofType } from '@ngrx/effects';
import type { Action } from '@ngrx/store';
import { catchError, concatMap, endWith, of, switchMap, takeUntil } from 'rxjs';
import { isFulfilled, serializeError, trackProgress, type Progress, type Settled } from 'rxjs-steady';
import type { Chapter, ChapterError } from '../book/book';
import { BookService } from '../book/book.service';
import { ReaderActions } from './reader.actions';

/** A new load, or a stop, unsubscribes from the load before it, and that aborts its requests. */
export const loadChapters = createEffect(
  (actions$ = inject(Actions), book = inject(BookService)) =>
    actions$.pipe(
      ofType(ReaderActions.loadRequested),
      switchMap((plan) =>
        book.chapters(plan).pipe(
          trackProgress({ total: plan.numbers.length }),
          concatMap(toActions),
          endWith(ReaderActions.loadCompleted()),
          // Inside `switchMap`, so that an error ends this load and not the effect.
          catchError(({ number, cause }: ChapterError) =>
            of(ReaderActions.loadFailed({ number, error: serializeError(cause) })),
          ),
          takeUntil(actions$.pipe(ofType(ReaderActions.stopRequested))),
        ),
      ),
    ),
  { functional: true },
);

function toActions({ total = 0, fulfilled, rejected, last }: Progress<Chapter, number>): Action[] {
  const progressed = ReaderActions.progressed({ counts: { total, fulfilled, rejected } });
  return last ? [toOutcome(last), progressed] : [progressed];
}

/** An `HttpErrorResponse` is not plain data, and NgRx's runtime checks would refuse it. */
function toOutcome(record: Settled<Chapter, number>): Action {
  return isFulfilled(record)
    ? ReaderActions.chapterDelivered({ number: record.input, chapter: record.value })
    : ReaderActions.chapterFailed({ number: record.input, error: serializeError(record.reason) });
}

import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { catchError, map, throwError, type Observable } from 'rxjs';
import { failFastOrdered, fromInputs, orderedMerge, settleEach, type Settled } from 'rxjs-steady';
import { ChapterError, chapterUrl, type Chapter, type LoadPlan } from './book';

/** The book's API. Pace and retries are the interceptor's business. */
@Injectable({ providedIn: 'root' })
export class BookService {
  readonly #http = inject(HttpClient);

  /**
   * Requests chapters at once and emits a record for each, in order. With `settleEach` a failure is a record too.
   * With the other two operators it ends the stream, as a `ChapterError`.
   */
  chapters({ numbers, operator, concurrency }: LoadPlan): Observable<Settled<Chapter, number>> {
    if (operator === 'settleEach') {
      return fromInputs(numbers).pipe(settleEach((number) => this.#chapter(number), concurrency));
    }
    const inOrder = operator === 'orderedMerge' ? orderedMerge : failFastOrdered;
    return fromInputs(numbers).pipe(inOrder((number, index) => this.#recordOrError(number, index), concurrency));
  }

  note(number: number): Observable<string> {
    return this.#http.get<{ note: string }>(`${chapterUrl(number)}/note`).pipe(map(({ note }) => note));
  }

  /** Adds a like and emits the new count. Sent twice, it would count twice. */
  like(number: number): Observable<number> {
    return this.#http.post<{ likes: number }>(`${chapterUrl(number)}/likes`, null).pipe(map(({ likes }) => likes));
  }

  #chapter(number: number): Observable<Chapter> {
    return this.#http.get<Chapter>(chapterUrl(number));
  }

  #recordOrError(number: number, index: number): Observable<Settled<Chapter, number>> {
    return this.#chapter(number).pipe(
      map((value) => ({ status: 'fulfilled' as const, value, index, input: number })),
      catchError((cause: unknown) => throwError(() => new ChapterError(number, cause))),
    );
  }
}

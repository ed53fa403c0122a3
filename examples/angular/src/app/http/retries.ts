import { inject, Injectable, InjectionToken } from '@angular/core';
import { Store } from '@ngrx/store';
import { finalize, pipe, Subject, type MonoTypeOperatorFunction } from 'rxjs';
import { CircuitOpenError, isTransient, retryBackoff, serializeError, type RetryBackoffOptions } from 'rxjs-steady';
import { TimelineActions } from '../timeline/timeline.actions';

export const RETRY_OPTIONS = new InjectionToken<RetryBackoffOptions>('RETRY_OPTIONS', {
  factory: () => ({
    maxRetries: 4,
    initialInterval: 1200,
    maxInterval: 5000,
    jitter: 'equal',
    // By default an open circuit fails a request at once. This reader would rather wait until it lets a probe in.
    shouldRetry: (error) => error instanceof CircuitOpenError || isTransient(error),
  }),
});

/** Retries that the reader can watch, and hurry. */
@Injectable({ providedIn: 'root' })
export class Retries {
  readonly #options = inject(RETRY_OPTIONS);
  readonly #store = inject(Store);
  readonly #now = new Subject<void>();

  withBackoff<T>(url: string): MonoTypeOperatorFunction<T> {
    return pipe(
      retryBackoff<T>({
        ...this.#options,
        retryNow: this.#now,
        onRetry: ({ error, retry, delay }) =>
          this.#store.dispatch(TimelineActions.waitBegan({ url, retry, delay, error: serializeError(error) })),
      }),
      finalize(() => this.#store.dispatch(TimelineActions.requestEnded({ url }))),
    );
  }

  /** Cuts every wait short, but not below what the server or an open breaker has asked for. */
  retryNow(): void {
    this.#now.next();
  }
}

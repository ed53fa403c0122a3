import { HttpResponse, type HttpErrorResponse, type HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { Store } from '@ngrx/store';
import { tap } from 'rxjs';
import { isTransient } from 'rxjs-steady';
import { TimelineActions } from './timeline.actions';

const isOfBook = (url: string): boolean => url.startsWith('/api/chapters/');

/** Goes before `steadyInterceptor`, and records for the waterfall when each request begins and ends. */
export const recordWaits: HttpInterceptorFn = (request, next) => {
  const { url } = request;
  if (!isOfBook(url)) return next(request);
  const store = inject(Store);
  const { waitBegan, requestEnded } = TimelineActions;

  return next(request).pipe(
    tap({
      subscribe: () => store.dispatch(waitBegan({ url, kind: 'paced' })),
      error: () => store.dispatch(requestEnded({ url, isCancelled: false })),
      unsubscribe: () => store.dispatch(requestEnded({ url, isCancelled: true })),
    }),
  );
};

/** Goes after it, and so records each attempt. */
export const recordAttempts: HttpInterceptorFn = (request, next) => {
  const { url } = request;
  if (!isOfBook(url)) return next(request);
  const store = inject(Store);
  const { attemptBegan, attemptEnded, waitBegan } = TimelineActions;

  return next(request).pipe(
    tap({
      subscribe: () => store.dispatch(attemptBegan({ url })),
      next: (event) => {
        if (!(event instanceof HttpResponse)) return;
        store.dispatch(attemptEnded({ url, outcome: 'succeeded', status: event.status }));
      },
      error: (error: HttpErrorResponse) => {
        store.dispatch(attemptEnded({ url, outcome: 'failed', status: error.status }));
        if (isTransient(error)) store.dispatch(waitBegan({ url, kind: 'backoff' }));
      },
      unsubscribe: () => store.dispatch(attemptEnded({ url, outcome: 'cancelled' })),
    }),
  );
};

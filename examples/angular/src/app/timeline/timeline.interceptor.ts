import { HttpResponse, type HttpErrorResponse, type HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { Store } from '@ngrx/store';
import { tap } from 'rxjs';
import { TimelineActions } from './timeline.actions';

/** Records each attempt for the waterfall. */
export const timelineInterceptor: HttpInterceptorFn = (request, next) => {
  const store = inject(Store);
  const { url } = request;
  const { attemptBegan, attemptEnded } = TimelineActions;

  return next(request).pipe(
    tap({
      subscribe: () => store.dispatch(attemptBegan({ url })),
      next: (event) => {
        if (!(event instanceof HttpResponse)) return;
        store.dispatch(attemptEnded({ url, outcome: 'succeeded', status: event.status }));
      },
      error: ({ status }: HttpErrorResponse) => store.dispatch(attemptEnded({ url, outcome: 'failed', status })),
      unsubscribe: () => store.dispatch(attemptEnded({ url, outcome: 'cancelled' })),
    }),
  );
};

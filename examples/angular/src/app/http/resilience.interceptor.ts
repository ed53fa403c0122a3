import { HttpEventType, type HttpEvent, type HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { circuitBreak } from 'rxjs-steady';
import { Breakers } from './breakers';
import { Retries } from './retries';

const IDEMPOTENT_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE']);

/** Every attempt begins with a `Sent` event, which says nothing of the server's health. */
const isResponse = (event: HttpEvent<unknown>): boolean => event.type === HttpEventType.Response;

/** Sends every request through its host's breaker, and retries those that are safe to send twice. */
export const resilienceInterceptor: HttpInterceptorFn = (request, next) => {
  const breaker = inject(Breakers).for(request.url);
  const attempt = next(request).pipe(circuitBreak(breaker, { isSuccess: isResponse }));

  return IDEMPOTENT_METHODS.has(request.method) ? attempt.pipe(inject(Retries).withBackoff(request.url)) : attempt;
};

import type { HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { defer } from 'rxjs';
import { SettingsStore } from '../state/settings.store';

/** Asks the example's server to misbehave as the reader has chosen. A real app has no need of this. */
export const faultsInterceptor: HttpInterceptorFn = (request, next) => {
  const settings = inject(SettingsStore);
  const number = Number(/^\/api\/chapters\/(\d+)/.exec(request.url)?.[1]);
  if (!number) return next(request);
  let attempts = 0;

  // An interceptor is called once a request. With `defer`, each retry reads the settings afresh.
  return defer(() => {
    const fault = settings.isServerDown() ? 'down' : (settings.faults()[number] ?? 'none');
    return next(request.clone({ setParams: { fault, attempt: String(++attempts) } }));
  });
};

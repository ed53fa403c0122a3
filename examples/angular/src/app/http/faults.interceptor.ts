import { HttpContextToken, type HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { SettingsStore } from '../state/settings.store';

/** All the attempts of a request share its context. */
const ATTEMPTS = new HttpContextToken(() => 0);

/** Asks the example's server to misbehave as the reader has chosen. A real app has no need of this. */
export const faultsInterceptor: HttpInterceptorFn = (request, next) => {
  const settings = inject(SettingsStore);
  const chapter = Number(/^\/api\/chapters\/(\d+)/.exec(request.url)?.[1]);
  const ownFault = request.url === '/api/weather' ? settings.weatherFault() : settings.faults()[chapter];
  const fault = settings.isServerDown() ? 'down' : (ownFault ?? 'none');
  const attempt = request.context.get(ATTEMPTS) + 1;
  request.context.set(ATTEMPTS, attempt);

  return next(request.clone({ setParams: { fault, attempt: `${attempt}`, limited: `${settings.isRateLimited()}` } }));
};

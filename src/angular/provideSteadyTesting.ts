import { InjectionToken, makeEnvironmentProviders, type EnvironmentProviders } from '@angular/core';

export const IS_TESTING = /* @__PURE__ */ new InjectionToken('rxjs-steady testing', { factory: () => false });

/**
 * For an application's own tests. Under it `steadyInterceptor` sends each request at once and only once, so an error
 * that a test flushes reaches the caller. `injectPacer` works even with no interceptor.
 *
 * @example
 * TestBed.configureTestingModule({
 *   providers: [...appConfig.providers, provideHttpClientTesting(), provideSteadyTesting()],
 * });
 *
 * @see {@link steadyInterceptor}
 */
export function provideSteadyTesting(): EnvironmentProviders {
  return makeEnvironmentProviders([{ provide: IS_TESTING, useValue: true }]);
}

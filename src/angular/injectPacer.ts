import { withInterceptors } from '@angular/common/http';
import {
  assertInInjectionContext,
  DestroyRef,
  EnvironmentInjector,
  inject,
  type ProviderToken,
  type ValueProvider,
} from '@angular/core';
import type { Pacer } from 'rxjs-steady';
import { APP_PACERS, type OptionsOf } from './AppPacers';
import { refuse } from './check';
import type { SteadyInterceptor } from './steadyInterceptor';

/**
 * The pacer that `steadyInterceptor` uses for the origin of `url`, whether or not a request has been sent yet.
 * It stays that origin's pacer for as long as the caller's injector lives.
 *
 * @param url - Any URL of the origin. A relative one is resolved as a request's would be.
 *
 * @example
 * readonly state = toSignal(injectPacer('/api').state$, { requireSync: true });
 *
 * @see {@link steadyInterceptor}
 */
export function injectPacer(url: string): Pacer {
  assertInInjectionContext(injectPacer);
  if (typeof url !== 'string') refuse('injectPacer', 'url', 'a string', url);

  const { pacer, release } = inject(APP_PACERS).lease(nearestOptions(inject(EnvironmentInjector)), url);
  inject(DestroyRef).onDestroy(release);
  return pacer;
}

/** A route may have an `HttpClient` of its own, which hands its requests on to its parent's. */
function nearestOptions(injector: EnvironmentInjector | null): OptionsOf {
  if (!injector) {
    throw new Error(
      'injectPacer: no pacer is provided. Add provideHttpClient(withInterceptors([steadyInterceptor()])).',
    );
  }
  const interceptor = injector.get(interceptorsToken(), []).find(({ steadyOptionsOf }) => steadyOptionsOf);
  return interceptor?.steadyOptionsOf ?? nearestOptions(injector.get(EnvironmentInjector, null, { skipSelf: true }));
}

/** Angular does not export the token that it keeps interceptors under, but `withInterceptors` names it. */
function interceptorsToken(): ProviderToken<SteadyInterceptor[]> {
  const [provider] = withInterceptors([(request, next) => next(request)]).ɵproviders;
  return (provider as ValueProvider).provide as ProviderToken<SteadyInterceptor[]>;
}

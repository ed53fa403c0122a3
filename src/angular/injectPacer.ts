import { withInterceptors } from '@angular/common/http';
import { DestroyRef, EnvironmentInjector, type Injector } from '@angular/core';
import type { Pacer } from 'rxjs-steady';
import { APP_PACERS, type OptionsOf } from './AppPacers';
import { injectorFor, refuse } from './check';
import { interceptorsToken } from './interceptorsToken';
import { IS_TESTING } from './provideSteadyTesting';

/**
 * The pacer that `steadyInterceptor` uses for the origin of `url`, whether or not a request has been sent yet.
 * It stays that origin's pacer for as long as the caller's injector lives.
 *
 * @param url - Any URL of the origin. A relative one is resolved as a request's would be.
 * @param options - An `injector`, for a call outside an injection context.
 *
 * @example
 * readonly state = toSignal(injectPacer('/api').state$, { requireSync: true });
 *
 * @see {@link steadyInterceptor}
 */
export function injectPacer(url: string, options?: { injector?: Injector | undefined }): Pacer {
  const injector = injectorFor('injectPacer', injectPacer, options?.injector);
  if (typeof url !== 'string') refuse('injectPacer', 'url', 'a string', url);

  const optionsOf = nearestOptions(injector.get(EnvironmentInjector)) ?? (injector.get(IS_TESTING) && noOptions);
  if (!optionsOf) {
    throw new Error(
      'injectPacer: no pacer is provided. Add provideHttpClient(withInterceptors([steadyInterceptor()])).',
    );
  }
  const pacers = injector.get(APP_PACERS);
  const { pacer, unpin } = pacers.poolOf(optionsOf).pin(pacers.locate(url).origin);
  injector.get(DestroyRef).onDestroy(unpin);
  return pacer;
}

const noOptions: OptionsOf = () => undefined;

/** A route may have an `HttpClient` of its own, which hands its requests on to its parent's. */
function nearestOptions(injector: EnvironmentInjector | null): OptionsOf | undefined {
  if (!injector) return undefined;
  const interceptor = injector
    .get(interceptorsToken(withInterceptors), [])
    .find(({ steadyOptionsOf }) => steadyOptionsOf);
  return interceptor?.steadyOptionsOf ?? nearestOptions(injector.get(EnvironmentInjector, null, { skipSelf: true }));
}

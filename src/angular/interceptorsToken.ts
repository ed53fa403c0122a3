import type { HttpInterceptorFn } from '@angular/common/http';
import { VERSION, type ProviderToken, type ValueProvider } from '@angular/core';
import { steadyInterceptor, type SteadyInterceptor } from './steadyInterceptor';

/** Angular has no public way to list interceptors. A private field of `withInterceptors` names the token they are under. */
export function interceptorsToken(
  withInterceptors: (interceptors: HttpInterceptorFn[]) => unknown,
): ProviderToken<SteadyInterceptor[]> {
  const sample = steadyInterceptor();
  const { ɵproviders: providers } = withInterceptors([sample]) as { ɵproviders?: Partial<ValueProvider>[] };
  const provider = Array.isArray(providers) && providers.find(({ useValue, multi }) => multi && useValue === sample);
  if (provider) return provider.provide as ProviderToken<SteadyInterceptor[]>;
  throw new Error(
    `injectPacer: this version cannot find the interceptors of Angular ${VERSION.full}. Update rxjs-steady.`,
  );
}

import { isPlatformServer } from '@angular/common';
import {
  HttpBackend,
  HttpHandler,
  provideHttpClient,
  withNoXsrfProtection,
  type HttpRequest,
} from '@angular/common/http';
import {
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  InjectionToken,
  PLATFORM_ID,
  TransferState,
} from '@angular/core';
import { EMPTY } from 'rxjs';

type RequestTest = (request: HttpRequest<unknown>) => boolean;

/** Whether Angular's transfer cache holds the answer to a request, from the server that rendered the page. */
export const IS_TRANSFERRED = /* @__PURE__ */ new InjectionToken('rxjs-steady transfer cache', { factory: makeTest });

/**
 * The cache comes after all of an application's interceptors, and has no public API. But Angular puts it in every
 * `HttpClient`, so it can be asked through one that has no other interceptor, and a backend that sends nothing.
 */
function makeTest(): RequestTest {
  // A server has nothing to hydrate, and there Angular would warn of a backend that is not its own.
  if (isPlatformServer(inject(PLATFORM_ID))) return () => false;
  const app = inject(EnvironmentInjector);
  const providers = [
    provideHttpClient(withNoXsrfProtection()),
    { provide: HttpBackend, useValue: { handle: () => EMPTY } },
  ];
  let cache: HttpHandler | undefined;

  return (request) => {
    let isAnswered = false;
    try {
      if (app.get(TransferState).isEmpty) return false;
      cache ??= createEnvironmentInjector(providers, app).get(HttpHandler);
      cache.handle(request).subscribe(() => (isAnswered = true));
    } catch {
      // A test's stand-in for the document has no state, and the cache cannot read a body that is yet to be encoded.
    }
    return isAnswered;
  };
}

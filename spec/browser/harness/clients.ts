// Real errors, from Angular's two backends and from RxJS's ajax.
import '@angular/compiler';
import { HttpClient, HttpEventType, provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { createApplication } from '@angular/platform-browser';
import { provideStore } from '@ngrx/store';
import { firstValueFrom, lastValueFrom, tap, type Observable } from 'rxjs';
import { ajax } from 'rxjs/ajax';
import { isTransient, retryBackoff, serializeError } from 'rxjs-steady';
import { Breakers } from '../../../examples/angular/src/app/http/breakers';
import { resilienceInterceptor } from '../../../examples/angular/src/app/http/resilience.interceptor';
import { RETRY_OPTIONS } from '../../../examples/angular/src/app/http/retries';

export type Backend = 'fetch' | 'xhr';
export type Client = Backend | 'ajax';

const features = (backend: Backend) => (backend === 'fetch' ? [withFetch()] : []);

async function get(client: Client, url: string): Promise<Observable<unknown>> {
  if (client === 'ajax') return ajax.getJSON(url);
  const { injector } = await createApplication({ providers: [provideHttpClient(...features(client))] });
  return injector.get(HttpClient).get(url);
}

/** Makes a request with one retry to spare. */
export async function request(client: Client, url: string) {
  const delays: number[] = [];
  const response$ = (await get(client, url)).pipe(
    retryBackoff({ maxRetries: 1, initialInterval: 1, jitter: 'none', onRetry: ({ delay }) => delays.push(delay) }),
  );
  try {
    return { value: await lastValueFrom(response$), delays };
  } catch (error) {
    const { name, status } = serializeError(error);
    return { name, status, isTransient: isTransient(error), delays };
  }
}

/** An app with the example's interceptor, and two retries for each request. */
async function createIntercepted(backend: Backend) {
  const { injector } = await createApplication({
    providers: [
      provideHttpClient(...features(backend), withInterceptors([resilienceInterceptor])),
      provideStore(),
      { provide: RETRY_OPTIONS, useValue: { maxRetries: 2, initialInterval: 1 } },
    ],
  });
  const failuresOf = (url: string) => injector.get(Breakers).for(url).snapshot().failures;
  return { http: injector.get(HttpClient), failuresOf };
}

/** Sends the requests in turn. */
export async function intercept(backend: Backend, requests: [method: string, url: string][]) {
  const { http, failuresOf } = await createIntercepted(backend);
  const results = [];
  for (const [method, url] of requests) {
    let sentEvents = 0;
    const events$ = http
      .request(method, url, { observe: 'events' })
      .pipe(tap(({ type }) => type === HttpEventType.Sent && sentEvents++));
    const { status } = serializeError(await lastValueFrom(events$).catch((error: unknown) => error));
    results.push({ status, sentEvents, failures: failuresOf(url) });
  }
  return results;
}

/** Lets one request fail, and leaves a second as soon as it is sent. */
export async function failuresAfterCancelling(backend: Backend, url: string): Promise<number> {
  const { http, failuresOf } = await createIntercepted(backend);
  await lastValueFrom(http.get(url)).catch(() => undefined);
  await firstValueFrom(http.get(url, { observe: 'events' }));
  return failuresOf(url);
}

// Real errors, from Angular's two backends and from RxJS's ajax.
import '@angular/compiler';
import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import { createApplication } from '@angular/platform-browser';
import { lastValueFrom, type Observable } from 'rxjs';
import { ajax } from 'rxjs/ajax';
import { isTransient, retryBackoff, serializeError } from 'rxjs-steady';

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

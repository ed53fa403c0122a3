// The package with no framework. It is loaded in a page, and as a worker.
import { firstValueFrom, take, toArray, type Subscription } from 'rxjs';
import { fetchJson, isTransient, serializeError, uncaughtErrors, type HttpError } from 'rxjs-steady';

export function getJson(url: string): Promise<unknown> {
  return firstValueFrom(fetchJson(url));
}

export async function failureOf(url: string) {
  const error = await getJson(url).then(
    () => Promise.reject(new Error('The request succeeded')),
    (error: Partial<HttpError>) => error,
  );
  return { name: error.name, status: error.status, body: error.body, isTransient: isTransient(error) };
}

let subscription: Subscription | undefined;

/** Resolves once the headers have come. */
export function subscribe(url: string): Promise<void> {
  return new Promise((resolve) => {
    const spy: typeof fetch = (...args) => fetch(...args).finally(resolve);
    subscription = fetchJson(url, { fetch: spy }).subscribe();
  });
}

export function unsubscribe(): void {
  subscription?.unsubscribe();
}

/** Causes one error of each kind, and gives what `uncaughtErrors` emits. */
export async function observeUncaught() {
  const errors = { error: new Error('thrown'), unhandledrejection: new Error('rejected') };
  const observed = firstValueFrom(uncaughtErrors().pipe(take(2), toArray()));
  setTimeout(() => {
    void Promise.reject(errors.unhandledrejection);
    throw errors.error;
  });
  return (await observed)
    .map(({ kind, error }) => ({ kind, message: serializeError(error).message, isSame: error === errors[kind] }))
    .sort((a, b) => a.kind.localeCompare(b.kind));
}

export function observeUncaughtInWorker(): Promise<unknown> {
  const worker = new Worker('/script.js');
  // Otherwise the worker's error would be the page's as well.
  worker.onerror = (event) => event.preventDefault();
  return new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
}

if (typeof document === 'undefined') void observeUncaught().then((observed) => postMessage(observed));

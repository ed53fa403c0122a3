import { lastValueFrom, type Observable } from 'rxjs';
import { isTransient, retryBackoff } from 'rxjs-steady';
import type { Seen, Setting } from '../types.mts';

declare const SETTING: Setting;

export const setting = SETTING;
export const isBrowser = ['chromium', 'firefox'].includes(setting.family);

let lastId = 0;

/** A fresh URL at which the server gives these answers in turn, and a way to ask what it was sent there. */
export function endpoint(...answers: (string | number)[]): { url: string; seen(): Promise<Seen[]> } {
  const id = `${setting.runtime}-${++lastId}`;
  return {
    url: `${setting.origin}/ask/${id}/${answers.join(',')}`,
    seen: async () => (await fetch(`${setting.origin}/seen/${id}`)).json(),
  };
}

export const retried = <T,>(source: Observable<T>): Observable<T> =>
  source.pipe(retryBackoff<T>({ initialInterval: 1, maxRetries: 2 }));

export async function errorOf(source: Observable<unknown>): Promise<Error> {
  const outcome = await lastValueFrom(source).then(
    (value) => ({ value }),
    (error: Error) => ({ error }),
  );
  if ('error' in outcome) return outcome.error;
  throw new Error(`Expected an error, but got ${JSON.stringify(outcome.value)?.slice(0, 40)}`);
}

/** Such as "NetworkError, transient". */
export async function verdictOn(source: Observable<unknown>): Promise<string> {
  const error = await errorOf(source);
  const words = error.name === 'TypeError' && !error.message.startsWith('fetch') ? ` (${error.message})` : '';
  return `${error.name}${words}, ${isTransient(error) ? 'transient' : 'lasting'}`;
}

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Whether a condition comes true within five seconds. */
export async function eventually(condition: () => unknown): Promise<boolean> {
  for (let tries = 0; tries < 250; tries++) {
    if (await condition()) return true;
    await sleep(20);
  }
  return false;
}

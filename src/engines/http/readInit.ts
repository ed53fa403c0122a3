import { checkOptions } from '../../util/check';
import { isRequest, mayHaveBody } from './cloneOf';
import type { FetchJsonInit } from './types';

const FETCH_OPTIONS = [
  ...['method', 'headers', 'body', 'duplex', 'signal', 'mode', 'credentials', 'cache', 'redirect'],
  ...['referrer', 'referrerPolicy', 'integrity', 'keepalive', 'priority'],
];
const OWN_OPTIONS = ['timeout', 'fetch', 'scheduler', 'json', 'maxBodyBytes', 'schema', 'parse'];

/**
 * Checks `init`, and gives it as a plain object. `fetch` reads inherited options too, which a spread would lose: those of
 * a `Request`, of a task's context, or of an object made from defaults.
 */
export function readInit<I extends FetchJsonInit>(fn: string, init: I): I {
  checkOptions(fn, init, 'init');
  if (Object.getPrototypeOf(init) === Object.prototype) return init;
  if (!isRequest(init)) return { ...init, ...pick(init, [...FETCH_OPTIONS, ...OWN_OPTIONS]) };
  return {
    ...pick(init, FETCH_OPTIONS),
    // It stands for its own body, of which each attempt takes a copy.
    body: mayHaveBody(init) ? init : null,
    // A service worker sees this mode, and no script may ask for it.
    ...(init.mode === 'navigate' && { mode: 'same-origin' }),
  } as I;
}

function pick(from: object, names: string[]): object {
  const entries = names.map((name) => [name, Reflect.get(from, name) as unknown] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

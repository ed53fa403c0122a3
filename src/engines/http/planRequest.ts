import { asyncScheduler } from 'rxjs';
import { checkOptionalFunction, checkPositive, checkScheduler, refuse } from '../../util/check';
import type { RequestPlan } from './Exchange';
import type { FetchInit } from './types';

/** Checks the arguments of a request source, and parts our options from those that go to `fetch`. */
export function planRequest(fn: string, input: string | URL | Request, options: FetchInit): RequestPlan {
  const base = isRequest(input) ? input : undefined;
  const url = typeof input === 'string' ? input : (base?.url ?? (input as URL | undefined)?.href);
  if (typeof url !== 'string') refuse(fn, 'input', 'a string, URL or Request', input);

  const { timeout = Infinity, fetch, scheduler = asyncScheduler, signal = base?.signal, ...rest } = options;
  checkPositive(fn, 'timeout', timeout);
  checkOptionalFunction(fn, 'fetch', fetch);
  checkScheduler(fn, scheduler);
  if (signal != null && typeof signal.addEventListener !== 'function') refuse(fn, 'signal', 'an AbortSignal', signal);

  // `fetch` resets a Request's referrer when it is given any option, and it is always given our signal.
  const init = base ? { referrer: base.referrer, referrerPolicy: base.referrerPolicy, ...rest } : rest;
  const method = String(init.method ?? base?.method ?? 'GET').toUpperCase();
  // A `URL` goes on as text, since the caller may change it before the request is sent.
  return { method, url, input: base ?? url, init, signal, timeout, fetch, scheduler };
}

function isRequest(input: unknown): input is Request {
  return typeof (input as Partial<Request> | undefined)?.clone === 'function';
}

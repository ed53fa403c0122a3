import { asyncScheduler, type SchedulerLike } from 'rxjs';
import type { RequestSummary } from '../../errors/requestErrors';
import { checkOptionalFunction, checkPositive, checkScheduler, refuse } from '../../util/check';
import { checkNotPlainData, checkPlatformCanStream, toJsonText } from './checkBody';
import { isRequest } from './cloneOf';
import type { FetchInit } from './types';
import { copiedUpload, isStreamed, streamedUpload, type Upload } from './uploads';

/** A request, checked and ready to be sent any number of times. */
export interface RequestPlan extends RequestSummary {
  /** The public function that made it, for messages. */
  readonly fn: string;
  readonly input: string | Request;
  readonly init: RequestInit;
  /** If there is one, it gives the body in place of `init`. */
  readonly upload: Upload | undefined;
  readonly refusesRedirects: boolean;
  readonly signal: AbortSignal | null | undefined;
  readonly timeout: number;
  readonly fetch: FetchInit['fetch'];
  readonly scheduler: SchedulerLike;
}

/** Checks the arguments of a request source, and parts our options from those that go to `fetch`. */
export function planRequest(fn: string, input: string | URL | Request, options: FetchInit): RequestPlan {
  const base = isRequest(input) ? input : undefined;
  const url = typeof input === 'string' ? input : (base?.url ?? (input as URL | undefined)?.href);
  if (typeof url !== 'string') refuse(fn, 'input', 'a string, URL or Request', input);

  const { timeout = Infinity, fetch, scheduler = asyncScheduler, signal = base?.signal, json, ...rest } = options;
  checkPositive(fn, 'timeout', timeout);
  checkOptionalFunction(fn, 'fetch', fetch);
  checkScheduler(fn, scheduler);
  if (signal != null && typeof signal.addEventListener !== 'function') refuse(fn, 'signal', 'an AbortSignal', signal);

  // `fetch` resets a Request's referrer when it is given any option, and it is always given our signal.
  const init = base ? { referrer: base.referrer, referrerPolicy: base.referrerPolicy, ...rest } : rest;
  // Headers that come from an iterator would be missing from a retry.
  if (init.headers && 'next' in Object(init.headers)) init.headers = new Headers(init.headers);
  if (json !== undefined) addJson(fn, json, init, base);
  const upload = init.body == null ? undefined : planUpload(fn, init.body, fetch);

  // Left to `fetch`, a refused redirect holds its socket in Node, and in a browser it looks like a failed connection.
  const refusesRedirects = (init.redirect ?? base?.redirect) === 'error';
  if (refusesRedirects) init.redirect = 'manual';

  const method = String(init.method ?? base?.method ?? 'GET').toUpperCase();
  // A `URL` goes on as text, since the caller may change it before the request is sent.
  return { fn, method, url, input: base ?? url, init, upload, refusesRedirects, signal, timeout, fetch, scheduler };
}

function addJson(fn: string, json: unknown, init: RequestInit, base: Request | undefined): void {
  const body = init.body ?? base?.body;
  // As an object it is shown by its kind alone. Its text could hold a secret.
  if (body != null) refuse(fn, 'body', 'left out when json is given', Object(body));
  init.body = toJsonText(fn, json);
  init.method ??= base && base.method !== 'GET' ? base.method : 'POST';
  const headers = (init.headers = new Headers(init.headers ?? base?.headers));
  if (!headers.has('content-type')) headers.set('content-type', 'application/json');
}

function planUpload(fn: string, body: unknown, fetch: FetchInit['fetch']): Upload | undefined {
  if (isRequest(body)) return copiedUpload(body);
  if (!isStreamed(body)) return void checkNotPlainData(fn, body);
  if (!fetch) checkPlatformCanStream(fn, body);
  return streamedUpload(fn, body);
}

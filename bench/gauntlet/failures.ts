import { HttpError, NetworkError, RequestTimeoutError } from 'rxjs-steady';
import type { Quota } from './servers';

/** When a play begins. It is a whole second, far from 0, as a real clock is. */
export const EPOCH = Date.UTC(2030, 0, 1);

/** Makes the error that a client sees. `now` is the time since 1970, and `wait` the ms until the server has room. */
export type Fail = (now: number, wait: number) => Error;

type HeadersOf = (now: number, wait: number) => Record<string, string>;

const REQUEST = { method: 'GET', url: 'https://api.example/items' };
const seconds = (ms: number): number => Math.ceil(ms / 1000);

/** Taking the stack is most of the cost of an error. */
function withoutStack(make: () => Error): Error {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  const error = make();
  Error.stackTraceLimit = stackTraceLimit;
  return error;
}

/** An answer with this status, a `Date` header, and any others. */
export function status(code: number, headersOf: HeadersOf = () => ({})): Fail {
  // `Headers` are dear too, and most answers have the same as the one before.
  let last: { key: string; headers: Headers } | undefined;
  return (now, wait) => {
    const fields = headersOf(now, wait);
    const key = `${Math.floor(now / 1000)} ${Object.values(fields).join()}`;
    if (last?.key !== key) last = { key, headers: new Headers({ Date: new Date(now).toUTCString(), ...fields }) };
    const { headers } = last;
    return withoutStack(() => new HttpError(REQUEST, { status: code, statusText: '', headers }));
  };
}

/** What `fetchJson` gives in Node when nothing listens on the port. */
export const noConnection: Fail = () =>
  withoutStack(() => {
    const cause = Object.assign(new Error('connect ECONNREFUSED'), { code: 'ECONNREFUSED', syscall: 'connect' });
    return new NetworkError(REQUEST, new TypeError('fetch failed', { cause }));
  });

export const timedOut =
  (ms: number): Fail =>
  () =>
    withoutStack(() => new RequestTimeoutError(REQUEST, ms));

/** A 429 that asks for the same wait whenever it is given. */
export const alwaysWait = (wait: number): Fail => status(429, () => ({ 'Retry-After': `${seconds(wait)}` }));

/** A success that announces its quota, as Octokit or axios would give it. */
export const announcing = ({ limit, remaining, resetIn }: Quota): object => ({
  status: 200,
  headers: new Map([
    ['ratelimit-limit', `${limit}`],
    ['ratelimit-remaining', `${Math.max(0, remaining)}`],
    ['ratelimit-reset', `${seconds(resetIn)}`],
  ]),
});

export const retryAfter = (): Fail => status(429, (_, wait) => ({ 'Retry-After': `${seconds(wait)}` }));

export const draft6 = (limit: number, window: number): Fail =>
  status(429, (_, wait) => ({
    'RateLimit-Policy': `${limit};w=${seconds(window)}`,
    'RateLimit-Limit': `${limit}`,
    'RateLimit-Remaining': '0',
    'RateLimit-Reset': `${seconds(wait)}`,
  }));

export const draft7 = (limit: number, window: number): Fail =>
  status(429, (_, wait) => ({
    'RateLimit-Policy': `${limit};w=${seconds(window)}`,
    RateLimit: `limit=${limit}, remaining=0, reset=${seconds(wait)}`,
  }));

export const draft8 = (limit: number, window: number): Fail =>
  status(429, (_, wait) => ({
    'RateLimit-Policy': `"default"; q=${limit}; w=${seconds(window)}`,
    RateLimit: `"default"; r=0; t=${seconds(wait)}`,
  }));

export const gitHub = (limit: number): Fail =>
  status(403, (now, wait) => ({
    'x-ratelimit-limit': `${limit}`,
    'x-ratelimit-remaining': '0',
    'x-ratelimit-used': `${limit}`,
    'x-ratelimit-reset': `${seconds(Math.round(now + wait))}`,
  }));

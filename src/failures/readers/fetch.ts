import type { Clues, Found, Label } from '../Clues';
import { labelOf } from '../labelOf';

/** How the `TypeError` of a failed connection begins, in lower case. */
const TYPE_ERRORS = [
  // Chromium
  'failed to fetch',
  'network error',
  // Firefox
  'networkerror',
  'error in body stream',
  'error in input stream',
  'content-length header of network',
  // Safari
  'load failed',
  'the internet connection',
  'the network connection',
  // React Native and whatwg-fetch
  'network request failed',
  // Deno
  'error reading a body',
  'unexpected end of file',
  // workerd
  'gzip compressed stream ended',
];

/** Deno and workerd use a plain `Error` too. */
const ANY_ERRORS = ['error sending request', 'network connection', 'server returned invalid http'];

/** Parts of Node's codes for a request that it would not send, or headers that are over its limit. */
const MISTAKES = ['INVALID_ARG', 'INVALID_URL', 'NOT_SUPPORTED', 'REQ_CONTENT', 'OVERFLOW'];

/** Tells `fetch`'s `TypeError` for a failed connection from a programmer's mistake, which is a `TypeError` too. */
export function readFetch({ name, message, cause }: Found): Clues | undefined {
  if (beginsWithAny(message, ANY_ERRORS)) return { kind: 'network', isUnsent: message.includes('error (Connect)') };
  // ky calls every "fetch failed" a `NetworkError`, so it is left to the cause to say.
  if (name === 'NetworkError' && labelOf(cause).message === 'fetch failed') return { kind: undefined };
  if (name !== 'TypeError') return undefined;
  if (message === 'Network request timed out') return { kind: 'timeout' };
  const isNetwork =
    message === 'fetch failed'
      ? !cause || blamesNetwork(labelOf(cause))
      : message === 'terminated' || beginsWithAny(message, TYPE_ERRORS);
  return isNetwork ? { kind: 'network' } : undefined;
}

/** "fetch failed" is said of an unknown scheme or a redirect loop too, and then the cause has no code. */
function blamesNetwork({ name, code, message }: Label): boolean {
  if (typeof code === 'string') return !MISTAKES.some((part) => code.includes(part));
  return name === 'HTTPParserError' || name === 'AggregateError' || beginsWithAny(message, ANY_ERRORS);
}

function beginsWithAny(message: string, wordings: string[]): boolean {
  return wordings.some((start) => message.toLowerCase().startsWith(start));
}

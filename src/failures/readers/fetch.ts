import type { Clues, Thrown } from '../Clues';

/** How the `TypeError` of a failed connection begins, in lower case. */
const WORDINGS = [
  'failed to fetch', // Chromium
  'network error', // Chromium, in the body
  'networkerror', // Firefox
  'error in body stream',
  'error in input stream',
  'load failed', // Safari
  'the internet connection',
  'the network connection',
  'network request failed', // React Native and whatwg-fetch
  'error sending request', // Deno
  'error reading a body',
];

/** Node's codes for a request that it would not send. */
const MISTAKES = ['INVALID_ARG', 'INVALID_URL', 'NOT_SUPPORTED', 'REQ_CONTENT'];

/** Tells `fetch`'s `TypeError` for a failed connection from a programmer's mistake, which is a `TypeError` too. */
export function readFetch({ name, message = '', cause }: Thrown): Clues | undefined {
  // workerd's is a plain `Error`.
  if (message.startsWith('Network connection lost')) return { kind: 'network' };
  if (name !== 'TypeError') return undefined;
  if (message === 'Network request timed out') return { kind: 'timeout' };
  const isNetwork = message === 'fetch failed' ? !cause || blamesNetwork(cause) : isNetworkWording(message);
  return isNetwork ? { kind: 'network' } : undefined;
}

function isNetworkWording(message: string): boolean {
  return message === 'terminated' || WORDINGS.some((start) => message.toLowerCase().startsWith(start));
}

/** "fetch failed" is said of an unknown scheme or a redirect loop too, and then the cause has no code. */
function blamesNetwork({ name, code, message = '' }: Thrown): boolean {
  if (code) return !MISTAKES.some((part) => String(code).includes(part));
  return name === 'HTTPParserError' || isNetworkWording(message);
}

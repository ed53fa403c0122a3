import type { Clues, Found } from '../Clues';

/** How the codes begin for a mistake in the call, or a limit of the caller's own. */
const LASTING_CODES = [
  // axios, which gives `ERR_BAD_RESPONSE` for a status or a size that the caller rejects
  'ERR_BAD_',
  'ERR_FR_',
  'ERR_INVALID_URL',
  // got
  'ERR_UNSUPPORTED_PROTOCOL',
  // undici
  'UND_ERR_RES_EXCEEDED_MAX_SIZE',
  'UND_ERR_INVALID_ARG',
  // superagent
  'ETOOLARGE',
];

/** node-fetch has a type for each way in which a redirect can fail. */
const LASTING_TYPES = /(max-size|redirect|invalid-json)$/;

/** got's phases that can time out before anything is sent. */
const CONNECTING: unknown[] = ['lookup', 'connect', 'secureConnect'];

interface WordedError {
  type?: string;
  event?: string;
  detail?: unknown;
  request?: unknown;
  response?: unknown;
}

/** Reads the codes and words that single clients have for a call that got no whole answer. */
export function readWordings({ name, code, message, status }: Found, error: WordedError): Clues | undefined {
  // axios
  if (code === 'ERR_NETWORK' || (code === 'ERR_BAD_RESPONSE' && message.includes('aborted')))
    return { kind: 'network' };
  if (LASTING_CODES.some((start) => String(code).startsWith(start))) return { kind: 'lasting' };
  // got, and superagent, whose code Google's APIs also have for a conflict
  if (name === 'CancelError' || (code === 'ABORTED' && message === 'Aborted')) return { kind: 'cancel' };
  // The SDKs of OpenAI and Anthropic, whose errors may all be named "Error"
  if (message === 'Request was aborted.') return { kind: 'cancel' };
  if (message === 'Request timed out.') return { kind: 'timeout' };
  // Octokit makes up a status of 500 for whatever `fetch` threw.
  if (name === 'HttpError' && status === 500 && error.request && !error.response) return { status: undefined };
  if (name === 'FetchError' && LASTING_TYPES.test(error.type!)) return { kind: 'lasting' };
  if (error.type === 'StripeConnectionError') return { kind: 'network', cause: error.detail };
  return CONNECTING.includes(error.event) ? { isUnsent: true } : undefined;
}

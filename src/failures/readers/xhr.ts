import type { Clues, Found, HeaderBag, Label } from '../Clues';
import { labelOf } from '../labelOf';

/** Behind a status of 0 these mean what they mean anywhere. The last two are how an interceptor turns a call away. */
const LEFT_TO_THE_CAUSE = ['AbortError', 'TimeoutError', 'CircuitOpenError', 'QueueOverflowError'];
/** What browsers say of a request that they will not send. */
const MISTAKE = /^Failed to (execute|construct|parse)|valid URL/;
/** Angular's NG02825: the body is over the limit that it keeps on a server. */
const BODY_TOO_LARGE = -2825;

interface XhrError {
  /** Angular's: what lies behind a status of 0. */
  error?: unknown;
  /** `ajax`'s. */
  xhr?: Partial<XMLHttpRequest>;
}

/** Reads Angular's `HttpErrorResponse` and RxJS's `AjaxError`, which give a status of 0 where no answer came. */
export function readXhr({ status, kind }: Found, { error, xhr }: XhrError): Clues | undefined {
  if (status === 0) return { kind: kind ?? kindBehind(labelOf(error)), cause: error };
  return xhr && { headers: headersOf(xhr) };
}

function kindBehind({ name, code, message }: Label): Clues['kind'] {
  if (LEFT_TO_THE_CAUSE.includes(name)) return undefined;
  return code === BODY_TOO_LARGE || MISTAKE.test(message) ? 'lasting' : 'network';
}

/** Chromium logs an error when it is asked for a header that CORS hides. With `keys`, only those listed are asked for. */
function headersOf(xhr: Partial<XMLHttpRequest>): HeaderBag {
  const names = xhr.getAllResponseHeaders?.().match(/^[^:\s]+/gm);
  return {
    get: (name: string) => xhr.getResponseHeader?.(name),
    keys: xhr.getAllResponseHeaders && (() => names ?? []),
  };
}
